package e2e

import (
	"math"
	"strings"
	"testing"

	"pinfeed/internal/testbed"
	"pinfeed/internal/testbed/sample"
)

// Each document is two sides of a frame, half an inch inside its edges. Their size on paper shows
// whether it was turned, shrunk or cropped on the way.
func TestDocumentsArriveUprightAndWhole(t *testing.T) {
	server := testbed.Start(t, testbed.Options{})
	for _, c := range []struct {
		name, model, option string
		width, length       float64 // of the document, in inches
		scale               float64
	}{
		{"a wide form", "printronix-s828", "PageSize=Fanfold9.5x5.5", 9.5, 5.5, 1},
		{"the same as a custom size", "printronix-s828", "PageSize=Custom.9.5x5.5in", 9.5, 5.5, 1},
		{"a third of a page", "ibm-6400", "PageSize=Fanfold9.5x3.67", 9.5, 11.0 / 3, 1},
		{"the whole print line", "printronix-s828", "PageSize=Custom.13.2x11in", 13.2, 11, 1},
		{"Legal on Letter", "printronix-s828", "PageSize=Letter", 8.5, 14, 10.73 / 13},
		{"a short receipt", "ithaca-90plus", "InputSlot=Roll", 2.8, 1.5, 1},
		{"a short receipt in draft", "ithaca-150", "print-quality=3", 2.4, 1.5, 1},
		{"Letter fitted to a roll", "ithaca-90plus", "fit-to-page", 8.5, 11, 2.8 / 8.5},
	} {
		t.Run(c.name, func(t *testing.T) {
			page := sample.NewPage(sample.Inches(c.width, c.length))
			width, length := sample.Points(72*(c.width-1)), sample.Points(72*(c.length-1))
			page.Box(36, 36, width, 4)
			page.Box(36, 36, 4, length)
			p := addPrinter(t, server, testbed.StartPrinter(t, c.model))
			p.Print(sample.PDF(page), c.option).Await(testbed.Completed)
			sheet := p.Sheets()[0]
			ink := sheet.InkBounds()
			across, down := float64(ink.Dx())/float64(sheet.Grid.X), float64(ink.Dy())/float64(sheet.Grid.Y)
			if math.Abs(across-c.scale*(c.width-1)) > 0.03 || math.Abs(down-c.scale*(c.length-1)) > 0.03 {
				t.Errorf("the frame is %.2f x %.2f in", across, down)
			}
		})
	}
}

func TestCUPSLeavesTheQueuesDefaultsAlone(t *testing.T) {
	p := startPrinter(t, "ipds-laser")
	p.Server.Run("lpadmin", "-p", p.Name, "-o", "ColorModel=Black", "-o", "cupsPrintQuality=High")
	job := p.Print(p.numbered(1))
	job.Await(testbed.Completed)
	_, rest, found := strings.Cut(job.Log(), "argv[5]=")
	if options, _, _ := strings.Cut(rest, "\n"); !found || strings.Contains(options, "=Gray") || strings.Contains(options, "=Normal") {
		t.Errorf("cupsd passed the options %s", options)
	}
}
