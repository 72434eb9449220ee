package escp

import "pinfeed/internal/page"

const (
	// mostCells bounds a form's memory. It is 22 in of the smallest print, struck twice.
	mostCells = 1 << 17

	// nearRuns is how many runs back a character looks for one that it strikes over.
	nearRuns = 32
)

// run is characters of one size that follow each other on a line.
type run struct {
	x, y             ticks
	advance, spacing ticks
	wide, tall       uint8
	from, to         int // in the sheet's cells
}

func (r run) end() ticks { return r.x + ticks(r.to-r.from)*r.advance }

func (r run) height() ticks { return characterHeight * ticks(r.tall) }

// columnOf returns the column of r in which another run starts, if the two are in step.
func (r run) columnOf(other run) (int, bool) {
	inStep := r.y == other.y && r.advance == other.advance && r.wide == other.wide && r.tall == other.tall &&
		other.x >= r.x && (other.x-r.x)%r.advance == 0
	return int((other.x - r.x) / r.advance), inStep
}

// sheet is what is printed on one form.
type sheet struct {
	form   ticks // its length
	runs   []run
	cells  []page.Cell
	lowest ticks // the top of the lowest run
	canvas canvas

	end page.End
	fed ticks // where the paper stood at the end
}

func (s *sheet) blank() bool { return len(s.runs) == 0 && !s.canvas.inked() }

// turnOver clears the sheet, but for the rows of images that lie past its end.
func (s *sheet) turnOver() {
	s.runs, s.cells, s.lowest = s.runs[:0], s.cells[:0], 0
	s.canvas.scroll(s.form)
}

// strike adds a character, and reports whether there was room. It may lengthen a run from open on.
func (s *sheet) strike(where run, cell page.Cell, open int) bool {
	if s.overstrike(where, cell) {
		return true
	}
	if len(s.cells) >= mostCells {
		return false
	}
	if last := len(s.runs) - 1; last >= open {
		r := &s.runs[last]
		if column, inStep := r.columnOf(where); inStep && r.from+column >= r.to {
			s.cells = append(append(s.cells, make([]page.Cell, r.from+column-r.to)...), cell)
			r.to = len(s.cells)
			return true
		}
	}
	where.from, where.to = len(s.cells), len(s.cells)+1
	s.runs, s.cells, s.lowest = append(s.runs, where), append(s.cells, cell), max(s.lowest, where.y)
	return true
}

// overstrike turns a character that is struck twice into bold, and one struck with "_" into underline.
func (s *sheet) overstrike(where run, cell page.Cell) bool {
	for i := len(s.runs) - 1; i >= max(0, len(s.runs)-nearRuns) && s.runs[i].y == where.y; i-- {
		r := s.runs[i]
		if where.x >= r.end() {
			continue
		}
		column, inStep := r.columnOf(where)
		if !inStep {
			continue
		}
		switch under := &s.cells[r.from+column]; {
		case under.Rune == 0:
			*under = cell
		case under.Rune == cell.Rune:
			under.Style |= cell.Style | page.Bold
		case cell.Rune == '_', cell.Rune == ' ':
			under.Style |= page.Underline
		case under.Rune == '_', under.Rune == ' ':
			*under = page.Cell{Rune: cell.Rune, Style: cell.Style | page.Underline}
		default:
			continue
		}
		return true
	}
	return false
}
