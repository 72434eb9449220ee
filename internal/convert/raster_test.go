package convert

import (
	"bytes"
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"pinfeed/internal/mark"
	"pinfeed/internal/raster"
	"pinfeed/internal/sim/pcossim"
	"pinfeed/pcos"
	"pinfeed/ppd"
)

// drawBitmap makes patches of noise of any density, which give blank rows, gaps and margins.
func drawBitmap(t *rapid.T, maxWidth, maxHeight int) *raster.Bitmap {
	width := rapid.OneOf(rapid.IntRange(1, maxWidth), rapid.IntRange(maxWidth-9, maxWidth)).Draw(t, "width")
	bitmap := raster.NewBitmap(width, rapid.IntRange(1, maxHeight).Draw(t, "height"))
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	bitmap.Set(width-1, bitmap.Height-1)
	for range rapid.IntRange(0, 8).Draw(t, "patches") {
		patch := image.Rect(random.IntN(width+9)-4, random.IntN(bitmap.Height), random.IntN(width+9)-4, random.IntN(bitmap.Height+1))
		patch.Max.Y = min(patch.Max.Y, patch.Min.Y+12000/(patch.Dx()+1))
		density := []float64{0.002, 0.1, 0.3, 0.5, 1}[random.IntN(5)]
		for y := patch.Min.Y; y < patch.Max.Y; y++ {
			for x := patch.Min.X; x < patch.Max.X; x++ {
				if random.Float64() < density {
					bitmap.Set(x, y)
				}
			}
		}
	}
	return bitmap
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

func TestRandomBitmapsPrintDotForDot(t *testing.T) {
	for _, model := range ppd.Models() {
		if model.Has(ppd.DotRows) && !pcos.ParseID(model.DeviceID).Dialect().ENQIsData {
			continue // A row of noise cannot always be sent to it without a dot changed.
		}
		formats := []string{ppd.ImageIM}
		if model.Has(ppd.IOImages) {
			formats = append(formats, ppd.ImageG4, ppd.ImageUncompressed)
		}
		resolutions := model.Resolutions
		if model.Has(ppd.DotRows) { // Its bands are stretched over the head's own dots.
			resolutions = []ppd.Resolution{dpi203}
		}
		for _, resolution := range resolutions {
			for _, format := range formats {
				t.Run(fmt.Sprint(model.Name, "/", resolution, "/", format), rapid.MakeCheck(func(t *rapid.T) {
					checkDotForDot(t, model, resolution, format)
				}))
			}
		}
	}
}

func checkDotForDot(t *rapid.T, model ppd.Model, r ppd.Resolution, format string) {
	pageWidth, border := model.PrintWidth, 0
	if model.Language == ppd.IPDS && !model.Has(ppd.Impact) {
		pageWidth, border = 8.5*ppd.Inch, model.Custom.Margins.Left.In(r.X)
	}
	room := int(float64(pageWidth/ppd.Inch)*float64(r.X)+1e-6) - 2*border
	bitmap := drawBitmap(t, room, 700)
	at := image.Pt(border+rapid.IntRange(0, room-bitmap.Width).Draw(t, "left"), border+rapid.IntRange(0, 20).Draw(t, "top"))
	page := bitmap.Page(r)
	page.Left, page.Top = raster.Span(at.X, r.X), raster.Span(at.Y, r.Y)
	page.PageWidth, page.PageLength = pageWidth, raster.Span(at.Y+bitmap.Height+border, r.Y)
	encoding := rapid.SampledFrom([]raster.Format{raster.CUPSv3, raster.CUPSv3BigEndian, raster.CUPSv2}).Draw(t, "encoding")

	tr := newTrial(model.Name, "TrimBlank=None ImageFormat="+format, encoding.Encode(page))
	if err := Run(t.Context(), tr.Job); err != nil || len(tr.warnings()) > 0 {
		t.Fatal(err, tr.warnings())
	}
	sheets := tr.sheets(t, r.X)
	if len(sheets) != 1 {
		t.Fatalf("%d sheets", len(sheets))
	}
	wantDots(t, sheets[0], dotsOf(bitmap, func(dot image.Point) image.Point {
		if profile, _ := pcossim.ProfileFor(model.Name); model.Has(ppd.DotRows) {
			return dot.Add(at).Add(image.Pt(0, profile.Leader()))
		}
		if model.Language == ppd.PcOS {
			return onReceipt(dot.Add(at), r)
		}
		return dot.Add(at)
	})...)
	if model.Language == ppd.PcOS && bytes.Contains(tr.stream.Bytes(), []byte("&%")) {
		t.Fatal("the stream holds the start of an IPCL command")
	}
}

func TestAMarkLandsAtTheSameSpotWhicheverWayThePageArrives(t *testing.T) {
	imageable := pageWith(dpi144, 1152, 1440, image.Pt(264, 328))
	imageable.PageWidth, imageable.PageLength, imageable.Left, imageable.Top = 612, 792, 18, 36
	whole := pageWith(dpi144, 1224, 1584, image.Pt(300, 400))
	gray := whole
	gray.Space, gray.BitsPerColor, gray.Pixels = raster.SpaceGray, 8, bytes.Repeat([]byte{0xFF}, 1224*1584)
	gray.Pixels[400*1224+300] = 0
	fine := pageWith(ppd.Resolution{X: 288, Y: 288}, 2448, 3168, image.Pt(600, 800), image.Pt(601, 800), image.Pt(600, 801), image.Pt(601, 801))
	for name, input := range map[string][]byte{
		"v1": raster.CUPSv1.Encode(imageable), "v2": raster.CUPSv2BigEndian.Encode(imageable), "v3": raster.CUPSv3.Encode(imageable),
		"PWG": raster.PWG.Encode(whole), "Apple": raster.Apple.Encode(gray), "PWG at 288 dpi": raster.PWG.Encode(fine),
	} {
		t.Run(name, func(t *testing.T) {
			sheet := newTrial(serialModel, "", input).mustRun(t).sheets(t, 144)[0]
			wantDots(t, sheet, image.Pt(300, 400))
			if sheet.Width != 1224 || sheet.Height != 1584 {
				t.Errorf("the form is %d by %d dots", sheet.Width, sheet.Height)
			}
		})
	}
}

func TestOffsetsMoveThePrintAndLostInkIsNamed(t *testing.T) {
	page := pageWith(dpi144, 720, 720, image.Pt(10, 10), image.Pt(700, 700))
	for options, want := range map[string][]image.Point{
		"HorizontalOffset=0.125in VerticalOffset=-5": {{28, 0}, {718, 690}},
		"HorizontalOffset=-6":                        {{688, 700}},
		"HorizontalOffset=10":                        {{30, 10}},
		"VerticalOffset=-2mm":                        {{700, 689}},
		"VerticalOffset=10":                          {{10, 30}},
		"HorizontalOffset=-100in":                    nil,
	} {
		tr := rasterTrial(serialModel, options, page, page).mustRun(t)
		wantDots(t, tr.sheets(t, 144)[1], want...)
		warnings := tr.warnings()
		if lost := len(want) < 2; lost != (len(warnings) == 1 && strings.Contains(warnings[0], "page 1")) {
			t.Errorf("%s: warnings %q", options, warnings)
		}
	}
}

func TestBadInputIsNamedAndLeavesNoTornPage(t *testing.T) {
	for _, model := range []string{serialModel, receiptModel} {
		catalogue, _ := ppd.Lookup(model)
		resolution := catalogue.Resolutions[0]
		page := pageWith(resolution, 100, 100, image.Pt(1, 1), image.Pt(50, 99))
		good := raster.CUPSv3.Encode(page)
		endless := page
		endless.PageLength = 20_000 * ppd.Inch
		two := raster.CUPSv3.Encode(page, page)
		whole := newTrial(model, "", good).mustRun(t).stream.Bytes()
		for cause, c := range map[string]struct {
			input     []byte
			firstPage bool
		}{
			"the input is empty": {nil, false},
			"has no pages":       {raster.CUPSv3.Encode(), false},
			"PDF is damaged":     {[]byte("%PDF-1.7\n"), false},
			"row 100 of 100":     {good[:len(good)-1], false},
			"header of page 2":   {two[:len(good)+100], true},
			"of page 2":          {two[:len(two)-1], true},
			"over the limit":     {raster.CUPSv3.Encode(endless), false},
		} {
			tr := newTrial(model, "", c.input)
			if err := Run(t.Context(), tr.Job); err == nil || !strings.Contains(err.Error(), cause) {
				t.Errorf("%s: error %v does not say %q", model, err, cause)
			}
			tr.commands(t)
			if got := tr.stream.Bytes(); c.firstPage != (len(got) > 0) || !bytes.HasPrefix(whole, got) || len(got) == len(whole) {
				t.Errorf("%s, %s: wrote %d bytes, where a whole job of one page has %d", model, cause, len(got), len(whole))
			}
		}
	}
}

func TestBadOptionsAreNamedWithTheirRemedy(t *testing.T) {
	for _, c := range []struct{ model, options, want string }{
		{receiptModel, "Cut=Sometimes", "choose Job, Page or None"},
		{"ithaca-150", "InputSlot=Slip", "choose Roll or Validation"},
		{receiptModel, "InputSlot=Slip HasForms=False", "HasForms=True"},
		{receiptModel, "FeedBeforeCut=1m", "from 0 to 12 in"},
		{serialModel, "VerticalOffset=lots", "VerticalOffset: \"lots\" is not a length"},
		{laserModel, "sides=two-sided-long-edge HasDuplexer=False", "Duplex=None"},
		{"no-such-model", "", "lpadmin -m"},
	} {
		tr := rasterTrial(c.model, c.options, pageWith(dpi144, 8, 8))
		if err := Run(t.Context(), tr.Job); err == nil || !strings.Contains(err.Error(), c.want) || tr.stream.Len() > 0 {
			t.Errorf("%s: %d bytes and error %v, which should say %q", c.options, tr.stream.Len(), err, c.want)
		}
	}
}

func FuzzRun(f *testing.F) {
	for i, format := range []raster.Format{raster.CUPSv1, raster.CUPSv2, raster.CUPSv3, raster.PWG} {
		for model := range ppd.Models() {
			page := pageWith([]ppd.Resolution{dpi144, dpi120x72, dpi300}[(model+i)%3], 90, 70, image.Pt(3, 2), image.Pt(60, 60))
			f.Add(uint8(model), "Cut=Page HorizontalOffset=-1 PageSize=Custom.9.5x11in", format.Encode(page))
		}
	}
	models := ppd.Models()
	f.Fuzz(func(t *testing.T, model uint8, options string, input []byte) {
		if reader, err := raster.NewReader(bytes.NewReader(input)); err == nil {
			// Sound but vast pages would only slow the fuzzer.
			if h, err := reader.NextPage(); err == nil && (h.Copies > 9 || h.Width*h.Height > 100*h.Resolution.X*h.Resolution.Y) {
				return
			}
		}
		tr := newTrial(models[int(model)%len(models)].Name, options, input)
		err := Run(t.Context(), tr.Job)
		tr.commands(t)
		end := mark.End.IPDS().Append(nil)
		if tr.model.Language == ppd.PcOS {
			end = mark.End.PcOS()
			if bytes.IndexByte(tr.stream.Bytes(), 0x05) >= 0 && tr.model.Has(ppd.Impact) {
				t.Error("the stream holds ENQ")
			}
		}
		if ended := bytes.HasSuffix(tr.stream.Bytes(), end); ended != (err == nil) {
			t.Errorf("end mark: %v; error: %v", ended, err)
		}
	})
}

func TestGreyRasterIsHalftonedAtItsOwnResolutionIfThePrinterHasIt(t *testing.T) {
	grey := pageWith(ppd.Resolution{X: 600, Y: 600}, 300, 300)
	grey.Space, grey.BitsPerColor, grey.Pixels = raster.SpaceBlack, 8, make([]byte, 300*300)
	grey.PageWidth, grey.PageLength, grey.Pixels[201*300+201] = 612, 792, 0xFF
	wantDots(t, rasterTrial(laserModel, "", grey).mustRun(t).sheets(t, 600)[0], image.Pt(201, 201))
}

func TestADriverlessClientsPageIsFittedToThePaperThatIsLoaded(t *testing.T) {
	a4 := pageWith(dpi144, 1191, 1684, image.Pt(900, 300), image.Pt(1100, 400))
	onForm := newTrial(serialModel, "", raster.PWG.Encode(a4))
	onForm.Queue["pagesize"] = "Form8.5x5.5"
	sheet := onForm.mustRun(t).sheets(t, 144)[0]
	if wantDots(t, sheet, image.Pt(900, 300), image.Pt(1100, 400)); sheet.Height != 792 {
		t.Errorf("the form has %d rows", sheet.Height)
	}
	onRoll := newTrial(receiptModel, "", raster.PWG.Encode(a4)).mustRun(t)
	if sheet = onRoll.sheets(t, 0)[0]; math.Abs(float64(sheet.InkBounds().Dx())-201*120.0/144) > 2 || onRoll.warnings() != nil {
		t.Errorf("ink in %v, warnings %q", sheet.InkBounds(), onRoll.warnings())
	}
}
