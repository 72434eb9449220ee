package resident

import (
	"encoding/binary"
	"math/bits"

	"pinfeed/internal/raster"
	"pinfeed/ppd"
)

// hasRhythm reports whether some dots may hold a line in the pitch of one of the fonts: many
// inked cells in a row, with blank between them. It is far quicker than listing the words.
func hasRhythm(dots *raster.Bitmap, r ppd.Resolution, fonts []font) bool {
	const (
		busyRow            = 16 // strokes, which the body of such a line has and a frame has not
		lowest  ppd.Points = 2
		highest ppd.Points = 12
	)
	band, rows := make([]byte, (dots.Width+7)/8), 0
	inkBefore := make([]int, dots.Width+1)
	for y := range dots.Height + 1 {
		if y < dots.Height && rows < highest.In(r.Y) && strokes(dots.Row(y)) >= busyRow {
			raster.Merge(band, dots.Row(y))
			rows++
			continue
		}
		if rows >= lowest.In(r.Y) {
			for x := range dots.Width {
				inkBefore[x+1] = inkBefore[x] + int(band[x/8]>>(7-x%8)&1)
			}
			for _, f := range fonts {
				if keepsPitch(inkBefore, float64(f.advance/ppd.Inch)*float64(r.X)) {
					return true
				}
			}
		}
		clear(band)
		rows = 0
	}
	return false
}

// strokes counts the stretches of ink in a row, and twice the few that pass from one word into the next.
func strokes(row []byte) (count int) {
	for ; len(row) >= 8; row = row[8:] {
		dots := binary.BigEndian.Uint64(row)
		count += bits.OnesCount64(dots &^ (dots >> 1))
	}
	return count
}

// keepsPitch takes the number of inked columns before each column of a line.
func keepsPitch(inkBefore []int, advance float64) bool {
	const enough, penalty = 18, 2 // Letters that touch are forgiven now and then.
	const fraction = 16           // bits
	step, end := int(advance*(1<<fraction)), (len(inkBefore)-1)<<fraction
	for phase := range int(advance) + 1 {
		score, left := 0, phase
		for x := phase<<fraction + step; x < end; x += step {
			switch right := x >> fraction; {
			case inkBefore[right+1] > inkBefore[right]:
				score, left = max(0, score-penalty), right
			case inkBefore[right] > inkBefore[left]:
				if score, left = score+1, right; score == enough {
					return true
				}
			}
		}
	}
	return false
}
