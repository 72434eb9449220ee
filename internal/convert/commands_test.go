package convert

import (
	"bufio"
	"bytes"
	"image/png"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"pinfeed/internal/mark"
	"pinfeed/ppd"
)

func commandTrial(model, options, commands string) *trial {
	tr := newTrial(model, options, []byte(commandHeader+"\n"+commands))
	tr.Type = commandType
	return tr
}

func TestCommandsBecomeRequestMarks(t *testing.T) {
	const commands = "# a comment\r\nreportstatus\r\n\norg.pinfeed.Reset\nReset\nClean all\nAutoConfigure"
	for model, want := range map[string][]byte{
		serialModel:  mark.AutoConfigure.IPDS().Append(mark.Reset.IPDS().Append(mark.ReportStatus.IPDS().Append(nil))),
		receiptModel: slices.Concat(mark.ReportStatus.PcOS(), mark.Reset.PcOS(), mark.AutoConfigure.PcOS()),
	} {
		tr := commandTrial(model, "", commands).mustRun(t)
		if !bytes.Equal(tr.stream.Bytes(), want) {
			t.Errorf("%s: got % X, want % X", model, tr.stream.Bytes(), want)
		}
		if w := tr.warnings(); len(w) != 1 || !strings.Contains(w[0], `"Clean"`) {
			t.Errorf("%s warned %q", model, w)
		}
	}
}

func TestAnotherBackendCannotServeRequests(t *testing.T) {
	tr := commandTrial(receiptModel, "", "Reset")
	tr.Backend = OtherBackend
	if err := Run(t.Context(), tr.Job); err == nil || !strings.Contains(err.Error(), "needs Pinfeed's pcos backend") || tr.stream.Len() > 0 {
		t.Errorf("error %v after %d bytes", err, tr.stream.Len())
	}
}

func TestTheSelfTestPageNamesTheModel(t *testing.T) {
	for _, model := range ppd.Models() {
		tr := commandTrial(model.Name, "", "PrintSelfTestPage").mustRun(t)
		sheets := tr.sheets(t, 300)
		if len(sheets) != 1 || tr.warnings() != nil {
			t.Fatalf("%s: %d sheets, warnings %q", model.Name, len(sheets), tr.warnings())
		}
		var picture bytes.Buffer
		if err := png.Encode(&picture, sheets[0].Scan(200)); err != nil {
			t.Fatal(err)
		}
		ocr := exec.Command("tesseract", "stdin", "stdout", "--psm", "6")
		ocr.Stdin, ocr.Env = &picture, append(ocr.Environ(), "OMP_THREAD_LIMIT=1")
		if read, err := ocr.Output(); err != nil || !bytes.Contains(read, []byte(model.Maker)) {
			t.Errorf("%s: read %q, error %v", model.Name, read, err)
		}
	}
}

func TestTheSelfTestRulersMoveWithTheOffsets(t *testing.T) {
	tr := commandTrial(serialModel, "HorizontalOffset=0.25in VerticalOffset=0.5in", "PrintSelfTestPage").mustRun(t)
	sheet := tr.sheets(t, 0)[0]
	if ink := sheet.InkBounds(); ink.Min.X != 36 || ink.Min.Y != 72 || tr.warnings() != nil {
		t.Errorf("ink in %v, warnings %q", ink, tr.warnings())
	}
	for inch := 1; inch < 8; inch++ {
		if x := 36 + 144*inch; !sheet.At(x, 72+18) || sheet.At(x-2, 72+18) {
			t.Errorf("no long tick at %d in", inch)
		}
	}
}

func TestTheSelfTestSuitsEveryPaperAndOpensNoDrawer(t *testing.T) {
	for _, model := range ppd.Models() {
		for _, size := range model.Sizes {
			options := "CashDrawer=Before1 HorizontalOffset=-3mm VerticalOffset=-2mm PageSize=" + size.Name
			tr := commandTrial(model.Name, options, "PrintSelfTestPage").mustRun(t)
			if sheets := tr.sheets(t, 300); len(sheets) != 1 || tr.warnings() != nil {
				t.Errorf("%s %s: %d sheets, warnings %q", model.Name, size.Name, len(sheets), tr.warnings())
			}
			if slices.ContainsFunc(tr.commands(t), func(name string) bool { return strings.Contains(name, "drawer") }) {
				t.Errorf("%s opens a drawer", model.Name)
			}
		}
	}
}

func FuzzParseCommands(f *testing.F) {
	f.Add(commandHeader + "\nReportLevels\nPrintSelfTestPage 1\nreset\nRESET\n# x")
	f.Fuzz(func(t *testing.T, text string) {
		file, err := parseCommands(bufio.NewReader(strings.NewReader(text)))
		if err == nil && (len(file.requests) > 4 || slices.ContainsFunc(file.requests, func(m mark.Mark) bool { return !m.IsRequest() })) {
			t.Errorf("requests %v", file.requests)
		}
	})
}
