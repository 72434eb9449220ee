package deliver

import (
	"bufio"
	"crypto/sha256"
	"encoding/hex"
	"hash"
	"io"
	"slices"
	"sync"
	"sync/atomic"
)

// PageNumber counts a job's pages from 1, across its documents and copies.
type PageNumber int

// Position identifies the start of a job's stream, up to some byte.
type Position struct {
	Offset int64  `json:"offset"`
	SHA256 string `json:"sha256"`
}

// Page is a page of the job and where it ends in the stream.
type Page struct {
	Number PageNumber
	End    Position
}

// Input is a job's stream, buffered. One goroutine reads it; any may ask Pages.
type Input struct {
	source *bufio.Reader
	digest hash.Hash
	offset int64
	pages  atomic.Int64

	mu    sync.Mutex
	parts []PageNumber
}

// NewInput returns the Input that reads source.
func NewInput(source io.Reader) *Input {
	return &Input{source: bufio.NewReaderSize(source, 16<<10), digest: sha256.New()}
}

// Read consumes bytes of the stream.
func (in *Input) Read(data []byte) (int, error) {
	n, err := in.source.Read(data)
	in.digest.Write(data[:n])
	in.offset += int64(n)
	return n, err
}

// Peek waits for the next n bytes, at most 16 KiB, without consuming them.
func (in *Input) Peek(n int) ([]byte, error) { return in.source.Peek(n) }

// Buffered returns how many bytes Peek can give without waiting.
func (in *Input) Buffered() int { return in.source.Buffered() }

// Position returns how far the stream has been consumed.
func (in *Input) Position() Position {
	return Position{in.offset, hex.EncodeToString(in.digest.Sum(nil))}
}

// EndPage numbers the page whose last byte has just been consumed. Call it for
// every page, also those that an earlier run printed, before reading on.
func (in *Input) EndPage() Page {
	return Page{PageNumber(in.pages.Add(1)), in.Position()}
}

// Pages returns the number of the last page read.
func (in *Input) Pages() PageNumber { return PageNumber(in.pages.Load()) }

// NextIsPart notes that the page being read is only a part, and not the last, of
// a page of the document. It is kept and confirmed on its own, but not counted.
func (in *Input) NextIsPart() {
	in.mu.Lock()
	defer in.mu.Unlock()
	if next := in.Pages() + 1; !slices.Contains(in.parts[max(len(in.parts)-1, 0):], next) {
		in.parts = append(in.parts, next)
	}
}

func (in *Input) partsUpTo(page PageNumber) int {
	in.mu.Lock()
	defer in.mu.Unlock()
	count, _ := slices.BinarySearch(in.parts, page+1)
	return count
}

// Shown returns the number by which the user knows a page.
func (in *Input) Shown(page PageNumber) PageNumber { return page - PageNumber(in.partsUpTo(page-1)) }
