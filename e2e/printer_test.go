package e2e

import (
	"slices"
	"strings"
	"testing"

	"pinfeed/internal/sim/fault"
	"pinfeed/internal/sim/paper"
	"pinfeed/internal/testbed"
	"pinfeed/internal/testbed/sample"
)

// printer is a simulated printer with its queue. When the test ends, anything
// that it was sent which a real printer might reject is a failure.
type printer struct {
	*testbed.Printer
	testbed.Queue
	t *testing.T

	allowViolations bool
}

// startPrinter starts a cupsd, and a printer of any model with planned faults.
func startPrinter(t *testing.T, model string, faults ...fault.Fault) *printer {
	t.Helper()
	return addPrinter(t, testbed.Start(t, testbed.Options{}), testbed.StartPrinter(t, model, faults...))
}

// addPrinter gives a simulated printer a queue, with options in its device URI.
// The queue is named after the model, and numbered from the second on.
func addPrinter(t *testing.T, server *testbed.Server, simulated *testbed.Printer, uriOptions ...string) *printer {
	t.Helper()
	server = server.For(t)
	queue := server.AddQueue(server.UnusedName(simulated.Model), simulated.URI(uriOptions...), simulated.Model)
	p := &printer{Printer: simulated, Queue: queue, t: t}
	t.Cleanup(func() {
		if violations := p.Violations(); len(violations) > 0 && !p.allowViolations {
			t.Errorf("%s was sent what a real printer might reject:\n%s", p.Name, strings.Join(violations, "\n"))
		}
	})
	return p
}

// numbered is a document of numbered pages that suits the printer's default paper.
func (p *printer) numbered(pages int) []byte {
	if p.PcOS != nil {
		return sample.Numbered(pages, sample.Inches(2.4, 1.5))
	}
	return sample.Numbered(pages, sample.Letter)
}

// pageNumbers reads the numbers of the unspoiled sheets. Print receipts with
// Cut=Page, so that each page is a sheet.
func (p *printer) pageNumbers() []int {
	var numbers []int
	for _, sheet := range paper.Whole(p.Sheets()) {
		numbers = append(numbers, sample.ReadNumber(sheet.Width, sheet.Height, sheet.At))
	}
	return numbers
}

func (p *printer) wantPages(want ...int) {
	p.t.Helper()
	if got := p.pageNumbers(); !slices.Equal(got, want) {
		p.t.Errorf("%s printed pages %v, want %v", p.Name, got, want)
	}
}
