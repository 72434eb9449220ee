package convert

import (
	"errors"
	"image"
	"slices"
	"testing"

	"pinfeed/internal/raster"
	"pinfeed/internal/testbed/sample"
)

func TestEveryPageOfAReceiptPrintsAtOneScale(t *testing.T) {
	var pages []*sample.Page
	for _, width := range []sample.Points{220, 110, 110} {
		p := sample.NewPage(sample.Size{Width: 227, Length: 400})
		p.Box(3, 100, width, 20)
		pages = append(pages, p)
	}
	var widths []int
	for _, sheet := range newTrial(receiptModel, "Cut=Page", sample.PDF(pages...)).mustRun(t).sheets(t, 0) {
		widths = append(widths, (sheet.InkBounds().Dx()+5)/10)
	}
	if !slices.Equal(widths, []int{33, 17, 17}) {
		t.Errorf("the bars are %v tens of dots wide", widths)
	}
}

func TestTwoSidedPagesAreMadeEvenOnRequestAndWhenReversed(t *testing.T) {
	for options, want := range map[string][]int{"": {1, 2, 3}, "cupsEvenDuplex": {1, 2, 3, 0}, "outputorder=reverse": {0, 3, 2, 1}} {
		var got []int
		for _, sheet := range newTrial(laserModel, "Duplex=DuplexNoTumble "+options, sample.Numbered(3, sample.Letter)).mustRun(t).sheets(t, 300) {
			got = append(got, max(0, sample.ReadNumber(sheet.Width, sheet.Height, sheet.At)))
		}
		if !slices.Equal(got, want) {
			t.Errorf("%q: sides %v", options, got)
		}
	}
}

func TestOnlyAFaultOfTheFileEndsTheJob(t *testing.T) {
	pdf, dots := sample.Numbered(1, sample.Letter), raster.CUPSv3.Encode(pageWith(dpi144, 80, 80, image.Pt(1, 1)))
	for name, c := range map[string]struct {
		input   []byte
		options string
		change  func(*Job)
		refused bool
	}{
		"a damaged PDF":             {input: pdf[:100], refused: true},
		"no page selected":          {input: pdf, options: "page-set=even", refused: true},
		"a raster file cut short":   {input: dots[:2000], refused: true},
		"a rasteriser that died":    {input: dots[:2000], change: func(j *Job) { j.Piped = true }},
		"an option that can change": {input: pdf, options: "PageSize=Custom.8x30in"},
		"a backend that died":       {input: pdf, change: func(j *Job) { j.AwaitPrinted = func() error { return errors.New("died") } }},
	} {
		tr := newTrial(serialModel, c.options, c.input)
		if c.change != nil {
			c.change(&tr.Job)
		}
		err := Run(t.Context(), tr.Job)
		if _, refused := errors.AsType[Refusal](err); err == nil || refused != c.refused {
			t.Errorf("%s: refused %v, error %v", name, refused, err)
		}
	}
}
