// Package inputtest runs a reader for a test, and shows its pages as text.
package inputtest

import (
	"bufio"
	"context"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"pinfeed/internal/input/grid"
	"pinfeed/internal/page"
	"pinfeed/internal/ticket"
	"pinfeed/internal/ticket/tickettest"
)

// Reader is what each kind of input has.
type Reader func(context.Context, *bufio.Reader, *ticket.Ticket, page.Sink) error

// OnJobPaper gives a reader that needs its paper the one that the job chooses.
func OnJobPaper(readOn func(context.Context, *bufio.Reader, *ticket.Ticket, page.Paper, page.Sink) error) Reader {
	return func(ctx context.Context, in *bufio.Reader, job *ticket.Ticket, sink page.Sink) error {
		paper, err := grid.Paper(job)
		if err != nil {
			return err
		}
		return readOn(ctx, in, job, paper, sink)
	}
}

// Result is what a reader made of a file.
type Result struct {
	*tickettest.Log
	Pages   []page.Page
	Err     error
	LeftOut string // names the characters that have no place on paper
}

const bufferSize = 1 << 20

// Buffer returns a file as a reader gets it.
func Buffer(file io.Reader) *bufio.Reader { return bufio.NewReaderSize(file, bufferSize) }

// Try reads a file on a new queue of a model.
func Try(tb testing.TB, read Reader, model, options, file string) Result {
	tb.Helper()
	job, log := tickettest.New(tb, model, options)
	result := Result{Log: log}
	// A buffer that holds all of a small file does as well as a large one, and fuzzing is quicker for it.
	in := bufio.NewReaderSize(strings.NewReader(file), min(bufferSize, len(file)+1))
	result.Err = read(tb.Context(), in, job, func(p *page.Page) error {
		result.Pages = append(result.Pages, clone(tb, *p))
		return nil
	})
	result.LeftOut = job.Unprintable.String()
	return result
}

// Read is Try for a file that must print.
func Read(tb testing.TB, read Reader, model, options, file string) Result {
	tb.Helper()
	result := Try(tb, read, model, options, file)
	if result.Err != nil {
		tb.Fatal(result.Err)
	}
	return result
}

// clone copies a page out of the reader's memory.
func clone(tb testing.TB, p page.Page) page.Page {
	p.Texts, p.Rules, p.Pictures = slices.Clone(p.Texts), slices.Clone(p.Rules), slices.Clone(p.Pictures)
	for i := range p.Texts {
		p.Texts[i].Cells = slices.Clone(p.Texts[i].Cells)
	}
	for i, picture := range p.Pictures {
		var rows [][]byte
		for range picture.Height {
			row, err := picture.NextRow()
			if err != nil {
				tb.Fatal(err)
			}
			rows = append(rows, slices.Clone(row))
		}
		p.Pictures[i].NextRow = func() (row []byte, _ error) {
			row, rows = rows[0], rows[1:]
			return row, nil
		}
	}
	return p
}

// Text shows the pages row by row, with form feeds between them and "~" before an overprint.
// It is meant for pages with one run to a row.
func (r Result) Text() string {
	var shown strings.Builder
	for i, p := range r.Pages {
		if i > 0 {
			shown.WriteByte('\f')
		}
		last := 0
		for j, run := range p.Texts {
			row := int(math.Round(float64((run.At.Y - p.TopMargin) / run.Spacing)))
			if row <= last && j > 0 {
				shown.WriteByte('~')
			}
			shown.WriteString(strings.Repeat("\n", max(0, row-last)) + Styled(run.Cells))
			last = row
		}
	}
	return shown.String()
}

// Styled shows cells with *bold*, _underlined_ and /italic/ around each that has those styles.
func Styled(cells []page.Cell) string {
	var shown strings.Builder
	for _, cell := range cells {
		s := string(max(cell.Rune, ' '))
		for i, style := range []page.Style{page.Bold, page.Underline, page.Italic} {
			if mark := "*_/"[i : i+1]; cell.Style&style != 0 {
				s = mark + s + mark
			}
		}
		shown.WriteString(s)
	}
	return shown.String()
}

// Warned reports whether there is just one warning and it has the given words, or none if they are empty.
func (r Result) Warned(words string) bool {
	if words == "" {
		return len(r.Warnings) == 0 && r.LeftOut == ""
	}
	return len(r.Warnings) == 1 && strings.Contains(r.Warnings[0], words)
}
