package pcosflow

import (
	"bufio"
	"context"
	"io"
	"slices"

	"pinfeed/internal/deliver"
)

// segment is a page, or what lies between two pages, kept until the printer is done with it.
type segment struct {
	heading
	buffer   *deliver.Buffer
	chunks   int
	lastInk  int // the number of the last chunk that inks, from 1
	eightBit bool
	onForm   bool

	taken    int // chunks, for sending
	source   *bufio.Reader
	offset   int64 // in buffer, of the end of source
	inFlight int   // the flight's count once the last chunk was sent
}

func (g *segment) add(b batch) error {
	for _, c := range b.chunks {
		if err := c.writeTo(g.buffer); err != nil {
			return err
		}
		if g.chunks++; c.Inks {
			g.lastInk = g.chunks
		}
		g.eightBit = g.eightBit || slices.ContainsFunc(c.data, func(b byte) bool { return b >= 0x80 })
		g.onForm = g.onForm || c.Kind == loadForm
	}
	g.heading = b.heading
	return nil
}

// take returns the next chunk, joined with any plain ones after it until it has the given size.
func (g *segment) take(size int) (chunk, error) {
	if g.source == nil {
		g.source = bufio.NewReader(g)
	}
	g.taken++
	c, err := readChunk(g.source, chunk{})
	for err == nil && len(c.data) < size && g.taken < g.chunks && c.Kind == plain && nextKind(g.source) == plain {
		g.taken++
		c, err = readChunk(g.source, c)
	}
	return c, err
}

// Read reads the buffer, which may still be growing.
func (g *segment) Read(data []byte) (int, error) {
	left := g.buffer.Size() - g.offset
	if left == 0 {
		return 0, io.ErrUnexpectedEOF
	}
	n, err := g.buffer.ReadAt(data[:min(left, int64(len(data)))], g.offset)
	g.offset += int64(n)
	return n, err
}

// backlog is the segments that have been read and not confirmed. It reads only
// on demand, which keeps memory flat and lets the backend tell that all is sent.
type backlog struct {
	job    *deliver.Job
	reader *reader
	end    error // errAllRead, or what else ended the input

	segments []*segment
	sent     int                // how many of them are wholly sent
	lastRead deliver.PageNumber // of the whole pages

	reading context.Context // ends when batch and readErr are there; nil while nothing is asked for
	batch   batch
	readErr error
}

func newBacklog(job *deliver.Job) *backlog { return &backlog{job: job, reader: newReader(job.Input)} }

// request starts reading the next batch, unless that is under way.
func (b *backlog) request() context.Context {
	if b.reading == nil {
		var done func()
		b.reading, done = context.WithCancel(context.Background())
		go func() {
			defer done()
			b.batch, b.readErr = b.reader.next()
		}()
	}
	return b.reading
}

// accept takes in the batch that was requested.
func (b *backlog) accept() {
	if b.reading, b.end = nil, b.readErr; b.end != nil {
		return
	}
	if len(b.segments) == 0 || b.segments[len(b.segments)-1].complete {
		b.segments = append(b.segments, &segment{buffer: b.job.Spool.NewBuffer()})
	}
	g := b.segments[len(b.segments)-1]
	if b.end = g.add(b.batch); b.end != nil {
		g.origin = documentRest // so that no more of it is sent
	}
	if !g.complete {
		return
	}
	// An earlier run is done with the pages that it confirmed, and with all before them.
	b.lastRead = max(b.lastRead, g.page.Number)
	if b.lastRead < b.job.Ledger.Confirmed() || b.isConfirmed(g) {
		g.buffer.Release()
		b.segments = b.segments[:len(b.segments)-1]
	}
}

func (b *backlog) isConfirmed(g *segment) bool {
	return g.page.Number != 0 && g.page.Number <= b.job.Ledger.Confirmed()
}

// sendable returns the segment of which there is something to send, if any.
// Raw data is sent as it comes, but a document's page only when it is whole.
func (b *backlog) sendable() *segment {
	if b.sent == len(b.segments) {
		return nil
	}
	g := b.segments[b.sent]
	if g.complete || g.origin == raw && g.taken < g.chunks && b.lastRead >= b.job.Ledger.Confirmed() {
		return g
	}
	return nil
}

// confirm records that a segment's print is on paper.
func (b *backlog) confirm(g *segment) {
	if g.page.Number > b.job.Ledger.Confirmed() {
		b.job.Ledger.Sending(g.page) // a blank page has not been recorded yet
		b.job.Ledger.Confirm(g.page.Number)
	}
}

// retire confirms the sent segments that end within so many chunks of the flight, and lets them go.
func (b *backlog) retire(chunks int) {
	for ; b.sent > 0 && b.segments[0].inFlight <= chunks; b.sent-- {
		b.confirm(b.segments[0])
		b.dropFirst()
	}
}

func (b *backlog) dropFirst() {
	b.segments[0].buffer.Release()
	b.segments = b.segments[1:]
}

// rewind goes back to the first unconfirmed segment.
func (b *backlog) rewind() {
	if b.sent = 0; len(b.segments) > 0 && b.isConfirmed(b.segments[0]) {
		b.dropFirst() // a form that was printed, and only waited to be taken
	}
	for _, g := range b.segments {
		g.taken, g.source, g.offset = 0, nil, 0
	}
}

func (b *backlog) release() {
	for len(b.segments) > 0 {
		b.dropFirst()
	}
}
