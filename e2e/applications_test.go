package e2e

import (
	"fmt"
	"image"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"pinfeed/internal/sim/paper"
	"pinfeed/internal/testbed"
	"pinfeed/internal/testbed/legibility"
	"pinfeed/internal/testbed/sample"
)

const (
	orderWords  = "Thank you for your order. Your parcel leaves our warehouse on Monday morning. You can change the address before noon."
	letterWords = "Please count the cartons while the driver waits, and write down any damage before you sign. With our best wishes"
)

// desk runs applications, once for each document and paper.
type desk struct {
	server *testbed.Server
	dir    string
}

// paperMargin is what a user would set for the paper.
func paperMargin(size sample.Size) sample.Points {
	if size.Width < 4*72 {
		return 6
	}
	return 54
}

// export lays a file of testdata out for the paper, and has an application convert it.
func (d desk) export(t *testing.T, source, extension string, size sample.Size, command func(in, out string) []string) []byte {
	t.Helper()
	in := filepath.Join(d.dir, fmt.Sprintf("%.0f-%s", size.Width, filepath.Base(source)))
	out := strings.TrimSuffix(in, filepath.Ext(in)) + extension
	if made, err := os.ReadFile(out); err == nil {
		return made
	}
	points := func(length sample.Points) string { return fmt.Sprintf("%.2fpt", length) }
	layout := strings.NewReplacer("PAGE_WIDTH", points(size.Width), "PAGE_LENGTH", points(size.Length), "PAGE_MARGIN", points(paperMargin(size)))
	if err := os.WriteFile(in, []byte(layout.Replace(string(mustRead(t, "testdata/"+source)))), 0o600); err != nil {
		t.Fatal(err)
	}
	words := command(in, out)
	application := exec.CommandContext(t.Context(), words[0], words[1:]...)
	application.Env = d.server.Env()
	if log, err := application.CombinedOutput(); err != nil {
		t.Fatalf("%s: %v\n%s", words[0], err, log)
	}
	return mustRead(t, out)
}

func mustRead(t *testing.T, path string) []byte {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return content
}

func (d desk) chromium(arguments ...string) []string {
	command := []string{
		"chromium", "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--user-data-dir=" + filepath.Join(d.dir, "chromium"),
	}
	if os.Geteuid() == 0 {
		command = append(command, "--no-sandbox")
	}
	return append(command, arguments...)
}

// Run with -v -artifacts to keep pictures of the paper.
func TestPagesFromApplications(t *testing.T) {
	d := desk{testbed.Start(t, testbed.Options{}), t.TempDir()}
	// One model of each kind of print head.
	for _, model := range []string{"printronix-s828", "ipds-laser", "ithaca-150", "ithaca-280"} {
		for name, check := range map[string]func(*testing.T, legibility.Press){
			"LibreOffice": printLetter, "Chromium": d.printWebPage, "PNG": d.printScreenshot,
			"JPEG": printPhotograph, "test page": printCUPSTestPage,
		} {
			t.Run(model+"/"+name, func(t *testing.T) {
				p := addPrinter(t, d.server, testbed.StartPrinter(t, model))
				check(t, legibility.NewPress(t, p.Printer, p.Queue))
				if testing.Verbose() {
					if err := paper.SavePNG(filepath.Join(t.ArtifactDir(), "paper.png"), p.Sheets()[0].Picture()); err != nil {
						t.Error(err)
					}
				}
			})
		}
	}
}

// printLetter prints what LibreOffice 7.4 made of letter.fodt for each width of page, in points.
func printLetter(t *testing.T, press legibility.Press) {
	sheet := press.Print(mustRead(t, fmt.Sprintf("testdata/letter-%.0f.pdf", press.Page.Width)))
	wantBetweenMargins(t, sheet, press.Page)
	wantWords(t, sheet, letterWords)
}

func (d desk) printWebPage(t *testing.T, press legibility.Press) {
	sheet := press.Print(d.export(t, "order.html", ".pdf", press.Page, func(in, out string) []string {
		return d.chromium("--no-pdf-header-footer", "--print-to-pdf="+out, in)
	}))
	wantBetweenMargins(t, sheet, press.Page)
	wantWords(t, sheet, orderWords)
}

func (d desk) printScreenshot(t *testing.T, press legibility.Press) {
	sheet := press.Print(d.export(t, "order.html", ".png", sample.Letter, func(in, out string) []string {
		return d.chromium("--window-size=220,330", "--force-device-scale-factor=3", "--hide-scrollbars", "--screenshot="+out, in)
	}))
	wantWords(t, sheet, orderWords)
}

func printPhotograph(t *testing.T, press legibility.Press) {
	const aspect = 0.75
	picture := legibility.Landscape(1800, 2400)
	sheet := press.Print(legibility.EncodeJPEG(t, picture))
	_, _, width, length := inkOnPaper(sheet)
	if width < 0.9*press.Page.Width || math.Abs(width/length-aspect) > 0.01 {
		t.Errorf("the photograph is %.0f x %.0f pt, on paper %.0f pt wide", width, length, press.Page.Width)
	}
	if off := legibility.CompareTones(sheet, picture); off.Mean > 5 {
		t.Errorf("the photograph's tones are off by %.1f points", off.Mean)
	}
}

// CUPS draws a frame round the printable area. On a receipt it shrinks the
// text to a third, which 72 rows to the inch cannot show.
func printCUPSTestPage(t *testing.T, press legibility.Press) {
	sheet := press.Print(mustRead(t, "/usr/share/cups/data/testprint"))
	left, _, width, length := inkOnPaper(sheet)
	if math.Abs(left+width/2-press.Page.Width/2) > 1 || math.Abs(press.Page.Length-length-2*left) > 3 || left > 13 {
		t.Errorf("the frame is %.0f x %.0f pt, %.0f pt from the left", width, length, left)
	}
	if sheet.Stock != paper.Roll {
		wantWords(t, sheet, "Printer test page Media Limits: Driver Version: Make and Model: Printed at:")
	}
}

// inkOnPaper takes a resident character for a capital as wide as its cell.
func inkOnPaper(sheet paper.Sheet) (left, top, width, length sample.Points) {
	ink, across, down := sheet.InkBounds(), 72/float64(sheet.Grid.X), 72/float64(sheet.Grid.Y)
	for _, char := range sheet.Chars {
		dot := func(x, y paper.Inches) image.Point {
			return image.Pt(int(float64(x)*float64(sheet.Grid.X)), int(float64(y)*float64(sheet.Grid.Y)))
		}
		ink = ink.Union(image.Rectangle{Min: dot(char.X, char.Baseline-char.Height*7/9), Max: dot(char.X+char.Width, char.Baseline)})
	}
	return float64(ink.Min.X) * across, float64(ink.Min.Y) * down, float64(ink.Dx()) * across, float64(ink.Dy()) * down
}

// wantBetweenMargins checks a document that starts with a box from margin to margin.
func wantBetweenMargins(t *testing.T, sheet paper.Sheet, size sample.Size) {
	t.Helper()
	const slack = 1.5
	margin := paperMargin(size)
	left, top, width, _ := inkOnPaper(sheet)
	if math.Abs(left-margin) > slack || math.Abs(left+width-size.Width+margin) > slack || sheet.Stock != paper.Roll && math.Abs(top-margin) > slack {
		t.Errorf("the ink starts at %.1f, %.1f pt and is %.1f pt wide; the margins are %v pt on %v pt", left, top, width, margin, size.Width)
	}
}

// wantWords allows for the errors of OCR at 72 rows to the inch. Turned, cropped
// or shrunken text falls far below it.
func wantWords(t *testing.T, sheet paper.Sheet, words string) {
	t.Helper()
	read := legibility.OCR(t, sheet)
	score := legibility.Match(words, read)
	if score.Percent() < 80 {
		t.Errorf("%d of %d words were read:\n%s", score.Read, score.Printed, read)
	}
}
