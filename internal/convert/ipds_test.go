package convert

import (
	"bytes"
	"fmt"
	"image"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pinfeed/internal/mark"
	"pinfeed/internal/raster"
	"pinfeed/ipds"
	"pinfeed/ppd"
)

func TestIPDSDocumentHasItsSetUpOnceAndInOrder(t *testing.T) {
	page := pageWith(dpi144, 1224, 1584, image.Pt(5, 5))
	tr := rasterTrial(serialModel, "InputSlot=Rear print-quality=5", page, pageWith(dpi144, 1224, 1584)).mustRun(t)
	want := []string{
		"No Operation", "Exception-Handling Control", "Set Media Size", "Logical Page Descriptor", "Logical Page Position",
		"Load Copy Control", "Select Input Media Source", "Print Quality Control", "No Operation",
		"Begin Page", "Write Image Control", "Write Image", "End", "End Page", "Begin Page", "End Page", "No Operation",
	}
	if got := tr.commands(t); !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
	for _, command := range []ipds.Command{ipds.PrintQualityControl.Command(0xAB), mark.Resolution(144), ipds.PageID(2).Begin()} {
		if !bytes.Contains(tr.stream.Bytes(), command.Append(nil)) {
			t.Errorf("no % X", command.Append(nil))
		}
	}
	if source := tr.sheets(t, 144)[0].Source; source != ppd.SlotRear {
		t.Errorf("printed from %q", source)
	}
}

func TestDataErrorsChoosesExceptionHandling(t *testing.T) {
	for choice, want := range map[string]string{"Stop": "\xF6\x00\xC1\x01\x00", "Continue": "\xF6\x00\xC1\x00\x03"} {
		if tr := rasterTrial(serialModel, "DataErrors="+choice, pageWith(dpi144, 8, 8)).mustRun(t); !strings.Contains(tr.stream.String(), want) {
			t.Errorf("%s: no % X", choice, want)
		}
	}
}

func TestFiveHundredFormsNeitherDriftNorSkip(t *testing.T) {
	for _, length := range []ppd.Points{792, 864, 396, 264, 432} {
		rows := length.In(144)
		page := pageWith(dpi144, 8, rows, image.Pt(0, 0), image.Pt(7, rows-1))
		page.PageWidth = 612
		sheets := rasterTrial(serialModel, "", slices.Repeat([]raster.Page{page}, 500)...).mustRun(t).sheets(t, 144)
		if len(sheets) != 500 {
			t.Fatalf("%v pt: %d forms", length, len(sheets))
		}
		for _, sheet := range sheets {
			wantDots(t, sheet, image.Pt(0, 0), image.Pt(7, rows-1))
			if sheet.Height != rows {
				t.Fatalf("%v pt: a form of %d rows", length, sheet.Height)
			}
		}
	}
}

func TestFanfoldPrintStartsAtTheTractorStrip(t *testing.T) {
	for _, c := range []struct {
		size             string
		paper            ppd.Points
		dots, first, end int
	}{
		{"Fanfold9.5x5.5", 684, 1224, 0, 1224},
		{"Fanfold14.875x5.5", 1071, 1900, 0, 1900},
		{"Custom.8.5x5.5in", 684, 1224, 0, 1224},
		{"Custom.13.2x5.5in", 1071, 1900, 0, 1900},
		{"Custom.9.5x5.5in", 684, 1224, 72, 1368},
	} {
		page := pageWith(dpi144, c.dots, 792, image.Pt(0, 0), image.Pt(c.dots-1, 0))
		page.PageWidth, page.Left = c.paper, 36
		sheet := rasterTrial(serialModel, "PageSize="+c.size, page).mustRun(t).sheets(t, 144)[0]
		wantDots(t, sheet, image.Pt(c.first, 0), image.Pt(c.first+c.dots-1, 0))
		if sheet.Width != c.end {
			t.Errorf("%s: the form is %d dots wide", c.size, sheet.Width)
		}
	}
}

func TestAPictureDoesNotShortenACustomForm(t *testing.T) {
	for _, rows := range []int{288, 1152} {
		page := pageWith(dpi144, 432, rows, image.Pt(0, rows-1))
		page.PageLength, page.Top = page.PageLength+0.5, 0.5 // as imagetoraster has them
		tr := rasterTrial(serialModel, "PageSize=Custom.6x8in", page)
		tr.Type, tr.Piped = "image/png", true
		if sheet := tr.mustRun(t).sheets(t, 144)[0]; sheet.Width != 864 || sheet.Height != 1152 || sheet.DotCount() != 1 {
			t.Errorf("%d rows: %d dots on a form of %d by %d", rows, sheet.DotCount(), sheet.Width, sheet.Height)
		}
	}
}

func noise(width, height int) *raster.Bitmap {
	bitmap := raster.NewBitmap(width, height)
	_, _ = rand.NewChaCha8([32]byte{}).Read(bitmap.Bits)
	return bitmap
}

func TestAPageTooHeavyForStoragePrintsAsShorterForms(t *testing.T) {
	for inches, forms := range map[int]int{12: 1, 14: 2, 22: 2} {
		bitmap := noise(1900, inches*144)
		tr := rasterTrial(serialModel, "", bitmap.Page(dpi144))
		tr.Copies = 2
		sheets := tr.mustRun(t).sheets(t, 144)
		if len(sheets) != 2*forms || len(tr.warnings()) != forms-1 {
			t.Fatalf("%d in: %d forms and warnings %q", inches, len(sheets), tr.warnings())
		}
		if parts := bytes.Count(tr.stream.Bytes(), mark.Part.IPDS().Append(nil)); parts != 2*(forms-1) {
			t.Errorf("%d in: %d forms are marked as parts of a page", inches, parts)
		}
		top := 0
		for _, sheet := range sheets {
			for y := range sheet.Height {
				for x := y % 7; x < bitmap.Width; x += 7 {
					if sheet.At(x, y) != bitmap.At(x, (top+y)%bitmap.Height) {
						t.Fatalf("%d in: dot %d, %d differs", inches, x, top+y)
					}
				}
			}
			top += sheet.Height
		}
		if top != 2*bitmap.Height {
			t.Errorf("%d in: fed %d rows", inches, top)
		}
	}
}

func TestDuplexCopiesEachStartASheet(t *testing.T) {
	var pages []raster.Page
	for number := range 3 {
		pages = append(pages, pageWith(dpi300, 2550, 3300, image.Pt(100+number, 100)))
	}
	tr := rasterTrial(laserModel, "Duplex=DuplexTumble InputSlot=Tray2", pages...)
	tr.Copies = 2
	tr.mustRun(t)
	tr.stream.Write(slices.Clone(tr.stream.Bytes())) // a second file of the same job
	var got []string
	for _, sheet := range tr.sheets(t, 300) {
		if !sheet.Blank() {
			got = append(got, fmt.Sprint(sheet.InkBounds().Min.X-99, sheet.Back, sheet.Tumble, sheet.Source))
		}
	}
	want := slices.Repeat([]string{"1 false trueTray2", "2 true trueTray2", "3 false trueTray2"}, 4)
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestSizesMayChangeWithinAJob(t *testing.T) {
	short, long := pageWith(dpi144, 288, 500, image.Pt(1, 499)), pageWith(dpi144, 1224, 900, image.Pt(1223, 899))
	var heights []int
	for _, sheet := range rasterTrial("ibm-6400", "", short, long, long, short).mustRun(t).sheets(t, 144) {
		heights = append(heights, sheet.Height, sheet.InkBounds().Max.Y)
	}
	if !slices.Equal(heights, []int{500, 500, 900, 900, 900, 900, 500, 500}) {
		t.Errorf("lengths and last rows: %v", heights)
	}
}
