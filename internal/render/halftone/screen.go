package halftone

import (
	"cmp"
	"math"
	"slices"

	"pinfeed/ppd"
)

// tile is the side of the screen's repeating square, in dots.
const tile = 16

// screen holds the tone above which each dot of the tile is inked.
type screen struct {
	thresholds [tile][tile]byte
}

// newScreen inks the tile dot by dot and notes how much of the paper is then
// covered. An impact dot is larger than its grid, so a tint needs far fewer
// dots than its tone suggests.
func newScreen(device Device) *screen {
	s := &screen{}
	paper := newCoverage(device)
	before := 0.0
	for _, dot := range inkingOrder(device) {
		x, y := dot%tile, dot/tile
		after := paper.ink(x, y)
		s.thresholds[y][x] = byte(min(max(255*(before+after)/2, paperTone), solidTone-1))
		before = after
	}
	return s
}

// inkingOrder spreads an impact printer's dots as far apart as can be. A laser
// cannot hold lone pels at a high resolution, so there they grow in clusters.
func inkingOrder(device Device) []int {
	const finestForLoneDots = 300
	var spots [tile * tile]int
	order := make([]int, tile*tile)
	for dot := range order {
		order[dot] = dot
		if device.Resolution.X > finestForLoneDots {
			const period = tile / 2
			wave := func(at int) float64 { return math.Cos(2 * math.Pi * (float64(at) + 0.5) / period) }
			spots[dot] = int(math.Round(1000 * wave(dot%tile) * wave(dot/tile)))
		}
	}
	slices.SortFunc(order, func(a, b int) int {
		return cmp.Or(cmp.Compare(spots[a], spots[b]), cmp.Compare(bayerRank(a), bayerRank(b)))
	})
	return order
}

func bayerRank(dot int) (rank int) {
	x, y := dot%tile, dot/tile
	for bit := 1; bit < tile; bit <<= 1 {
		rank = rank<<2 | ((x^y)&bit)/bit<<1 | (y&bit)/bit
	}
	return rank
}

// samples is the number of points at which coverage tests each side of a cell.
const samples = 8

// coverage is the paper under one tile. It wraps round, as the tile repeats.
type coverage struct {
	footprint [][2]int // the samples that the dot of cell 0, 0 covers
	inked     [tile * samples][tile * samples]bool
	count     int
}

func newCoverage(device Device) *coverage {
	c := &coverage{}
	reach := min(tile/2, 1+device.DotSize.In(max(device.Resolution.X, device.Resolution.Y))) * samples
	distance := func(sample, dpi int) float64 {
		return ((float64(sample)+0.5)/samples - 0.5) * float64(ppd.Inch) / float64(dpi)
	}
	radius := float64(device.DotSize) / 2
	for y := -reach; y < reach; y++ {
		for x := -reach; x < reach; x++ {
			covered := min(x, y) >= 0 && max(x, y) < samples // A laser's pel fills its cell.
			if radius > 0 {
				dx, dy := distance(x, device.Resolution.X), distance(y, device.Resolution.Y)
				covered = dx*dx+dy*dy <= radius*radius
			}
			if covered {
				c.footprint = append(c.footprint, [2]int{x, y})
			}
		}
	}
	return c
}

// ink adds a dot and returns the share of the paper that is now covered.
func (c *coverage) ink(x, y int) float64 {
	const side = tile * samples
	for _, offset := range c.footprint {
		sample := &c.inked[(y*samples+offset[1]+side)%side][(x*samples+offset[0]+side)%side]
		if !*sample {
			*sample = true
			c.count++
		}
	}
	return float64(c.count) / (side * side)
}
