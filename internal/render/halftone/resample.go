package halftone

import (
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

// resampler gives each dot the mean tone of the area that it covers, so the
// page keeps its size.
type resampler struct {
	source       page.Rows
	across, down scale
	rowsLeft     int
	row          []byte // the source row in use
	unused       int    // how much of its height no dot has covered yet
	sums         []uint32
	tones        []byte
}

func resample(source page.Rows, width, height int, across, down scale) page.Rows {
	r := &resampler{
		source: source, across: across, down: down, rowsLeft: height,
		sums: make([]uint32, width), tones: make([]byte, across.count),
	}
	return r.nextRow
}

func (r *resampler) nextRow() ([]byte, error) {
	clear(r.sums)
	for need := r.down.dotSize; need > 0 && (r.unused > 0 || r.rowsLeft > 0); {
		if r.unused == 0 {
			var err error
			if r.row, err = r.source(); err != nil {
				return nil, err
			}
			r.unused = r.down.pixelSize
			r.rowsLeft--
		}
		share := min(need, r.unused)
		for x, tone := range r.row {
			r.sums[x] += uint32(tone) * uint32(share)
		}
		need -= share
		r.unused -= share
	}
	r.sumAcross()
	return r.tones, nil
}

func (r *resampler) sumAcross() {
	area := uint64(r.across.dotSize * r.down.dotSize)
	x, unused := 0, r.across.pixelSize
	for dot := range r.tones {
		var sum uint64
		for need := r.across.dotSize; need > 0 && x < len(r.sums); {
			share := min(need, unused)
			sum += uint64(r.sums[x]) * uint64(share)
			need -= share
			if unused -= share; unused == 0 {
				x, unused = x+1, r.across.pixelSize
			}
		}
		r.tones[dot] = 0
		if sum != 0 {
			r.tones[dot] = byte((sum + area/2) / area)
		}
	}
}
