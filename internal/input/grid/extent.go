package grid

// columnGap is the fewest blanks that set columns apart. Prose may have two after a full stop.
const columnGap = 3

// extent measures a text as it is typed, before any line is wrapped.
type extent struct {
	longestLine    int // in columns
	longestTabular int // likewise, of the lines that have a gap between columns
	longestPage    int // in rows, down to the last one with ink

	length  int // of the open line
	tabular bool
}

// mark notes ink in a column of the open line.
func (e *extent) mark(column int) {
	if e.length > 0 && column >= e.length+columnGap {
		e.tabular = true
	}
	e.length = max(e.length, column+1)
}

func (e *extent) endLine(row int) {
	if e.length > 0 {
		e.longestLine, e.longestPage = max(e.longestLine, e.length), max(e.longestPage, row+1)
	}
	if e.tabular {
		e.longestTabular = max(e.longestTabular, e.length)
	}
	e.length, e.tabular = 0, false
}
