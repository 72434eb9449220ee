package ppd_test

import (
	"bytes"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"pinfeed/ppd"
)

func TestEveryPPDPassesCupstestppd(t *testing.T) {
	for _, model := range ppd.Models() {
		check := exec.Command("cupstestppd", "-I", "filters", "-")
		check.Stdin = bytes.NewReader(model.PPD())
		report, err := check.CombinedOutput()
		if err != nil {
			t.Errorf("%s: %v\n%s", model.Name, err, report)
		}
		for line := range strings.Lines(string(report)) {
			// Adobe would call the fanfold sizes such things as "93.13x241.3mmRotated".
			if strings.Contains(line, "WARN") && !strings.Contains(line, "Adobe standard name") {
				t.Errorf("%s: %s", model.Name, line)
			}
		}
	}
}

func TestEveryDefaultIsAChoice(t *testing.T) {
	for _, model := range ppd.Models() {
		for keyword := range model.Defaults {
			if _, ok := model.Option(keyword); !ok {
				t.Errorf("%s has a default for %s, but no such option", model.Name, keyword)
			}
		}
		for _, option := range model.Options() {
			if !hasChoice(option, option.Default) {
				t.Errorf("%s: %s=%s is no choice", model.Name, option.Keyword, option.Default)
			}
		}
	}
}

func hasChoice(option ppd.Option, name string) bool {
	return slices.ContainsFunc(option.Choices, func(c ppd.Choice) bool { return c.Name == name })
}

// Scripts and queues depend on these names.
func TestPublishedChoicesStay(t *testing.T) {
	const (
		impact  = "PageSize=Letter,A4,Legal,Fanfold9.5x11,Fanfold14.875x3.67 Resolution=144dpi DataErrors=Stop,Continue cpi=10,12,15 "
		receipt = "PageSize=Roll Resolution=60x72dpi,120x72dpi,120x144dpi Cut=None,Page,Job TrimBlank=None,Bottom,Both " +
			"CashDrawer=None,Before1,After1,Before2,After2 "
	)
	for name, settings := range map[string]string{
		"printronix-s828": impact + "InputSlot=Front,Rear",
		"compuprint-4247": impact + "InputSlot=Front,Rear",
		"ibm-6400":        impact + "InputSlot=Front",
		"ipds-laser":      "Resolution=240dpi,300dpi,600dpi Duplex=None,DuplexNoTumble,DuplexTumble ImageFormat=G4,Uncompressed,IM",
		"ithaca-90plus":   receipt + "InputSlot=Roll,Slip,Validation",
		"ithaca-150":      receipt + "InputSlot=Roll,Validation",
	} {
		model, _ := ppd.Lookup(name)
		for setting := range strings.FieldsSeq(settings + " ColorModel=Black,Gray cupsPrintQuality=Draft,Normal,High") {
			keyword, choices, _ := strings.Cut(setting, "=")
			option, _ := model.Option(keyword)
			for choice := range strings.SplitSeq(choices, ",") {
				if !hasChoice(option, choice) {
					t.Errorf("%s lacks %s=%s", name, keyword, choice)
				}
			}
		}
	}
}

func TestAThirdOfElevenInchesIsExact(t *testing.T) {
	model, _ := ppd.Lookup("printronix-s828")
	if size, _ := model.Size("fanfold9.5x3.67"); 3*size.Length != 11*ppd.Inch {
		t.Errorf("the form is %v points long", size.Length)
	}
}

func TestParseLength(t *testing.T) {
	for value, want := range map[string]int{"18": 360, "1in": 1440, "-2.54MM": -144, ".5cm": 283, "0": 0} {
		if got, err := ppd.ParseLength(value); err != nil || got.In(1440) != want {
			t.Errorf("%s: got %d/1440 in, %v; want %d", value, got.In(1440), err, want)
		}
	}
	for _, value := range []string{"", "in", "NaN", "inf", "3 yards", "1e30in"} {
		if got, err := ppd.ParseLength(value); err == nil {
			t.Errorf("%q was read as %v", value, got)
		}
	}
}

func FuzzParseLength(f *testing.F) {
	f.Add("-1.5mm")
	f.Add("0x1p9in")
	f.Fuzz(func(t *testing.T, value string) {
		if got, err := ppd.ParseLength(value); err == nil && !(got > -1e7 && got < 1e7) {
			t.Errorf("%q was read as %v", value, got)
		}
	})
}
