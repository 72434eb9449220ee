package glyph

import (
	"image"
	"strings"

	"pinfeed/internal/raster"
)

const (
	firstBox   = '─'
	firstBlock = '▀'
	lastBlock  = '▓'
)

// boxArms gives, from firstBox on, the weight of each character's arms: left, right, up and
// down. 1 is light, 2 heavy and 3 double. Dashed lines are drawn solid and arcs as corners.
const boxArms = "" +
	"1100 2200 0011 0022 1100 2200 0011 0022 1100 2200 0011 0022 0101 0201 0102 0202 " +
	"1001 2001 1002 2002 0110 0210 0120 0220 1010 2010 1020 2020 0111 0211 0121 0112 " +
	"0122 0221 0212 0222 1011 2011 1021 1012 1022 2021 2012 2022 1101 2101 1201 2201 " +
	"1102 2102 1202 2202 1110 2110 1210 2210 1120 2120 1220 2220 1111 2111 1211 2211 " +
	"1121 1112 1122 2121 1221 2112 1212 2221 2212 2122 1222 2222 1100 2200 0011 0022 " +
	"3300 0033 0301 0103 0303 3001 1003 3003 0310 0130 0330 3010 1030 3030 0311 0133 " +
	"0333 3011 1033 3033 3301 1103 3303 3310 1130 3330 3311 1133 3333 0101 1001 1010 " +
	"0110 0000 0000 0000 1000 0010 0100 0001 2000 0020 0200 0002 1200 0012 2100 0021 "

const (
	noArm, heavyArm, doubleArm = '0', '2', '3'
)

func armsOf(r rune) string { return boxArms[5*(r-firstBox):][:4] }

// Joins reports whether a character is meant to touch its neighbours.
func Joins(r rune) bool { return r >= firstBox && r <= lastBlock }

// drawJoining draws a box or block character out to the edges of its cell.
func (f *Face) drawJoining(r rune, width int) *raster.Bitmap {
	cell := raster.NewBitmap(width, f.Height)
	if r >= firstBlock {
		drawBlock(cell, r)
		return cell
	}
	arms := armsOf(r)
	across := axis{arms[:2], width, f.strokeWidth(), int(f.Width) / 2}
	down := axis{arms[2:], f.Height, f.strokeHeight(), f.Baseline - (f.CapHeight+1)/2}
	drawArms(across, down, func(x0, x1, y0, y1 int) { cell.Fill(image.Rect(x0, y0, x1, y1)) })
	drawArms(down, across, func(y0, y1, x0, x1 int) { cell.Fill(image.Rect(x0, y0, x1, y1)) })
	return cell
}

// axis is one direction of a box character.
type axis struct {
	arms           string // the weights of the arm before the middle and of the arm after it
	length         int
	stroke, middle int
}

// span is a range of dots along an axis.
type span struct{ from, to int }

// strokes returns where lines of a weight cross the axis.
func (a axis) strokes(weight byte) []span {
	light := span{a.middle - a.stroke/2, a.middle - a.stroke/2 + a.stroke}
	switch weight {
	case heavyArm:
		return []span{{light.from - (a.stroke+1)/2, light.to + a.stroke/2}}
	case doubleArm:
		gap := a.stroke + a.stroke/2
		return []span{{light.from - gap, light.to - gap}, {light.from + gap, light.to + gap}}
	default:
		return []span{light}
	}
}

// drawArms draws the two arms that run along one axis, each as far as the line it meets.
func drawArms(along, other axis, fill func(from, to, otherFrom, otherTo int)) {
	crossing := along.strokes(max(other.arms[0], other.arms[1]))
	for end, weight := range []byte(along.arms) {
		if weight == noArm {
			continue
		}
		for side, stroke := range other.strokes(weight) {
			// Double lines leave the channel between them open.
			stopsShort := other.arms[side] == doubleArm
			if weight != doubleArm {
				stopsShort = other.arms == "33" && strings.ContainsRune(along.arms, noArm)
			}
			met := crossing[0]
			if stopsShort == (end == 1) {
				met = crossing[len(crossing)-1]
			}
			if end == 0 {
				fill(0, met.to, stroke.from, stroke.to)
			} else {
				fill(met.from, along.length, stroke.from, stroke.to)
			}
		}
	}
}

func drawBlock(cell *raster.Bitmap, r rune) {
	w, h := cell.Width, cell.Height
	switch {
	case r == '▀':
		cell.Fill(image.Rect(0, 0, w, h/2))
	case r <= '█':
		cell.Fill(image.Rect(0, h*int('█'-r)/8, w, h))
	case r <= '▏':
		cell.Fill(image.Rect(0, 0, max(1, w*int('▐'-r)/8), h))
	case r == '▐':
		cell.Fill(image.Rect(w/2, 0, w, h))
	default:
		// Impact dots overlap, so each shade is sparser than its name.
		period, step := [...]int{8, 4, 2}[r-'░'], [...]int{3, 2, 1}[r-'░']
		for y := range h {
			for x := y * step % period; x < w; x += period {
				cell.Set(x, y)
			}
		}
	}
}
