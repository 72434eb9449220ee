package inputtest

import (
	"runtime"
	"strings"
	"testing"
	"unicode"

	"pinfeed/internal/page"
	"pinfeed/internal/ticket/tickettest"
	"pinfeed/ppd"
)

// NeedsInkOnPaper fails unless all text and pictures lie where the printer reaches, and no control is among them.
func (r Result) NeedsInkOnPaper(tb testing.TB) {
	tb.Helper()
	for _, p := range r.Pages {
		reach := p.Paper.Printable().Grow(0.5)
		for _, run := range p.Texts {
			if !reach.Holds(page.Size{Width: run.Advance * ppd.Points(len(run.Cells))}.Rect().Move(run.At.X, run.At.Y)) {
				tb.Fatalf("text is off the paper %+v: %+v", p.Paper, run)
			}
			for _, c := range run.Cells {
				if c.Rune != 0 && unicode.IsControl(c.Rune) {
					tb.Fatalf("%U reached the paper", c.Rune)
				}
			}
		}
		for _, picture := range p.Pictures {
			// A row of dots that begins on the paper may end past it.
			if size := picture.Size(); !reach.Grow(1).Holds(size.Rect().Move(picture.At.X, picture.At.Y)) {
				tb.Fatalf("a picture of %+v at %+v is off the paper %+v", size, picture.At, p.Paper)
			}
		}
	}
}

// NeedsFlatMemory reads a page 10,000 times over, and fails if more memory is held at the end than early on.
func NeedsFlatMemory(tb testing.TB, read Reader, model, options, onePage string) {
	tb.Helper()
	const early, pages, allowed = 100, 10_000, 128 << 10
	job, _ := tickettest.New(tb, model, options)
	var held []uint64
	count := 0
	err := read(tb.Context(), Buffer(strings.NewReader(strings.Repeat(onePage, pages))), job, func(*page.Page) error {
		if count++; count == early || count == pages-early {
			var stats runtime.MemStats
			runtime.GC()
			runtime.ReadMemStats(&stats)
			held = append(held, stats.HeapAlloc)
		}
		return nil
	})
	if err != nil || count != pages || held[1] > held[0]+allowed {
		tb.Errorf("%d pages with %v bytes held, error %v", count, held, err)
	}
}
