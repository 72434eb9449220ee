package convert

import (
	"bytes"
	"image"
	"slices"
	"strings"
	"testing"

	"pinfeed/internal/cups"
	"pinfeed/internal/raster"
	"pinfeed/internal/sim/ipdssim"
	"pinfeed/internal/sim/paper"
	"pinfeed/internal/sim/pcossim"
	"pinfeed/ipds"
	"pinfeed/pcos"
	"pinfeed/ppd"
)

const (
	serialModel  = "printronix-s828"
	laserModel   = "ipds-laser"
	receiptModel = "ithaca-90plus"
)

var (
	dpi144    = ppd.Resolution{X: 144, Y: 144}
	dpi203    = ppd.Resolution{X: 203, Y: 203}
	dpi300    = ppd.Resolution{X: 300, Y: 300}
	dpi120x72 = ppd.Resolution{X: 120, Y: 72}
)

// reporter is what testing.T and rapid.T have in common.
type reporter interface {
	Helper()
	Fatalf(format string, args ...any)
}

var queuePPDs = func() map[string]cups.PPD {
	parsed := map[string]cups.PPD{}
	for _, model := range ppd.Models() {
		parsed[model.Name] = cups.ParsePPD(string(model.PPD()))
	}
	return parsed
}()

// trial is a job on a new queue, and what came of it.
type trial struct {
	Job
	model       ppd.Model
	stream, log bytes.Buffer
}

func newTrial(model, options string, input []byte) *trial {
	tr := &trial{}
	tr.model, _ = ppd.Lookup(model)
	tr.Job = Job{
		Request: queuePPDs[model].Request(cups.ParseOptions(options), 1),
		Input:   bytes.NewReader(input), Output: &tr.stream, Log: cups.NewLog(&tr.log),
	}
	return tr
}

func rasterTrial(model, options string, pages ...raster.Page) *trial {
	return newTrial(model, options, raster.CUPSv3.Encode(pages...))
}

func (tr *trial) mustRun(t testing.TB) *trial {
	t.Helper()
	if err := Run(t.Context(), tr.Job); err != nil {
		t.Fatal(err)
	}
	return tr
}

func (tr *trial) warnings() (lines []string) {
	for line := range strings.Lines(tr.log.String()) {
		if strings.HasPrefix(line, "WARNING: ") {
			lines = append(lines, line)
		}
	}
	return lines
}

// sheets prints the stream on a simulated printer, which must find no fault with it.
func (tr *trial) sheets(t reporter, dpi int) (sheets []paper.Sheet) {
	t.Helper()
	var violations []string
	if tr.model.Language == ppd.PcOS {
		profile, _ := pcossim.ProfileFor(tr.model.Name)
		printer := pcossim.New(pcossim.Config{Profile: profile, AutoLF: true})
		defer printer.Close()
		printer.Print(tr.stream.Bytes())
		sheets, violations = printer.Sheets(), printer.Violations()
		if at := bytes.IndexByte(tr.stream.Bytes(), byte(pcos.ENQ)); at >= 0 && !pcos.ParseID(tr.model.DeviceID).Dialect().ENQIsData {
			t.Fatalf("ENQ at byte %d", at)
		}
	} else {
		config := ipdssim.Config{Model: tr.model.Name, AnyPaper: true}
		if !tr.model.Has(ppd.Impact) {
			config.Resolution = dpi
		}
		printer := ipdssim.New(config)
		defer printer.Close()
		if err := printer.PrintStream(bytes.NewReader(tr.stream.Bytes())); err != nil {
			t.Fatalf("%v", err)
		}
		sheets, violations = printer.Sheets(), printer.Violations()
	}
	if len(violations) > 0 {
		t.Fatalf("the printer objects: %q", violations)
	}
	return sheets
}

// commands names the stream's commands, which must all be whole.
func (tr *trial) commands(t reporter) (names []string) {
	t.Helper()
	if tr.model.Language == ppd.PcOS {
		for rest := tr.stream.Bytes(); len(rest) > 0; {
			command := pcos.Split(rest)
			if command.Op == pcos.OpIncomplete || command.Op == pcos.OpUnknown {
				t.Fatalf("%v: % X", command.Op, command.Bytes)
			}
			names, rest = append(names, command.Op.String()), rest[len(command.Bytes):]
		}
		return names
	}
	for reader := ipds.NewReader(bytes.NewReader(tr.stream.Bytes())); reader.Offset() < int64(tr.stream.Len()); {
		command, err := reader.Next()
		if err != nil {
			t.Fatalf("%v", err)
		}
		names = append(names, command.String())
	}
	return names
}

// pageWith is a page of the given size in dots, with some of them inked.
func pageWith(resolution ppd.Resolution, width, height int, dots ...image.Point) raster.Page {
	bitmap := raster.NewBitmap(width, height)
	for _, dot := range dots {
		bitmap.Set(dot.X, dot.Y)
	}
	return bitmap.Page(resolution)
}

// onReceipt is where a dot of a roll's first page lies on the simulator's grid.
func onReceipt(dot image.Point, r ppd.Resolution) image.Point {
	return image.Pt(dot.X*120/r.X, int(pcossim.Leader)+(dot.Y*int(pcos.StepsPerInch)+r.Y/2)/r.Y)
}

func wantDots(t reporter, sheet paper.Sheet, want ...image.Point) {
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
