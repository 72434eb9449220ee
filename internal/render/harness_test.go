package render

import (
	"bytes"
	"context"
	"image"
	"math/rand/v2"
	"slices"
	"strings"

	"pinfeed/internal/mark"
	"pinfeed/internal/page"
	"pinfeed/internal/raster"
	"pinfeed/internal/render/rendertest"
	"pinfeed/internal/sim/paper"
	"pinfeed/internal/sim/pcossim"
	"pinfeed/internal/ticket"
	"pinfeed/internal/ticket/tickettest"
	"pinfeed/ipds"
	"pinfeed/pcos"
	"pinfeed/ppd"
)

const (
	serialModel  = "printronix-s828"
	laserModel   = "ipds-laser"
	receiptModel = "ithaca-90plus"
)

// trial is a job on a new queue, and what came of it.
type trial struct {
	*Stream
	*tickettest.Log
	t     rendertest.T
	job   *ticket.Ticket
	paper page.Paper
	sent  bytes.Buffer
}

func newTrial(t rendertest.T, model, options string) *trial {
	t.Helper()
	tr := &trial{t: t, Log: &tickettest.Log{}}
	var err error
	tr.job, err = ticket.New(ticket.Request{Model: model, Options: tickettest.Options(options)}, tr.Log)
	tr.must(err)
	size, err := tr.job.PageSize()
	tr.must(err)
	tr.paper, err = tr.job.Paper(size)
	tr.must(err)
	tr.Stream, err = NewStream(context.Background(), tr.job, &tr.sent)
	tr.must(err)
	return tr
}

func (tr *trial) must(err error) {
	tr.t.Helper()
	if err != nil {
		tr.t.Fatalf("%v", err)
	}
}

// print renders a whole document.
func (tr *trial) print(pages ...*page.Page) *trial {
	tr.t.Helper()
	defer tr.Close()
	for _, p := range pages {
		tr.must(tr.Print(p))
	}
	tr.must(tr.Finish())
	return tr
}

func (tr *trial) result() rendertest.Result {
	tr.t.Helper()
	return rendertest.Print(tr.t, tr.job, tr.sent.Bytes())
}

func (tr *trial) sheets() []paper.Sheet {
	tr.t.Helper()
	return tr.result().Sheets
}

// warned reports whether there is just one warning and it has the given words, or none if they are empty.
func (tr *trial) warned(words string) bool {
	if words == "" {
		return len(tr.Warnings) == 0
	}
	return len(tr.Warnings) == 1 && strings.Contains(tr.Warnings[0], words)
}

// commands names the stream's commands, which must all be whole.
func (tr *trial) commands() (names []string) {
	tr.t.Helper()
	if tr.job.Model.Language == ppd.PcOS {
		for rest := tr.sent.Bytes(); len(rest) > 0; {
			command := pcos.Split(rest)
			if command.Op == pcos.OpIncomplete || command.Op == pcos.OpUnknown {
				tr.t.Fatalf("%v: % X", command.Op, command.Bytes)
			}
			names, rest = append(names, command.Op.String()), rest[len(command.Bytes):]
		}
		return names
	}
	for reader := ipds.NewReader(bytes.NewReader(tr.sent.Bytes())); reader.Offset() < int64(tr.sent.Len()); {
		command, err := reader.Next()
		tr.must(err)
		names = append(names, command.String())
	}
	return names
}

// spelled shows a PcOS stream with its marks by name.
func (tr *trial) spelled() string {
	text := tr.sent.String()
	for _, m := range []mark.Mark{mark.Begin, mark.Body, mark.PageEnd, mark.End} {
		text = strings.ReplaceAll(text, string(m.PcOS()), "<"+m.String()+">")
	}
	return text
}

// picture is a page as long as a bitmap of the job's resolution.
func (tr *trial) picture(bitmap *raster.Bitmap) *page.Page {
	p := &page.Page{Paper: tr.paper, Pictures: []page.Picture{{Image: bitmap.Image(page.DensityOf(tr.job.Resolution))}}}
	p.Paper.Length = p.Pictures[0].Size().Length
	return p
}

// dots is a short page with some dots inked.
func (tr *trial) dots(dots ...image.Point) *page.Page {
	bitmap := raster.NewBitmap(336, 8)
	for _, dot := range dots {
		bitmap.Set(dot.X, dot.Y)
	}
	return tr.picture(bitmap)
}

// advance returns that of the model's usual font.
func (tr *trial) advance() ppd.Points { return ppd.Inch / ppd.Points(tr.job.Model.UsualPitch) }

// lines is a page with text in the model's usual font, at 6 lines to the inch.
func (tr *trial) lines(lines ...string) *page.Page {
	p := &page.Page{Paper: tr.paper}
	for row, line := range lines {
		at := page.Point{X: tr.paper.Border.Left, Y: tr.paper.Border.Top + 12*ppd.Points(row)}
		p.Texts = append(p.Texts, page.Text{At: at, Advance: tr.advance(), Spacing: 12, Cells: cells(line, 0)})
	}
	return p
}

func cells(text string, style page.Style) (cells []page.Cell) {
	for _, r := range text {
		cells = append(cells, page.Cell{Rune: r, Style: style})
	}
	return cells
}

func noise(width, height int) *raster.Bitmap {
	bitmap := raster.NewBitmap(width, height)
	_, _ = rand.NewChaCha8([32]byte{}).Read(bitmap.Bits)
	return bitmap
}

// leader is how far down a sheet the page starts, in rows of the sheet's grid.
func (tr *trial) leader() int {
	if profile, found := pcossim.ProfileFor(tr.job.Model.Name); found {
		return profile.Leader()
	}
	return 0
}

// onSheet returns where a dot of the first page lies on the simulator's grid.
func (tr *trial) onSheet(sheet paper.Sheet, dot image.Point) image.Point {
	r := tr.job.Resolution
	return image.Pt(dot.X*sheet.Grid.X/r.X, tr.leader()+(dot.Y*sheet.Grid.Y+r.Y/2)/r.Y)
}

// visible returns a sheet's resident characters but for spaces.
func visible(sheet paper.Sheet) []paper.Char {
	return slices.DeleteFunc(slices.Clone(sheet.Chars), func(c paper.Char) bool { return c.Rune == ' ' })
}

func dotsOf(bitmap *raster.Bitmap, place func(image.Point) image.Point) (dots []image.Point) {
	for y := range bitmap.Height {
		for x := 0; x < bitmap.Width && (x > 0 || !raster.Blank(bitmap.Row(y))); x++ {
			if bitmap.At(x, y) {
				dots = append(dots, place(image.Pt(x, y)))
			}
		}
	}
	return dots
}

func wantDots(t rendertest.T, sheet paper.Sheet, want ...image.Point) {
	t.Helper()
	got := slices.Collect(sheet.Dots())
	if !slices.Equal(got, want) {
		same := 0
		for same < min(len(got), len(want)) && got[same] == want[same] {
			same++
		}
		t.Fatalf("%d dots where %d are due; after %d alike come %v, not %v",
			len(got), len(want), same, got[same:min(same+4, len(got))], want[same:min(same+4, len(want))])
	}
}

func texts(sheets []paper.Sheet) string {
	var all []string
	for _, sheet := range sheets {
		all = append(all, strings.Join(strings.Fields(sheet.Text()), " "))
	}
	return strings.Join(all, "|")
}
