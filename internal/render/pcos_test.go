package render

import (
	"image"
	"math"
	"strings"
	"testing"

	"pinfeed/internal/mark"
	"pinfeed/internal/page"
	"pinfeed/internal/sim/pcossim"
	"pinfeed/ppd"
)

func TestADocumentsOwnCutsAndDrawers(t *testing.T) {
	one := []page.Drawer{1}
	sale, kick := page.Page{End: page.Cut, OpenAfter: one}, page.Page{OpenBefore: one}
	for _, c := range []struct {
		name, options string
		copies        int
		pages         []page.Page
		cuts, pulses  int
	}{
		{"two sales", "", 1, []page.Page{sale, sale}, 2, 2},
		{"the queue cuts too", "Cut=Page", 1, []page.Page{sale}, 1, 1},
		{"the queue does not cut", "Cut=None", 1, []page.Page{sale}, 1, 1},
		{"there is no knife", "HasCutter=False", 1, []page.Page{sale}, 0, 1},
		{"the queue opens first", "CashDrawer=Before1", 1, []page.Page{sale, sale}, 2, 2},
		{"the queue opens last", "CashDrawer=After1", 1, []page.Page{sale}, 1, 1},
		{"a copy", "", 2, []page.Page{sale}, 2, 1},
		{"no sale", "TrimBlank=None", 1, []page.Page{kick}, 0, 1},
		{"no sale, by the queue", "CashDrawer=After1 Cut=Page", 1, []page.Page{{}}, 0, 1},
		{"no sale after a sale", "", 1, []page.Page{sale, kick}, 1, 2},
	} {
		tr := newTrial(t, receiptModel, c.options)
		tr.Order.Copies = c.copies
		for _, p := range c.pages {
			if p.Paper = tr.paper; p.End == page.Cut {
				p.Texts = tr.lines("sale").Texts
			}
			tr.must(tr.Print(&p))
		}
		stats := tr.print().result().Stats
		if stats.Cuts != c.cuts || stats.DrawerPulses != [2]int{c.pulses, 0} {
			t.Errorf("%s: %d cuts and pulses %v", c.name, stats.Cuts, stats.DrawerPulses)
		}
		if fed := strings.Contains(tr.spelled(), "\x1bJ"); fed != (c.pages[0].End == page.Cut) {
			t.Errorf("%s: sent %q", c.name, tr.spelled())
		}
	}
}

func TestHowPagesFollowEachOtherOnARoll(t *testing.T) {
	for _, c := range []struct {
		name, options string
		end           page.End
		margin, gap   ppd.Points
		first, second ppd.Points // the tops of the two pages' lines
	}{
		{"trimmed", "", page.Break, 0, 0, 0, 12},
		{"with a gap", "", page.Break, 0, 20, 0, 32},
		{"with a margin", "VerticalOffset=6", page.Break, 12, 0, 18, 48},
		{"one piece", "VerticalOffset=6", page.Full, 12, 0, 18, 18 + 60 - 12},
		{"only the bottom trimmed", "TrimBlank=Bottom", page.Break, 0, 0, 24, 60},
		{"whole", "TrimBlank=None PageSize=Custom.2.8x2in", page.Full, 0, 0, 24, 168},
	} {
		tr := newTrial(t, receiptModel, c.options)
		p := tr.lines("", "", "x")
		p.End, p.TopMargin, p.Gap, p.Extent = c.end, c.margin, c.gap, 60
		lines := tr.print(p, p).sheets()[0].Lines()
		for i, want := range []ppd.Points{c.first, c.second} {
			if top := float64(lines[i].Baseline)*72 - pcossim.Leader.Inches()*72 - 7; math.Abs(top-float64(want)) > 1e-6 {
				t.Errorf("%s: page %d has its line at %.2f pt, not %v", c.name, i+1, top, want)
			}
		}
	}
}

func TestEachPageNeedsOnlyTheSetUp(t *testing.T) {
	for _, first := range []string{"text", "picture"} {
		tr := newTrial(t, receiptModel, "Cut=Page")
		styled, opening := tr.lines("narrow", "wide"), tr.lines("opening")
		styled.Texts[0].Advance = 3
		styled.Texts[1].Advance, styled.Texts[1].Wide, styled.Texts[1].Cells = 12, 2, cells("wide", page.Italic|page.Bold)
		if first == "picture" {
			opening = tr.dots(image.Pt(1, 1))
		}
		whole := tr.print(opening, styled, tr.lines("plain é")).sheets()
		setUp, body, _ := strings.Cut(tr.sent.String(), string(mark.Body.PcOS()))
		for i, commands := range strings.Split(body, string(mark.PageEnd.PcOS()))[:3] {
			tr.sent.Reset()
			tr.sent.WriteString(setUp + commands)
			for j, c := range tr.sheets()[0].Chars {
				if want := whole[i].Chars[j]; c.Rune != want.Rune || c.Width != want.Width || c.Style != want.Style {
					t.Fatalf("after a %s, page %d alone has %+v for %+v", first, i+1, c, want)
				}
			}
		}
		if c := whole[2].Chars[0]; c.Style != 0 || c.Width != 1.0/15 {
			t.Errorf("after a %s, the last page has %+v", first, c)
		}
	}
}

func TestBothDrawersOpen(t *testing.T) {
	for choice, want := range map[string]string{"BeforeBoth": "<body>\x1bx\x01\x1bx\x02", "AfterBoth": "\x1bv\x1bx\x01\x1bx\x02<end>"} {
		tr := newTrial(t, "ithaca-150", "CashDrawer="+choice)
		if pulses := tr.print(tr.lines("a"), tr.lines("b")).result().Stats.DrawerPulses; pulses != [2]int{1, 1} || !strings.Contains(tr.spelled(), want) {
			t.Errorf("%s: pulses %v in %q", choice, pulses, tr.spelled())
		}
	}
}

func TestIPCLIsTurnedOnAgainForAnotherBackend(t *testing.T) {
	tr := newTrial(t, receiptModel, "")
	tr.OtherBackend = true
	printer := pcossim.New(pcossim.Config{})
	defer printer.Close()
	if printer.Print(tr.print(tr.lines("x")).sent.Bytes()); !printer.State().IPCL || len(printer.Violations()) > 0 {
		t.Errorf("sent %q, with violations %q", tr.spelled(), printer.Violations())
	}
}
