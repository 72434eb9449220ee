package escp

import (
	"fmt"
	"image"
	"os/exec"
	"strings"
	"testing"

	"pinfeed/internal/input/inputtest"
	"pinfeed/internal/page"
)

// dots returns a picture's rows, with "#" for ink.
func dots(t *testing.T, picture page.Picture) (rows []string) {
	t.Helper()
	for range picture.Height {
		bits, err := picture.NextRow()
		if err != nil {
			t.Fatal(err)
		}
		row := make([]byte, picture.Width)
		for x := range row {
			row[x] = ".#"[bits[x/8]>>(7-x%8)&1]
		}
		rows = append(rows, string(row))
	}
	return rows
}

func TestBitImages(t *testing.T) {
	for _, c := range []struct {
		name       string
		dialect    Dialect
		file, want string
	}{
		{"60 dpi", Epson, "^K\x02\x00\x80\xc1", "0,0 60x72 ## .# .. .. .. .. .. .#"},
		{"after text and a feed", Proprinter, "^J\x6c  ^L\x02\x00\x00\x40", "0.208,0.5 120x72 . # . . . . . ."},
		{"a letter with another mode", Epson, "^?K\x05^K\x01\x00\x80", "0,0 72x72 # . . . . . . ."},
		{"nine pins", Epson, "^^\x01\x01\x00\x01\x80", "0,0 120x72 . . . . . . . # #"},
		{"eight dots on 24 pins", Epson24, "^*\x00\x01\x00\x81", "0,0 60x60 # . . . . . . #"},
		{"24 dots", Epson, "^*\x27\x01\x00\x80\x00\x01", "0,0 180x180 #" + strings.Repeat(" .", 22) + " #"},
		{"IBM's 24 dots", Proprinter, "^[g\x04\x00\x0b\x80\x00\x01", "0,0 180x180 #" + strings.Repeat(" .", 22) + " #"},
		{"two passes over a band", Epson, "^Z\x01\x00\x80\r^Z\x02\x00\x00\x40", "0,0 240x72 #. .# .. .. .. .. .. .."},
		{"bands that meet", Epson, "^K\x01\x00\x01\r^J\x18^K\x01\x00\x80", "0,0 60x72 . . . . . . . # # . . . . . . ."},
		{"woven passes", Epson, "^K\x01\x00\x80\r^J\x01^K\x01\x00\x00\r^J\x01^K\x01\x00\x80", "0,0 60x216 # . #" + strings.Repeat(" .", 23)},
		{"a band over the perforation", Epson, "^C\x03^J\x66^K\x01\x00\x61", "0,0.472 60x72 . # | 0,0 60x72 # . . . . #"},
		{"dots past the margin", Epson, "^Q\x01^K\x07\x00\x80\x80\x80\x80\x80\x80\x80", "0,0 60x72 ######" + strings.Repeat(" ......", 7)},
	} {
		var pages []string
		got := inputtest.Read(t, reader(c.dialect), serial, "", esc(c.file))
		for _, p := range got.Pages {
			for _, picture := range p.Pictures {
				pages = append(pages, fmt.Sprintf("%g,%g %gx%g %s", inches(picture.At.X), inches(picture.At.Y),
					picture.Density.X, picture.Density.Y, strings.Join(dots(t, picture), " ")))
			}
		}
		if shown := strings.Join(pages, " | "); shown != c.want || !got.Warned("") {
			t.Errorf("%s: got %q, want %q; warnings %q", c.name, shown, c.want, got.Warnings)
		}
	}
}

// TestGhostscriptsDriversGiveBackTheirPage draws two boxes far apart, since the drivers cross blank paper by tabs and feeds.
func TestGhostscriptsDriversGiveBackTheirPage(t *testing.T) {
	const boxes = "72 648 144 72 rectfill 432 144 72 36 rectfill showpage 72 648 72 72 rectfill showpage"
	for device, dialect := range map[string]Dialect{
		"epson": Epson, "eps9high": Epson, "ibmpro": Proprinter, "lq850": Epson, "epson -r180x180": Epson,
	} {
		arguments := strings.Fields("-q -dBATCH -dNOPAUSE -sPAPERSIZE=letter -sOutputFile=- -sDEVICE=" + device)
		file, err := exec.CommandContext(t.Context(), "gs", append(arguments, "-c", boxes)...).Output()
		if err != nil {
			t.Fatal(err)
		}
		got := inputtest.Read(t, reader(dialect), serial, "", string(file))
		if len(got.Pages) != 2 || !got.Warned("") {
			t.Fatalf("%s: %d pages, warnings %q", device, len(got.Pages), got.Warnings)
		}
		var ink page.Rect
		var area float64 // in square inches
		for _, picture := range got.Pages[0].Pictures {
			for y, row := range dots(t, picture) {
				area += float64(strings.Count(row, "#")) / picture.Density.X / picture.Density.Y
				ink = ink.Union(picture.Density.Rect(rectOf(row, y)).Move(picture.At.X, picture.At.Y))
			}
		}
		near := func(got, want float64) bool { return got > want-0.06 && got < want+0.06 }
		if !near(inches(ink.Width()), 6) || !near(inches(ink.Length()), 8) || !near(area, 2.5) {
			t.Errorf("%s: %.3f square inches of ink in %+v", device, area, ink)
		}
	}
}

func rectOf(row string, y int) image.Rectangle {
	from := max(0, strings.Index(row, "#"))
	return image.Rect(from, y, strings.LastIndex(row, "#")+1, y+1)
}

func TestAPictureThatIsTooWideKeepsItsShapeOnARoll(t *testing.T) {
	const columns = 336 // 5.6 in
	got := inputtest.Read(t, reader(Epson), "ithaca-90plus", "", esc("^K\x50\x01"+strings.Repeat("\xff", columns)))
	if size := got.Pages[0].Pictures[0].Size(); inches(size.Width) != 2.8 || inches(size.Length) != 0.056 || !got.Warned("") {
		t.Errorf("the picture measures %+v; warnings %q", size, got.Warnings)
	}
}
