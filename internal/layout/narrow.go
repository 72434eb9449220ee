package layout

import (
	"cmp"
	"math"
	"slices"

	"pinfeed/internal/page"
	"pinfeed/ppd"
)

// alignTolerance is how far the ink of aligned words differs, for the shapes of their letters.
const alignTolerance ppd.Points = 2.5

// narrowing is a page as bands of segments, in which gaps can be closed. The segments
// of one column, or of one upright rule, form a group that moves as one.
type narrowing struct {
	edges  Map
	bands  []band
	extent run // of all segments, across

	// groups is a forest: each segment points to another of its group, and the root to itself.
	groups []int
}

func findGaps(edges Map, rows run) narrowing {
	n := narrowing{edges: edges, extent: run{edges.Width, 0}}
	uprights := findUprights(edges, rows)
	n.bands = findBands(edges, rows, uprights)
	var all []segment
	for _, b := range n.bands {
		for i := range b.segments {
			s := &b.segments[i]
			s.id, n.groups = len(all), append(n.groups, len(all))
			n.extent = run{min(n.extent.from, s.from), max(n.extent.to, s.to)}
			all = append(all, *s)
		}
	}
	n.joinColumns(all)
	for _, upright := range uprights {
		n.joinAlong(upright)
	}
	return n
}

func (n narrowing) left() ppd.Points  { return n.edges.x(n.extent.from) }
func (n narrowing) right() ppd.Points { return n.edges.x(n.extent.to) }

func (n narrowing) group(id int) int {
	for n.groups[id] != id {
		n.groups[id] = n.groups[n.groups[id]]
		id = n.groups[id]
	}
	return id
}

func (n narrowing) join(a, b int) { n.groups[n.group(a)] = n.group(b) }

// joinColumns puts each segment with those that share its left, its right or its middle, whichever are most.
func (n narrowing) joinColumns(all []segment) {
	tolerance := 2 * n.edges.pixelsAcross(alignTolerance) // The keys are doubled, for the middle's sake.
	best := make([][]segment, len(all))
	for _, key := range []func(segment) int{
		func(s segment) int { return 2 * s.from }, func(s segment) int { return 2 * s.to }, func(s segment) int { return s.from + s.to },
	} {
		sorted := slices.SortedStableFunc(slices.Values(all), func(a, b segment) int { return cmp.Compare(key(a), key(b)) })
		for len(sorted) > 0 {
			count := 1
			for count < len(sorted) && key(sorted[count])-key(sorted[0]) <= tolerance {
				count++
			}
			for _, s := range sorted[:count] {
				if count > len(best[s.id]) {
					best[s.id] = sorted[:count]
				}
			}
			sorted = sorted[count:]
		}
	}
	leaders := map[*segment]int{}
	for id, column := range best {
		if leader, found := leaders[&column[0]]; found {
			n.join(id, leader)
		} else {
			leaders[&column[0]] = id
		}
	}
}

func (n narrowing) joinAlong(u upright) {
	first := -1
	for _, b := range n.bands {
		if b.rows.to <= u.rows.from || b.rows.from >= u.rows.to {
			continue
		}
		for _, s := range b.segments {
			switch {
			case u.x < s.from || u.x >= s.to:
			case first < 0:
				first = s.id
			default:
				n.join(first, s.id)
			}
		}
	}
}

// settle lowers how far each group moves left, until no gap is closed too far and none is widened.
func (n narrowing) settle(moves []int) {
	for changed := true; changed; {
		changed = false
		lower := func(id, most int) {
			if group := n.group(id); moves[group] > most {
				moves[group], changed = most, true
			}
		}
		for _, b := range n.bands {
			lower(b.segments[0].id, b.segments[0].from-n.extent.from)
			for i, s := range b.segments[1:] {
				before := b.segments[i]
				lower(s.id, moves[n.group(before.id)]+s.from-before.to-b.keptGap)
				lower(before.id, moves[n.group(s.id)])
			}
		}
	}
}

// raise is the converse: it returns how far each group must move for the whole to be narrower by closed.
func (n narrowing) raise(closed int) []int {
	moves := make([]int, len(n.groups))
	for changed := true; changed; {
		changed = false
		lift := func(id, least int) {
			if group := n.group(id); moves[group] < least {
				moves[group], changed = least, true
			}
		}
		for _, b := range n.bands {
			last := b.segments[len(b.segments)-1]
			lift(last.id, closed-(n.extent.to-last.to))
			for i, s := range b.segments[1:] {
				before := b.segments[i]
				lift(before.id, moves[n.group(s.id)]-(s.from-before.to-b.keptGap))
				lift(s.id, moves[n.group(before.id)])
			}
		}
	}
	return moves
}

// most returns by how much the page can be narrowed.
func (n narrowing) most() ppd.Points {
	moves := slices.Repeat([]int{n.extent.length()}, len(n.groups))
	n.settle(moves)
	most := max(0, n.extent.length())
	for _, b := range n.bands {
		last := b.segments[len(b.segments)-1]
		most = min(most, moves[n.group(last.id)]+n.extent.to-last.to)
	}
	return n.edges.x(most)
}

// close returns the page as strips that make it narrower by a width, which is at most most.
// Each group keeps the ratio of the room on its two sides, so left, right and centred stay so.
func (n narrowing) close(width ppd.Points) (strips []Piece) {
	closed := int(math.Ceil(float64(width/n.edges.x(1)) - 1e-6))
	extents := slices.Repeat([]run{{n.extent.to, n.extent.from}}, len(n.groups))
	for _, b := range n.bands {
		for _, s := range b.segments {
			e := &extents[n.group(s.id)]
			*e = run{min(e.from, s.from), max(e.to, s.to)}
		}
	}
	moves := n.raise(closed)
	for group, e := range extents {
		before, after := e.from-n.extent.from, n.extent.to-e.to
		moves[group] = max(moves[group], closed*before/max(1, before+after))
	}
	n.settle(moves)

	for i, b := range n.bands {
		area := page.Rect{Top: n.edges.y(b.rows.from) - 2*spread, Bottom: n.edges.y(b.rows.to) + 2*spread}
		if i > 0 {
			area.Top = max(area.Top, n.edges.y(b.rows.from+n.bands[i-1].rows.to)/2)
		}
		if i+1 < len(n.bands) {
			area.Bottom = min(area.Bottom, n.edges.y(b.rows.to+n.bands[i+1].rows.from)/2)
		}
		for j, s := range b.segments {
			move, end := moves[n.group(s.id)], s.to
			if j+1 < len(b.segments) { // A strip takes along what is left of the gap, and so of any rule across it.
				next := b.segments[j+1]
				end = next.from - (moves[n.group(next.id)] - move) - n.edges.pixelsAcross(2*spread)
			}
			area.Left, area.Right = n.edges.x(s.from)-3*spread, n.edges.x(end)+spread
			if j+1 == len(b.segments) {
				area.Right += 2 * spread
			}
			strips = append(strips, Piece{From: area, Shift: page.Point{X: -n.edges.x(move)}})
		}
	}
	return strips
}
