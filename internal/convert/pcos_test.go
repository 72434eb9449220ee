package convert

import (
	"bytes"
	"image"
	"slices"
	"strings"
	"testing"

	"pinfeed/internal/mark"
	"pinfeed/internal/raster"
	"pinfeed/internal/sim/pcossim"
	"pinfeed/ppd"
)

// spelled shows a PcOS stream with its marks by name.
func spelled(stream []byte) string {
	var text strings.Builder
	for len(stream) > 0 {
		if m, found := mark.FromPcOS(stream); found {
			text.WriteString("<" + m.String() + ">")
			stream = stream[mark.PcOSSize:]
		} else {
			text.WriteByte(stream[0])
			stream = stream[1:]
		}
	}
	return text.String()
}

func TestPcOSDocuments(t *testing.T) {
	const (
		start   = "<begin>\x1by\x02\x1by\x04\x1b5\x00\x1ba\x00"
		roll    = start + "\x1bf<body>"
		plain   = start + "<body>"
		dot     = "\x1bL\x02\x00\x00\x80\r"
		down    = "\x1bJ\x1e"
		line    = dot + "\x1bJ\x03"
		feed    = "\x1bJ\xd8"
		cut     = feed + "\x1bv"
		patient = "\x1b\x19S\x00\x1b\x19V\x00\x1b\x19U\x00\x1b\x19W\x00"
		end     = "<page end>"
	)
	twice := func(page string) string { return page + end + page + end }
	page := pageWith(dpi120x72, 200, 50, image.Pt(1, 10))
	for _, c := range []struct{ model, options, want string }{
		{receiptModel, "", roll + twice(line) + cut},
		{receiptModel, "Cut=Page FeedBeforeCut=1.5in", roll + twice(line+"\x1bJ\xff\x1bJ\x45\x1bv")},
		{receiptModel, "Cut=None TrimBlank=Bottom", roll + twice(down+line) + feed},
		{receiptModel, "HasCutter=False HasForms=False TrimBlank=None", plain + twice(down+dot+"\x1bJ\x78") + feed},
		{receiptModel, "CashDrawer=Before2 VerticalOffset=10", roll + "\x1bx\x02" + twice(down+line) + cut},
		{receiptModel, "CashDrawer=After1 VerticalOffset=-1in", roll + twice(line) + cut + "\x1bx\x01"},
		{receiptModel, "InputSlot=Slip Cut=Page", plain + twice(patient+"\x1bi"+down+dot+"\x1bk")},
		{receiptModel, "media=Validation", plain + twice(patient+"\x1b\x14"+down+dot+"\x1bk")},
		{"ithaca-150", "", plain + twice(line) + cut},
		{"ithaca-150", "InputSlot=Validation", plain + twice("\x1b\x14"+down+dot+"\x1b\x11")},
	} {
		tr := rasterTrial(c.model, c.options, page, page).mustRun(t)
		if got := spelled(tr.stream.Bytes()); got != c.want+"<end>" {
			t.Errorf("%s %s:\n got %q\nwant %q", c.model, c.options, got, c.want+"<end>")
		}
		tr.sheets(t, 0)
	}
}

func TestALongRollDoesNotDrift(t *testing.T) {
	model, _ := ppd.Lookup(receiptModel)
	for _, r := range model.Resolutions {
		for pages, rows := range map[int]int{1: 400 * r.Y, 500: 11 * r.Y / 3} {
			bitmap := raster.NewBitmap(8, rows)
			for y := 0; y < rows; y += 1 + y%5 + y/900%2*40 {
				bitmap.Set(y%8, y)
			}
			var want []image.Point
			for page := range pages {
				want = append(want, dotsOf(bitmap, func(dot image.Point) image.Point { return onReceipt(dot.Add(image.Pt(0, page*rows)), r) })...)
			}
			tr := rasterTrial(receiptModel, "TrimBlank=None", slices.Repeat([]raster.Page{bitmap.Page(r)}, pages)...).mustRun(t)
			wantDots(t, tr.sheets(t, 0)[0], want...)
		}
	}
}

func TestThreeLinesOnTheLongestPageFeedOnlyThemselves(t *testing.T) {
	page := pageWith(dpi120x72, 336, 200*72, image.Pt(0, 7200), image.Pt(0, 7212), image.Pt(0, 7224))
	sheet := rasterTrial(receiptModel, "", page).mustRun(t).sheets(t, 0)[0]
	if want := int(pcossim.Leader-pcossim.KnifeDistance) + 25*3 + 216; sheet.Height != want || !sheet.Cut || sheet.DotCount() != 3 {
		t.Errorf("%d dots on %d steps of paper, not %d; cut: %v", sheet.DotCount(), sheet.Height, want, sheet.Cut)
	}
}

func TestThePrintZoneLiesInTheMiddleOfThePaper(t *testing.T) {
	page := pageWith(dpi120x72, 390, 1, image.Pt(27, 0), image.Pt(362, 0))
	wantDots(t, rasterTrial(receiptModel, "", page).mustRun(t).sheets(t, 0)[0],
		onReceipt(image.Pt(0, 0), dpi120x72), onReceipt(image.Pt(335, 0), dpi120x72))
}

func TestPcOSWarnings(t *testing.T) {
	page := pageWith(dpi120x72, 336, 200, image.Pt(335, 0), image.Pt(100, 199))
	for options, want := range map[string]string{
		"NarrowZone=True":      "outside the area that the printer can reach (2.4 x",
		"FeedBeforeCut=0.5in":  "cut through the print",
		"InputSlot=Validation": "PageSize=Validation",
		"Resolution=300dpi":    "choose 120x144dpi, 60x72dpi or 120x72dpi",
	} {
		if got := rasterTrial(receiptModel, options, page).mustRun(t).warnings(); len(got) != 1 || !strings.Contains(got[0], want) {
			t.Errorf("%s: warnings %q", options, got)
		}
	}
}

func TestASecondFormIsRefusedWhereNothingWaitsForTheFirstToGo(t *testing.T) {
	page := pageWith(dpi120x72, 8, 8, image.Pt(0, 0))
	tr := rasterTrial("ithaca-150", "InputSlot=Validation", page, page)
	tr.Backend = OtherBackend
	if err := Run(t.Context(), tr.Job); err == nil || !strings.Contains(err.Error(), "pcos:") {
		t.Errorf("error %v", err)
	}
	if forms := bytes.Count(tr.stream.Bytes(), []byte("\x1b\x14")); forms != 1 {
		t.Errorf("%d forms selected", forms)
	}
}
