package deliver

import (
	"cmp"
	"errors"
	"io"
	"math"
)

// match says how a run's stream compares with what earlier runs sent.
type match int

const (
	// differs means that the stream is the same for some whole documents at most.
	differs match = iota
	// sameStart means that the stream starts with all that was sent.
	sameStart
	// sameWhole means that it is the very stream that was printed to its end.
	sameWhole
	// cutShort means that a filter died before the two could be compared.
	cutShort
)

// maxBannerPages allows for the blank back of a two-sided job.
const maxBannerPages = 2

// comparison reads ahead in a stream, and keeps what it reads. Whether those
// bytes are to be skipped or printed is known only at their end.
type comparison struct {
	source io.Reader
	kept   *Buffer
	ahead  *Input
	ended  bool
	err    error

	// sameDocuments is how many of the checkpoint's Earlier are the same.
	sameDocuments int
}

func newComparison(source io.Reader, spool *Spool, bannerFirst bool) *comparison {
	c := &comparison{source: source, kept: &Buffer{spool: spool, limit: math.MaxInt64}}
	c.ahead = NewInput(io.TeeReader(source, c.kept))
	c.ahead.bannerFirst = bannerFirst
	return c
}

// stream returns the whole stream, from its first byte.
func (c *comparison) stream() io.Reader {
	return io.MultiReader(c.kept.Reader(), releaser{c.kept}, c.source)
}

// compare reads no further than it must. An end banner shows the time, so it may
// differ if bannerMayDiffer is set.
func (c *comparison) compare(earlier Checkpoint, bannerMayDiffer bool) (match, error) {
	for c.sameDocuments < len(earlier.Earlier) && c.reaches(earlier.Earlier[c.sameDocuments].Content) {
		c.sameDocuments++
	}
	complete := earlier.End != Position{}
	mayBeBanner := bannerMayDiffer && len(earlier.Earlier) > 0 &&
		earlier.Begun-earlier.Earlier[len(earlier.Earlier)-1].Page <= maxBannerPages && c.reaches(earlier.DocumentStart)
	documents := c.ahead.marks.Begun

	result := differs
	switch same := c.reaches(earlier.Content); {
	case same && complete && c.reaches(earlier.End) && c.endsHere():
		result = sameWhole
	case same:
		result = sameStart
	case mayBeBanner && c.endsWithDocument(documents):
		if result = sameStart; complete {
			result = sameWhole
		}
	case c.ahead.marks.Torn() || c.ended && c.ahead.marks.Unfinished():
		result = cutShort
	}
	return result, c.err
}

// reaches reads up to a position, and reports whether the stream is the same so far.
func (c *comparison) reaches(position Position) bool {
	for !c.ended && c.ahead.offset < position.Offset {
		c.read(position.Offset - c.ahead.offset)
	}
	return position.Offset == 0 || c.ahead.Position() == position
}

func (c *comparison) read(size int64) {
	if _, err := io.CopyN(io.Discard, c.ahead, size); err != nil {
		if c.ended = true; !errors.Is(err, io.EOF) {
			c.err = cmp.Or(c.err, err)
		}
	}
}

func (c *comparison) endsHere() bool {
	c.read(1)
	return c.ended
}

// endsWithDocument reports whether the stream's last document is its nth, and whole.
func (c *comparison) endsWithDocument(n int) bool {
	const step = 4 << 10
	for !c.ended && c.ahead.marks.Begun == n {
		c.read(step)
	}
	last := len(c.ahead.starts) - 1
	return c.ended && c.ahead.marks.Begun == n && !c.ahead.marks.Unfinished() &&
		last >= 0 && c.ahead.starts[last].Offset == c.ahead.offset
}

// releaser is an empty reader that frees a buffer when its turn comes.
type releaser struct{ buffer *Buffer }

func (r releaser) Read([]byte) (int, error) {
	r.buffer.Release()
	return 0, io.EOF
}
