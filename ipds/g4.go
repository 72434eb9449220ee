package ipds

import (
	"image"
	"math/bits"
	"slices"
)

// g4Encoder compresses as ITU-T T.6 has it: https://www.itu.int/rec/T-REC-T.6.
// It works on lists of the places where a row changes colour, so its time goes
// with the number of edges and not of pels. Ink is black.
type g4Encoder struct {
	out           bitWriter
	row, rowAbove []int32
}

// encode compresses area, to the left and right of which there must be no ink.
// It gives up when the result passes limit bytes.
func (g *g4Encoder) encode(pels *pelMatrix, area image.Rectangle, limit int) (data []byte, ok bool) {
	g.out.reset()
	g.rowAbove = listChanges(g.rowAbove, nil, 0, int32(area.Dx()))
	from, to := wordsOf(area)
	for y := area.Min.Y; y < area.Max.Y; y++ {
		g.row = listChanges(g.row, pels.row(y)[from:to], int32(from*wordSize-area.Min.X), int32(area.Dx()))
		g.encodeRow(int32(area.Dx()))
		if len(g.out.bytes) > limit {
			return nil, false
		}
		g.row, g.rowAbove = g.rowAbove, g.row
	}
	g.put(endOfLine) // Two of them end the block.
	g.put(endOfLine)
	return g.out.finish(), true
}

// listChanges lists the pels that differ from the one before, counting the
// first of words as x. Even entries start black runs. The list ends in enough
// changes at width that no search runs off it.
func listChanges(list []int32, words []uint64, x, width int32) []int32 {
	const sentinels = 3
	list = slices.Grow(list[:0], int(width)+1+sentinels)
	list = list[:cap(list)]
	count := 0
	var before uint64
	for _, word := range words {
		if edges := word ^ (word>>1 | before<<63); edges != 0 {
			// Taking the lowest bit is the quickest, so each word's entries go in backwards.
			count += bits.OnesCount64(edges)
			for i := count - 1; edges != 0; i, edges = i-1, edges&(edges-1) {
				list[i] = x + int32(wordSize-1-bits.TrailingZeros64(edges))
			}
		}
		before = word
		x += wordSize
	}
	return append(list[:count], width, width, width)
}

// encodeRow names the changing elements a0, a1, a2, b1 and b2 as T.6 section 2.2.2 does.
func (g *g4Encoder) encodeRow(width int32) {
	row, above := g.row, g.rowAbove
	a, b := 0, 0 // the entries of a1 and of the first change above that lies beyond a0
	for a0 := int32(-1); a0 < width; {
		for above[b] <= a0 {
			b++
		}
		opposite := b + (a^b)&1
		a1, b1 := row[a], above[opposite]
		switch b2 := above[opposite+1]; {
		case b2 < a1:
			g.put(passMode)
			a0 = b2
		case uint32(a1-b1+3) <= 6:
			g.put(verticalModes[a1-b1+3])
			a0, a = a1, a+1
		default:
			a2 := row[a+1]
			g.put(horizontalMode)
			g.putRun(&runCodes[a&1], a1-max(a0, 0))
			g.putRun(&runCodes[^a&1], a2-a1)
			a0, a = a2, a+2
		}
	}
}

func (g *g4Encoder) putRun(table *runTable, length int32) {
	for length >= terminatingRuns {
		multiples := min(length/terminatingRuns, int32(len(table.makeUp)+len(longMakeUp)))
		if index := int(multiples - 1); index < len(table.makeUp) {
			g.put(table.makeUp[index])
		} else {
			g.put(longMakeUp[index-len(table.makeUp)])
		}
		length -= multiples * terminatingRuns
	}
	g.put(table.terminating[length])
}

func (g *g4Encoder) put(word codeWord) {
	g.out.write(uint64(word.value)<<((wordSize-word.length)%wordSize), uint(word.length))
}
