package pcos

import "math/bits"

// step is the best way to print a field from one row down.
type step struct {
	height int // of the band that starts at the row
	cost   int // of that band and all below it
}

// Costs are in bytes. A pass also costs the time to return the head, so bytes
// are not saved at the price of many more passes.
const (
	feedCost = 3
	passCost = passOverhead + 128
)

// planBands finds the cheapest bands for the window, working up from the bottom.
// A band of up to seven rows leaves the bottom wire idle and so cannot hold ENQ;
// one of eight may need a second pass.
func (w *GraphicsWriter) planBands() {
	clear(w.plan[w.used:][:2*Wires])
	for y := w.used - 1; y >= 0; y-- {
		if w.window[y].length == 0 {
			w.plan[y] = step{cost: w.plan[y+w.fields].cost}
			continue
		}
		var best step
		length := 0
		for height := 1; height <= Wires; height++ {
			length = max(length, w.window[y+(height-1)*w.fields].length)
			cost := feedCost + passCost + length + w.plan[y+height*w.fields].cost
			if height == Wires && cost < best.cost {
				cost += w.secondPassCost(y)
			}
			if height == 1 || cost < best.cost {
				best = step{height, cost}
			}
		}
		w.plan[y] = best
	}
}

// secondPassCost prices the columns that spell ENQ, 00000101, in a full band
// from row y. Those that spell IPCL are too rare to plan for.
func (w *GraphicsWriter) secondPassCost(y int) int {
	for i := rowWords - 1; i >= 0; i-- {
		wire := func(n int) uint64 { return w.window[y+n*w.fields].words[i] }
		if found := wire(7) & wire(5) &^ wire(6); found != 0 {
			if found &^= wire(0) | wire(1) | wire(2) | wire(3) | wire(4); found != 0 {
				return passCost + (i+1)*wordSize - bits.TrailingZeros64(found)
			}
		}
	}
	return 0
}
