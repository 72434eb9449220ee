package raster

import (
	"bufio"
	"fmt"
	"os"

	"pinfeed/internal/page"
)

// Store holds rows of one size in a nameless file, to be read again in any order.
type Store struct {
	file *os.File
	row  []byte
}

// NamelessFile returns an empty file that goes when it is closed.
func NamelessFile() (*os.File, error) {
	file, err := os.CreateTemp("", "pinfeed-")
	if err != nil {
		return nil, NoRoom(err)
	}
	_ = os.Remove(file.Name()) // At worst it stays until the directory is cleaned.
	return file, nil
}

// NoRoom explains a failure to write a nameless file.
func NoRoom(err error) error {
	return fmt.Errorf("cannot keep the job's pages (%w): make room in CUPS's temporary directory", err)
}

// NewStore takes so many rows.
func NewStore(rows page.Rows, count int) (*Store, error) {
	file, err := NamelessFile()
	if err != nil {
		return nil, err
	}
	s := &Store{file: file}
	if err := s.fill(rows, count); err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

func (s *Store) fill(rows page.Rows, count int) error {
	out := bufio.NewWriterSize(s.file, BufferSize)
	for range count {
		row, err := rows()
		if err != nil {
			return err
		}
		if s.row == nil {
			s.row = make([]byte, len(row))
		}
		if _, err := out.Write(row); err != nil {
			return NoRoom(err)
		}
	}
	if err := out.Flush(); err != nil {
		return NoRoom(err)
	}
	return nil
}

// Row returns row y, which is valid until the next call.
func (s *Store) Row(y int) ([]byte, error) {
	if _, err := s.file.ReadAt(s.row, int64(y)*int64(len(s.row))); err != nil {
		return nil, fmt.Errorf("cannot read the job's pages back (%w): check the disk that holds CUPS's temporary directory", err)
	}
	return s.row, nil
}

// Close frees the file.
func (s *Store) Close() { _ = s.file.Close() }
