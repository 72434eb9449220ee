package halftone

import (
	"bytes"
	"math"

	"pinfeed/internal/page"
)

// scale relates pixels to dots along one axis. In a unit that measures both, a
// pixel is pixelSize long and a dot is dotSize long.
type scale struct {
	pixelSize, dotSize int
	count              int // of dots
}

func newScale(pixels int, pixelsPerInch, dotsPerInch float64) scale {
	// Whole densities keep their exact ratio, and others come within a ten-thousandth or so.
	unit := math.Ceil((1 << 14) / min(pixelsPerInch, dotsPerInch))
	unit = min(unit, (1<<23)/max(pixelsPerInch, dotsPerInch))
	count := math.Round(float64(pixels) * dotsPerInch / pixelsPerInch)
	return scale{
		pixelSize: max(1, int(math.Round(dotsPerInch*unit))), dotSize: max(1, int(math.Round(pixelsPerInch*unit))),
		count: int(min(max(count, 1), 1<<30)),
	}
}

// whole is the weight of all that a dot covers along one axis. Tones so weighed fit in 16 bits.
const whole = 256

// weight gives the share that a pixel has in a dot. The shares in a dot add up to whole exactly.
func (s scale) weight(pixel, dot int) word {
	upTo := func(pixel int) int64 {
		covered := min(max(int64(pixel)*int64(s.pixelSize)-int64(dot)*int64(s.dotSize), 0), int64(s.dotSize))
		return (whole*covered + int64(s.dotSize)/2) / int64(s.dotSize)
	}
	return word(upTo(pixel+1) - upTo(pixel))
}

// pixels gives the first pixel that a dot covers, and the one after the last.
func (s scale) pixels(dot int) (from, to int) {
	start, pixel := int64(dot)*int64(s.dotSize), int64(s.pixelSize)
	return int(start / pixel), int((start + int64(s.dotSize) + pixel - 1) / pixel)
}

// split is eight values of 16 bits: the first, third and so on, and the others.
type split struct{ even, odd word }

// tap is what eight pixels from x give to a dot. Its weights run backwards, so
// that multiplying by them sums the products in the top 16 bits.
type tap struct {
	x, dot  uint32
	carry   uint16 // all ones if the tap before is of the same dot
	weights split
}

// resampler gives each dot the mean tone of the area that it covers, so the
// page keeps its size.
type resampler struct {
	source  page.Rows
	down    scale
	height  int
	y       int
	fetched int
	row     []byte // the last row fetched; nil if it is blank

	sums  []split
	mean  []byte  // of the rows that the dots cover, with a word to spare
	taps  [][]tap // in groups of dots; nil if each pixel is as wide as a dot
	tones []byte
	blank []byte
}

func resample(source page.Rows, width, height int, across, down scale) page.Rows {
	r := &resampler{
		source: source, down: down, height: height,
		sums: make([]split, (width+7)/8), mean: make([]byte, roundUp(width, 8)+8),
		tones: make([]byte, across.count), blank: make([]byte, max(width+8, across.count)),
	}
	if across.pixelSize != across.dotSize || across.count != width {
		r.taps = newTaps(across, width)
	}
	return r.nextRow
}

func newTaps(across scale, width int) (groups [][]tap) {
	const group = 24 // dots: a stretch of paper worth skipping
	var taps []tap
	for dot := range across.count {
		if dot%group == 0 && len(taps) > 0 {
			groups, taps = append(groups, taps), make([]tap, 0, len(taps))
		}
		from, to := across.pixels(dot)
		for x, to := from, min(to, width); x < to; x += 8 {
			t := tap{x: uint32(x), dot: uint32(dot)}
			if x > from {
				t.carry = math.MaxUint16
			}
			for i := 0; x+i < to && i < 8; i += 2 {
				t.weights.even |= across.weight(x+i, dot) << (48 - 8*i)
				t.weights.odd |= across.weight(x+i+1, dot) << (48 - 8*i)
			}
			taps = append(taps, t)
		}
	}
	if len(taps) > 0 {
		groups = append(groups, taps)
	}
	return groups
}

func (r *resampler) nextRow() ([]byte, error) {
	inked := false
	from, to := r.down.pixels(r.y)
	for y := from; y < min(to, r.height); y++ {
		if y == r.fetched {
			row, err := r.source()
			if err != nil {
				return nil, err
			}
			if r.row = row; bytes.Equal(row, r.blank[:len(row)]) {
				r.row = nil
			}
			r.fetched++
		}
		if r.row != nil {
			addRow(r.sums, r.row, r.down.weight(y, r.y))
			inked = true
		}
	}
	r.y++
	if !inked {
		return r.blank[:len(r.tones)], nil
	}
	takeMean(r.mean, r.sums)
	if r.taps == nil {
		return r.mean[:len(r.tones)], nil
	}
	r.sumAcross()
	return r.tones, nil
}

func (s *split) add(tones, weight word) {
	s.even += tones & evenOnly * weight
	s.odd += tones >> 8 & evenOnly * weight
}

func addRow(sums []split, row []byte, weight word) {
	for ; len(row) >= 32 && len(sums) >= 4; row, sums = row[32:], sums[4:] {
		if a, b, c, d := load(row), load(row[8:]), load(row[16:]), load(row[24:]); a|b|c|d != 0 {
			sums[0].add(a, weight)
			sums[1].add(b, weight)
			sums[2].add(c, weight)
			sums[3].add(d, weight)
		}
	}
	var last [32]byte
	copy(last[:], row)
	for i := range sums {
		sums[i].add(load(last[8*i:]), weight)
	}
}

// takeMean leaves the sums empty.
func takeMean(mean []byte, sums []split) {
	const half = whole / 2 * (ones & evenOnly)
	for i := 0; i < len(sums) && len(mean) >= 8; i, mean = i+1, mean[8:] {
		((sums[i].even+half)>>8&evenOnly | (sums[i].odd+half)&^evenOnly).store(mean)
		sums[i] = split{}
	}
}

func (r *resampler) sumAcross() {
	clear(r.tones)
	for _, taps := range r.taps {
		if span := r.mean[taps[0].x : taps[len(taps)-1].x+8]; !bytes.Equal(span, r.blank[:len(span)]) {
			applyTaps(r.tones, r.mean, taps)
		}
	}
}

func applyTaps(tones, mean []byte, taps []tap) {
	var sum word
	for i := range taps {
		t := &taps[i]
		eight := load(mean[t.x:][:8])
		sum = sum&word(t.carry) + (eight&evenOnly*t.weights.even+eight>>8&evenOnly*t.weights.odd)>>48
		tones[t.dot] = byte((sum + whole/2) / whole)
	}
}
