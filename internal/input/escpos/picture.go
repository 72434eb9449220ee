package escpos

import (
	"bytes"
	"math"
	"slices"

	"pinfeed/internal/page"
	"pinfeed/internal/render/halftone"
	"pinfeed/ppd"
)

// storedLimit bounds the bytes of the pictures that a file may store to print later.
const storedLimit = 4 << 20

// shape is what the strips of one picture have in common.
type shape struct {
	width      int  // in pixels
	wide, tall int  // dots to a pixel
	shrink     dots // by which a picture too wide for the line is reduced; otherwise 1
}

// picture is rows of pixels, which are never changed.
type picture struct {
	shape
	rows [][]byte
}

func (p *picture) span() dots { return dots(p.width*p.wide) * p.shrink }

func (p *picture) height() dots { return dots(len(p.rows)*p.tall) * p.shrink }

func (p *picture) at(x, y int) bool { return p.rows[y][x/8]&(0x80>>(x%8)) != 0 }

// fromRows makes a picture of data that runs across, or returns nil if there is too little.
func fromRows(data []byte, width, height int) *picture {
	size := (width + 7) / 8
	if size*height == 0 || size*height > len(data) {
		return nil
	}
	return &picture{shape{width, 1, 1, 1}, slices.Collect(slices.Chunk(bytes.Clone(data[:size*height]), size))}
}

// fromColumns is fromRows for data that runs down.
func fromColumns(data []byte, width, height int) *picture {
	columnSize, rowSize := (height+7)/8, (width+7)/8
	if columnSize*width > len(data) {
		return nil
	}
	rows := make([]byte, rowSize*height)
	for x := range width {
		for y := range height {
			rows[y*rowSize+x/8] |= data[x*columnSize+y/8] << (y % 8) & 0x80 >> (x % 8)
		}
	}
	return fromRows(rows, width, height)
}

// enlarged returns the picture with so many dots to a pixel.
func (p *picture) enlarged(wide, tall byte) *picture {
	if p == nil {
		return nil
	}
	return &picture{shape{p.width, int(min(max(wide, 1), 3)), int(min(max(tall, 1), 3)), 1}, p.rows}
}

// inMode is enlarged for the commands whose parameter has a bit for each direction.
func (p *picture) inMode(m byte) *picture { return p.enlarged(1+m&1, 1+m>>1&1) }

// image returns the picture with dots of a size. It is dots only if they are the job's own,
// since a renderer would otherwise change to their resolution.
func (p *picture) image(dot ppd.Points, r ppd.Resolution) page.Image {
	density := math.Round(1e6*float64(ppd.Inch/dot)/float64(p.shrink)) / 1e6
	result := page.Image{Width: p.width * p.wide, Height: len(p.rows) * p.tall, Density: page.Density{X: density, Y: density}}
	y, widened := -1, make([]byte, (result.Width+7)/8)
	result.NextRow = func() ([]byte, error) {
		if y++; p.wide == 1 {
			return p.rows[y/p.tall], nil
		}
		clear(widened)
		for x := range p.width * p.wide {
			if p.at(x/p.wide, y/p.tall) {
				widened[x/8] |= 0x80 >> (x % 8)
			}
		}
		return widened, nil
	}
	if result.Density == page.DensityOf(r) {
		return result
	}
	return halftone.Resample(result, result.Density)
}

// stripHeight is that of a picture of ESC *, in every mode.
const stripHeight = 24

// columnModes holds the modes of ESC *: the bytes of a column, and the dots to a pixel.
var columnModes = map[byte]struct {
	bytes      int
	wide, tall byte
}{0: {1, 2, 3}, 1: {1, 1, 3}, 32: {3, 2, 1}, 33: {3, 1, 1}}

// storeKey names a stored picture by the command or function that prints it, and its number there.
type storeKey struct {
	printedBy op
	number    int
}

// graphics holds the pictures that wait for a command to print them.
type graphics struct {
	buffered *picture
	stored   map[storeKey]*picture
	size     int
}

func (p *picture) size() int {
	const sliceSize = 24
	if p == nil {
		return 0
	}
	return len(p.rows) * (sliceSize + len(p.rows[0]))
}

func (g *graphics) store(key storeKey, p *picture) {
	if g.stored == nil || g.size > storedLimit {
		g.stored, g.size = map[storeKey]*picture{}, 0
	}
	g.size += p.size() - g.stored[key].size()
	g.stored[key] = p
}

// picture carries out the commands for pictures.
func (p *printer) picture(c command) bool {
	d := c.data
	switch {
	case c.op == esc|'*':
		mode := columnModes[d[0]]
		p.addStrip(fromColumns(d[3:], number(d[1:]), 8*mode.bytes).enlarged(mode.wide, mode.tall))
	case c.op == gs|'v':
		p.printPicture(fromRows(d[6:], 8*number(d[2:]), number(d[4:])).inMode(d[1]))
	case c.op == gs|'Q':
		p.printPicture(fromColumns(d[6:], number(d[2:]), 8*number(d[4:])).inMode(d[1]))
	case c.op == gs|'*':
		p.graphics.store(storeKey{gs | '/', 0}, fromColumns(d[2:], 8*int(d[0]), 8*int(d[1])))
	case c.op == gs|'/':
		p.printStored(c, p.graphics.stored[storeKey{c.op, 0}].inMode(d[0]))
	case c.op == fs|'q':
		for i, rest := 1, d[1:]; len(rest) > 0; i++ {
			width, bytesDown := 8*number(rest), number(rest[2:])
			p.graphics.store(storeKey{fs | 'p', i}, fromColumns(rest[4:], width, 8*bytesDown))
			rest = rest[4+width*bytesDown:]
		}
	case c.op == fs|'p':
		p.printStored(c, p.graphics.stored[storeKey{c.op, int(d[0])}].inMode(d[1]))
	case c.op == gs|'(' && d[0] == 'L' && len(d) >= 5:
		return p.graphicsFunction(c, d[4], d[5:])
	case c.op == gs|'8' && d[0] == 'L' && len(d) >= 7:
		return p.graphicsFunction(c, d[6], d[7:])
	default:
		return false
	}
	return true
}

// The functions of GS ( L.
const (
	printBuffer, printBufferToo     = 2, 50
	defineNVRows, defineNVColumns   = 67, 68
	printNV                         = 69
	defineRAMRows, defineRAMColumns = 83, 84
	printRAM                        = 85
	bufferRows, bufferColumns       = 112, 113
)

func (p *printer) graphicsFunction(c command, function byte, d []byte) bool {
	const monochrome, headerSize = '0', 8
	decode := fromRows
	if function == defineNVColumns || function == defineRAMColumns || function == bufferColumns {
		decode = fromColumns
	}
	switch function {
	case printBuffer, printBufferToo:
		p.printPicture(p.graphics.buffered)
		p.graphics.buffered = nil
	case bufferRows, bufferColumns:
		if len(d) <= headerSize || d[0] != monochrome {
			return false
		}
		next := decode(d[headerSize:], number(d[4:]), number(d[6:])).enlarged(choice(d[1]), choice(d[2]))
		p.graphics.buffered = overlay(p.graphics.buffered, next)
		return next != nil
	case defineNVRows, defineNVColumns, defineRAMRows, defineRAMColumns:
		if len(d) <= headerSize || d[0] != monochrome {
			return false
		}
		key := storeKey{printNV, number(d[1:])}
		if function >= defineRAMRows {
			key.printedBy = printRAM
		}
		p.graphics.store(key, decode(d[headerSize+1:], number(d[4:]), number(d[6:])))
	case printNV, printRAM:
		if len(d) < 4 {
			return false
		}
		p.printStored(c, p.graphics.stored[storeKey{op(function), number(d)}].enlarged(d[2], d[3]))
	}
	return true // The other functions report or delete what is stored.
}

// overlay adds the first colour of a picture to its second, which is new and so may still be changed.
func overlay(first, second *picture) *picture {
	if first != nil && second != nil && first.shape == second.shape && len(first.rows) == len(second.rows) {
		for y, row := range first.rows {
			for i, b := range row {
				second.rows[y][i] |= b
			}
		}
	}
	return second
}

func (p *printer) printStored(c command, stored *picture) {
	if stored == nil {
		p.skip(c, "a logo kept in the printer")
	}
	p.printPicture(stored)
}

// fitPicture reduces a picture that is wider than the line.
func (p *printer) fitPicture(pic *picture) { pic.shrink = min(1, p.geometry.line/pic.span()) }

// addStrip adds a picture to the line.
func (p *printer) addStrip(strip *picture) {
	if strip == nil {
		return
	}
	if p.fitPicture(strip); p.line.x+strip.span() > p.geometry.line+slack {
		p.endLine()
	}
	p.addItem(item{width: strip.span(), picture: strip})
}

// printPicture prints a picture below the line, on as many pages as it takes.
func (p *printer) printPicture(pic *picture) {
	if pic == nil {
		return
	}
	var start dots // Some programs place a picture by moving the head.
	if len(p.line.items) == 0 {
		start = p.line.x
	}
	p.endLine()
	p.fitPicture(pic)
	if p.widths.note(p.margin() + start + pic.span()); p.pages == nil || p.remakeQR(pic) {
		return
	}
	start = min(start, p.geometry.line-pic.span())
	x := p.startOf(start+pic.span(), p.align) + start
	for rows := range slices.Chunk(pic.rows, max(1, int(p.pages.depth()/pic.shrink)/pic.tall)) {
		part := &picture{pic.shape, rows}
		p.pages.reserve(part.height())
		p.pages.addPicture(part, x, 0)
		p.feed(part.height())
	}
}
