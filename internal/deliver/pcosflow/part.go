package pcosflow

import (
	"bufio"
	"io"

	"pinfeed/internal/deliver"
)

// part is a page, or some of a job between pages, kept until the printer is done with it.
type part struct {
	batch // the latest, without its pieces

	buffer  *deliver.Buffer
	count   int // of its pieces
	lastInk int // the number of the last piece that inks, from 1

	eightBit bool
	form     bool

	// How far the sending has come.
	sent   int
	source *bufio.Reader
	offset int64 // in buffer, of the end of source
}

func (p *part) add(b batch) error {
	pieces := b.pieces
	p.batch, p.pieces = b, nil
	for _, piece := range pieces {
		if err := piece.writeTo(p.buffer); err != nil {
			return err
		}
		if p.count++; piece.Inks {
			p.lastInk = p.count
		}
		for _, c := range piece.data {
			p.eightBit = p.eightBit || c >= 0x80
		}
		p.form = p.form || piece.Kind == loadForm
	}
	return nil
}

// sendable reports whether there is something to send. A document's page is sent only when whole.
func (p *part) sendable() bool { return p.last || p.raw && p.sent < p.count }

func (p *part) page() deliver.Page { return deliver.Page{Number: p.number, End: p.position} }

func (p *part) rewind() { p.sent, p.source, p.offset = 0, nil, 0 }

func (p *part) nextPiece() (piece, error) {
	if p.source == nil {
		p.source = bufio.NewReader((*partSource)(p))
	}
	p.sent++
	return readPiece(p.source)
}

// partSource reads a part's buffer, which may still be growing.
type partSource part

func (s *partSource) Read(data []byte) (int, error) {
	left := s.buffer.Size() - s.offset
	if left == 0 {
		return 0, io.ErrUnexpectedEOF
	}
	n, err := s.buffer.ReadAt(data[:min(left, int64(len(data)))], s.offset)
	s.offset += int64(n)
	return n, err
}
