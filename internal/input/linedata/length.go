package linedata

import "slices"

// The lengths of record that are tried.
const shortestFixed, longestFixed = 30, 400

// customary holds the lengths of cards and of print lines, with a control byte and without.
var customary = []int{133, 132, 121, 120, 81, 80}

// edge is where a gap of two blanks or more meets print.
type edge uint8

const (
	noEdge edge = iota
	gapStarts
	gapEnds
)

// findLength returns the length of a file's fixed records, or 0 if it is not clear.
// At the true length, the columns of one record stand under those of the last.
func (f format) findLength(s sample) int {
	const enough, nearlyAsGood, manyRecords = 0.3, 0.85, 8
	fewest := 2
	if f.control == noControl && !f.ebcdic { // It may well be one line of text.
		fewest = 5
	}
	edges := f.edges(s.bytes)
	scores := map[int]float64{}
	var best int
	for length := shortestFixed; length <= min(longestFixed, len(s.bytes)/fewest); length++ {
		cutShort := s.whole && len(s.bytes)%length != 0
		if cutShort && len(s.bytes) < manyRecords*length || !f.controlsFit(s.bytes, length) {
			continue
		}
		if f.control == machine { // Text does not look like its codes.
			return length
		}
		scores[length] = alignment(edges, length)
		switch {
		case cutShort:
			scores[length] *= 0.6
		case slices.Contains(customary, length): // Evenly spaced columns align at many lengths.
			scores[length] *= 1.2
		}
		if scores[length] > scores[best] {
			best = length
		}
	}
	if scores[best] < enough {
		best = 0
	}
	// Records that alternate between two layouts align best at twice their length.
	for _, length := range customary {
		if _, fits := scores[length]; fits && best%length == 0 && f.padded(s, length) {
			return length
		}
	}
	for length := shortestFixed; length < best; length++ {
		if best%length == 0 && scores[length] >= nearlyAsGood*scores[best] {
			return length
		}
	}
	return best
}

func (f format) blank() byte {
	if f.ebcdic {
		return ebcdicSpace
	}
	return ' '
}

func (f format) edges(data []byte) []edge {
	edges := make([]edge, len(data))
	blank := func(i int) bool { return i < 0 || i >= len(data) || data[i] == f.blank() }
	for i := range data {
		switch {
		case blank(i):
		case blank(i-1) && blank(i-2):
			edges[i] = gapEnds
		case blank(i+1) && blank(i+2):
			edges[i] = gapStarts
		}
	}
	return edges
}

// alignment returns the share of the edges that have their like one record further on.
func alignment(edges []edge, length int) float64 {
	all, matched := 1, 0 // One more keeps a lone match from being proof.
	for i, e := range edges[:len(edges)-length] {
		if e != noEdge {
			if all++; edges[i+length] == e {
				matched++
			}
		}
	}
	return float64(matched) / float64(all)
}

// controlsFit reports whether nearly all records of some length would begin with a control.
func (f format) controlsFit(data []byte, length int) bool {
	strangers := 0
	for i := 0; i < len(data); i += length {
		if !f.isControl(data[i]) {
			strangers++
		}
	}
	return 10*strangers <= len(data)/length
}

// padded reports whether the file is whole records of some length, nearly all of which end in blanks.
func (f format) padded(s sample, length int) bool {
	full := 0
	for end := length; end <= len(s.bytes); end += length {
		if s.bytes[end-1] != f.blank() || s.bytes[end-2] != f.blank() {
			full++
		}
	}
	return (!s.whole || len(s.bytes)%length == 0) && 10*full <= len(s.bytes)/length
}
