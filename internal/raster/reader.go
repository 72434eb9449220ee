package raster

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
)

// BufferSize holds the longest row, so that plain rows are read in place.
const BufferSize = 256 << 10

// Errors of NewReader.
var (
	ErrEmpty     = errors.New("the input is empty")
	ErrNotRaster = errors.New("the input is not CUPS, PWG or Apple raster")
)

// Reader reads the pages of a raster stream.
type Reader struct {
	source *bufio.Reader
	layout layout

	header     Header
	rowSize    int
	page, row  int    // how many of each have been begun
	expanded   []byte // the last compressed row
	repeats    int    // how many more times it appears
	planes     *Store // of a planar page
	driverless bool
}

// Sniff reports whether source, of which it consumes nothing, starts as raster does.
func Sniff(source *bufio.Reader) bool {
	start, _ := source.Peek(magicSize)
	_, found := findLayout(start)
	return found
}

func findLayout(magic []byte) (layout, bool) {
	for _, layout := range layouts {
		if layout.magic == string(magic) {
			return layout, true
		}
	}
	return layout{}, false
}

// NewReader reads the start of a stream. It adds no buffer to a bufio.Reader of BufferSize.
func NewReader(source io.Reader) (*Reader, error) {
	r := &Reader{source: bufio.NewReaderSize(source, BufferSize)}
	magic, err := r.take(magicSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, fmt.Errorf("cannot read the raster (%w): check the disk that holds CUPS's spool, then restart the job", err)
	}
	if len(magic) == 0 {
		return nil, ErrEmpty
	}
	var found bool
	if r.layout, found = findLayout(magic); !found {
		return nil, ErrNotRaster
	}
	if r.layout.headerSize == appleHeaderSize {
		rest, err := r.take(len(applePreamble) - magicSize)
		if err != nil || !bytes.HasPrefix(rest, []byte(applePreamble[magicSize:2*magicSize])) {
			return nil, ErrNotRaster
		}
	}
	return r, nil
}

// take consumes n bytes, which stay valid until the next read.
func (r *Reader) take(n int) ([]byte, error) {
	data, err := r.source.Peek(n)
	_, _ = r.source.Discard(len(data))
	return data, err
}

// NextPage moves to the next page. After the last, the error is io.EOF.
func (r *Reader) NextPage() (Header, error) {
	r.Close()
	for r.row < r.header.rows() {
		if _, err := r.NextRow(); err != nil {
			return Header{}, err
		}
	}
	raw, err := r.take(r.layout.headerSize)
	if len(raw) == 0 && errors.Is(err, io.EOF) {
		return Header{}, io.EOF
	}
	r.page++
	if err != nil {
		return Header{}, r.failure(err, "the header")
	}
	parse := fields.parseCUPS
	if len(raw) == appleHeaderSize {
		parse = fields.parseApple
	}
	r.driverless = len(raw) == appleHeaderSize || bytes.HasPrefix(raw, []byte(pwgMediaClass))
	header, err := parse(fields{raw, r.layout.order})
	if err != nil {
		return Header{}, fmt.Errorf("page %d: %w", r.page, err)
	}
	r.header, r.rowSize, r.row, r.repeats = header, header.RowSize(), 0, 0
	if r.layout.compressed {
		r.expanded = slices.Grow(r.expanded[:0], r.rowSize)[:r.rowSize]
	}
	return header, nil
}

// Driverless reports whether the page is PWG or Apple raster, whose maker need know nothing of the printer.
func (r *Reader) Driverless() bool { return r.driverless }

// Close frees what is held for the current page.
func (r *Reader) Close() {
	if r.planes != nil {
		r.planes.Close()
		r.planes = nil
	}
}

// NextRow returns the next row as the header describes it. The row is valid
// until the next call and must not be changed. After the last, the error is io.EOF.
func (r *Reader) NextRow() (row []byte, err error) {
	if r.row >= r.header.rows() {
		return nil, io.EOF
	}
	r.row++
	switch {
	case !r.layout.compressed:
		row, err = r.take(r.rowSize)
	case r.repeats > 0:
		r.repeats--
		row = r.expanded
	default:
		row, err = r.expanded, r.expand()
	}
	if err != nil {
		return nil, r.failure(err, fmt.Sprintf("row %d of %d", r.row, r.header.rows()))
	}
	return row, nil
}

func (r *Reader) failure(err error, place string) error {
	if errors.Is(err, io.EOF) {
		return FormatError(fmt.Sprintf("the raster is truncated: it ends in %s of page %d; "+
			"the program that made it probably failed, so check the document and print it again", place, r.page))
	}
	return fmt.Errorf("cannot read %s of raster page %d (%w): check the disk that holds CUPS's spool, then restart the job", place, r.page, err)
}

// restOfRow is the code that leaves the rest of a compressed row blank. Lower
// codes repeat one pixel, and higher ones precede pixels as they are.
const restOfRow = 128

// expand decodes a compressed row. Like libcups, it clips a run that overshoots.
func (r *Reader) expand() error {
	repeats, err := r.source.ReadByte()
	if err != nil {
		return err
	}
	r.repeats = int(repeats)
	unit := (r.header.bitsPerPixel() + 7) / 8
	for rest := r.expanded; len(rest) > 0; {
		code, err := r.source.ReadByte()
		if err != nil {
			return err
		}
		size, pattern := len(rest), []byte(nil)
		switch {
		case code == restOfRow:
			rest[0] = r.header.Space.paper()
			pattern = rest[:1]
		case code < restOfRow:
			size = min(size, (int(code)+1)*unit)
			pattern, err = r.take(unit)
		default:
			size = min(size, (257-int(code))*unit)
			pattern, err = r.take(size)
		}
		if err != nil {
			return err
		}
		repeat(rest[:size], pattern)
		rest = rest[size:]
	}
	return nil
}

// repeat fills dst with copies of pattern.
func repeat(dst, pattern []byte) {
	if len(pattern) == 1 && pattern[0] == 0 {
		clear(dst)
		return
	}
	if len(pattern) == 1 && pattern[0] == 0xFF && len(dst) <= len(allOnes) {
		copy(dst, allOnes)
		return
	}
	for done := copy(dst, pattern); done < len(dst); {
		done += copy(dst[done:], dst[:done])
	}
}
