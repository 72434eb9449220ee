package ipds

import (
	"encoding/binary"
	"image"
	"math/bits"
	"slices"
)

const wordSize = 64

// pelMatrix is a bitmap in words, with the leftmost pel in the top bit. Each row
// ends in a blank word, so that reading across a word boundary needs no test.
type pelMatrix struct {
	words                 []uint64
	width, height, stride int

	ink         []uint64 // rows laid over each other
	runs, found []image.Rectangle
}

func (m *pelMatrix) load(rows []byte, width int) {
	rowSize, used := (width+7)/8, (width+wordSize-1)/wordSize
	m.width, m.height, m.stride = width, len(rows)/rowSize, used+1
	m.words = slices.Grow(m.words[:0], m.height*m.stride)[:m.height*m.stride]
	m.ink = slices.Grow(m.ink[:0], m.stride)[:m.stride]
	for y := range m.height {
		src, dst := rows[y*rowSize:][:rowSize], m.row(y)
		for i := range dst[:used-1] {
			dst[i] = binary.BigEndian.Uint64(src[8*i : 8*i+8 : 8*i+8])
		}
		var last uint64
		for i, b := range src[8*(used-1):] {
			last |= uint64(b) << ((56 - 8*uint(i)) % wordSize)
		}
		dst[used-1] = last & (^uint64(0) << (used*wordSize - width))
		dst[used] = 0
	}
}

func (m *pelMatrix) row(y int) []uint64 { return m.words[y*m.stride:][:m.stride] }

// wordsOf returns the range of words that area touches.
func wordsOf(area image.Rectangle) (from, to int) {
	return area.Min.X / wordSize, (area.Max.X + wordSize - 1) / wordSize
}

// overlay adds row y to the ink of a range of words, and reports whether it has any there.
func (m *pelMatrix) overlay(y, from, to int) bool {
	var all uint64
	ink := m.ink[from:to]
	for i, word := range m.row(y)[from:to][:len(ink)] {
		ink[i] |= word
		all |= word
	}
	return all != 0
}

// appendRuns appends the bounds of each run of inked rows in area, which is widened to whole words.
func (m *pelMatrix) appendRuns(dst []image.Rectangle, area image.Rectangle) []image.Rectangle {
	from, to := wordsOf(area)
	clear(m.ink)
	for y := area.Min.Y; y < area.Max.Y; y++ {
		top := y
		for y < area.Max.Y && m.overlay(y, from, to) {
			y++
		}
		if y == top {
			continue
		}
		first, last := from, to-1
		for m.ink[first] == 0 {
			first++
		}
		for m.ink[last] == 0 {
			last--
		}
		left := first*wordSize + bits.LeadingZeros64(m.ink[first])
		right := (last+1)*wordSize - bits.TrailingZeros64(m.ink[last])
		dst = append(dst, image.Rect(left, top, right, y))
		clear(m.ink)
	}
	return dst
}

func (m *pelMatrix) inkBounds() (bounds image.Rectangle) {
	m.runs = m.appendRuns(m.runs[:0], image.Rect(0, 0, m.width, m.height))
	for _, run := range m.runs {
		bounds = bounds.Union(run)
	}
	return bounds
}

// patches covers the ink with rectangles that have no blank row and no blank
// margin. overhead is what each costs, in bytes.
func (m *pelMatrix) patches(maxWidth, overhead int) []image.Rectangle {
	m.runs, m.found = m.runs[:0], m.found[:0]
	step := maxWidth / wordSize * wordSize
	for x := 0; x < m.width; x += step {
		m.runs = m.appendRuns(m.runs, image.Rect(x, 0, min(x+step, m.width), m.height))
	}
	for _, run := range m.runs {
		start := len(m.found)
		m.found = m.appendColumns(m.found, run)
		if len(m.found) == start || cost(overhead, m.found[start:]...) >= cost(overhead, run) {
			m.found = append(m.found[:start], run)
		}
	}
	return m.found
}

// appendColumns cuts run wherever a word is blank from top to bottom. It
// appends nothing if there is no such gap.
func (m *pelMatrix) appendColumns(dst []image.Rectangle, run image.Rectangle) []image.Rectangle {
	from, to := wordsOf(run)
	start := from
	for i := from + 1; i <= to; i++ {
		if i < to && m.columnHasInk(i, run) {
			continue
		}
		if start < i && i-start < to-from {
			dst = m.appendRuns(dst, image.Rect(start*wordSize, run.Min.Y, i*wordSize, run.Max.Y))
		}
		start = i + 1
	}
	return dst
}

func (m *pelMatrix) columnHasInk(word int, area image.Rectangle) bool {
	for y := area.Min.Y; y < area.Max.Y; y++ {
		if m.words[y*m.stride+word] != 0 {
			return true
		}
	}
	return false
}

func cost(overhead int, patches ...image.Rectangle) (bytes int) {
	for _, patch := range patches {
		bytes += overhead + patch.Dx()*patch.Dy()/8
	}
	return bytes
}
