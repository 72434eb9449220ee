package deliver

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"os"
	"sync/atomic"
)

const (
	// MaxPageSize is the most that is kept of one page for resending.
	MaxPageSize = 256 << 20
	// memoryAllowance is what all of a job's Buffers may keep off the disk.
	memoryAllowance = 3 << 20
)

// Spool makes Buffers that share an allowance of memory and go to disk past it.
type Spool struct {
	// Scratch returns a file that vanishes when closed. If nil, files are made
	// in the temporary directory.
	Scratch func() (*os.File, error)

	inMemory atomic.Int64
}

func (s *Spool) scratch() (*os.File, error) {
	if s.Scratch != nil {
		return s.Scratch()
	}
	file, err := os.CreateTemp("", "pinfeed-")
	if err != nil {
		return nil, err
	}
	return file, os.Remove(file.Name())
}

// NewBuffer returns an empty Buffer for one page.
func (s *Spool) NewBuffer() *Buffer { return &Buffer{spool: s, limit: MaxPageSize} }

// Buffer keeps bytes until the printer has confirmed them. It is written first
// and read afterwards, by one goroutine at a time. Its errors are *Failures.
type Buffer struct {
	spool       *Spool
	size, limit int64
	memory      []byte
	file        *os.File
	toFile      *bufio.Writer
}

// Size returns the number of bytes written.
func (b *Buffer) Size() int64 { return b.size }

// Write appends data.
func (b *Buffer) Write(data []byte) (int, error) {
	size := int64(len(data))
	if b.size+size > b.limit {
		return 0, Failf(Abandon, "a page is over the limit of %d MiB: make it simpler or lower its resolution", MaxPageSize>>20)
	}
	if b.file == nil && b.spool.inMemory.Load()+size <= memoryAllowance {
		b.spool.inMemory.Add(size)
		b.memory = append(b.memory, data...)
	} else if err := b.spill(data); err != nil {
		return 0, diskFailure(err)
	}
	b.size += size
	return len(data), nil
}

func (b *Buffer) spill(data []byte) (err error) {
	if b.file == nil {
		if b.file, err = b.spool.scratch(); err != nil {
			return err
		}
		b.toFile = bufio.NewWriter(b.file)
		if _, err := b.toFile.Write(b.memory); err != nil {
			return err
		}
		b.releaseMemory()
	}
	_, err = b.toFile.Write(data)
	return err
}

// ReadAt reads what was written.
func (b *Buffer) ReadAt(data []byte, offset int64) (int, error) {
	if b.file == nil {
		return bytes.NewReader(b.memory).ReadAt(data, offset)
	}
	if err := b.toFile.Flush(); err != nil {
		return 0, diskFailure(err)
	}
	n, err := b.file.ReadAt(data, offset)
	if err != nil && !errors.Is(err, io.EOF) {
		err = diskFailure(err)
	}
	return n, err
}

// Reader returns a reader of all that was written.
func (b *Buffer) Reader() *io.SectionReader { return io.NewSectionReader(b, 0, b.size) }

// Release gives back the buffer's memory or file.
func (b *Buffer) Release() {
	b.releaseMemory()
	if b.file != nil {
		_ = b.file.Close()
		b.file = nil
	}
}

func (b *Buffer) releaseMemory() {
	b.spool.inMemory.Add(-int64(len(b.memory)))
	b.memory = nil
}

func diskFailure(err error) error {
	return Failf(Retry, "cannot keep a page on disk for resending (%w): free some space in CUPS's cache directory", err)
}
