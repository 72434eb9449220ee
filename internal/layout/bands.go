package layout

import (
	"slices"

	"pinfeed/internal/raster"
	"pinfeed/ppd"
)

const (
	// narrowestGap is wider than a space between words, and grows with the height of the line up to widestSpace.
	narrowestGap ppd.Points = 14
	widestSpace  ppd.Points = 36

	shortestUpright ppd.Points = 24
	// thinInk is the most height of an accent, an underline, a dash or a leader's dots.
	thinInk ppd.Points = 3.5
	// A leader has so many marks in so great a length. Its ends stay, in case one is a minus sign or a point.
	fewestLeaderMarks            = 10
	shortestLeader    ppd.Points = 60
	leaderEnd         ppd.Points = 9
)

// band is a line of text, a rule, or the rows between them that only upright rules cross.
type band struct {
	rows     run
	segments []segment // never none
	keptGap  int       // the least that stays of each gap, in pixels
}

// segment is the columns of a band between two gaps. In a gap every column
// is like the one before it: blank, or crossed by a rule or a tint.
type segment struct {
	run
	id int
}

// upright is a long vertical edge, such as the side of a frame.
type upright struct {
	x    int
	rows run
}

func findUprights(edges Map, rows run) (uprights []upright) {
	shortest := edges.pixelsDown(shortestUpright)
	for y := rows.from; y < rows.to; y++ {
		for x := range raster.Inked(edges.Row(y)) {
			if y > rows.from && edges.At(x, y-1) {
				continue
			}
			end := y + 1
			for end < rows.to && edges.At(x, end) {
				end++
			}
			if end-y >= shortest {
				uprights = append(uprights, upright{x, run{y, end}})
			}
		}
	}
	return uprights
}

// findBands parts the rows wherever there is nothing, or nothing but uprights.
func findBands(edges Map, rows run, uprights []upright) (bands []band) {
	crossing := make([]int, rows.length())
	for _, u := range uprights {
		for y := u.rows.from; y < u.rows.to; y++ {
			crossing[y-rows.from]++
		}
	}
	var lines []run
	for y := rows.from; y < rows.to; y++ {
		if raster.Count(edges.Row(y)) > crossing[y-rows.from] {
			lines = addRow(lines, y)
		}
	}
	add := func(rows run) {
		if b := newBand(edges, rows); len(b.segments) > 0 {
			bands = append(bands, b)
		}
	}
	done := rows.from
	for _, line := range joinAccents(edges, lines) {
		add(run{done, line.from})
		add(line)
		done = line.to
	}
	add(run{done, rows.to})
	return bands
}

// joinAccents keeps accents and underlines with their letters.
func joinAccents(edges Map, lines []run) (joined []run) {
	const near ppd.Points = 2
	thin := edges.pixelsDown(thinInk)
	for i, line := range lines {
		if n := len(joined); n > 0 && line.from-joined[n-1].to <= edges.pixelsDown(near) && min(line.length(), lines[i-1].length()) <= thin {
			joined[n-1].to = line.to
		} else {
			joined = append(joined, line)
		}
	}
	return joined
}

func newBand(edges Map, rows run) band {
	gap := edges.pixelsAcross(min(max(narrowestGap, edges.y(rows.length())), widestSpace))
	b := band{rows: rows, keptGap: gap * 2 / 3}
	for _, x := range withoutLeaders(edges, rows, slices.Collect(raster.Inked(edges.columns(rows.from, rows.to)))) {
		if n := len(b.segments); n > 0 && x-b.segments[n-1].to < gap {
			b.segments[n-1].to = x + 1
		} else {
			b.segments = append(b.segments, segment{run: run{x, x + 1}})
		}
	}
	return b
}

// withoutLeaders drops the columns in the middle of a dashed rule or a row of dots, which may be cut like a solid rule.
func withoutLeaders(edges Map, rows run, columns []int) (kept []int) {
	isThin := func(x int) bool {
		top, bottom := rows.from, rows.to
		for !edges.At(x, top) {
			top++
		}
		for !edges.At(x, bottom-1) {
			bottom--
		}
		return bottom-top <= edges.pixelsDown(thinInk)
	}
	end := edges.pixelsAcross(leaderEnd)
	for len(columns) > 0 {
		count := 0
		for count < len(columns) && isThin(columns[count]) && (count == 0 || columns[count]-columns[count-1] < edges.pixelsAcross(narrowestGap)) {
			count++
		}
		count = max(count, 1)
		first, last := columns[0], columns[count-1]
		isLeader := count >= 2*fewestLeaderMarks && last-first >= edges.pixelsAcross(shortestLeader)
		for _, x := range columns[:count] {
			if !isLeader || x-first <= end || last-x <= end {
				kept = append(kept, x)
			}
		}
		columns = columns[count:]
	}
	return kept
}
