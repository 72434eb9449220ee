package ppd_test

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pinfeed/internal/cups"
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

// Scripts and queues depend on these names, and on the paper that a size's name stands for.
func TestTheOptionsOfAReleaseStay(t *testing.T) {
	paths, _ := filepath.Glob("testdata/0.1.0/*.ppd")
	if len(paths) == 0 {
		t.Fatal("no PPDs of the release")
	}
	for _, path := range paths {
		file, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		released := cups.ParsePPD(string(file))
		model, found := ppd.Lookup(released.Value(ppd.ModelKeyword))
		if !found {
			t.Fatalf("the model of %s is gone", path)
		}
		now := cups.ParsePPD(string(model.PPD()))
		for _, old := range released.Entries {
			isChoice := released.Default(old.Keyword) != "" && old.Keyword != "ImageableArea"
			// Debian finds a queue's new PPD by its NickName.
			if entry, found := now.Find(old.Keyword, old.Choice); (isChoice || old.Keyword == "NickName") && (!found || entry.Value != old.Value) {
				t.Errorf("%s: *%s %s is gone or has changed", model.Name, old.Keyword, old.Choice)
			}
		}
	}
}

func TestTheDefaultResolutionIsListedFirst(t *testing.T) {
	for _, model := range ppd.Models() {
		for _, resolution := range model.Resolutions {
			model.Defaults[ppd.OptionResolution] = resolution.String()
			if option, _ := model.Option(ppd.OptionResolution); option.Choices[0].Name != option.Default || len(option.Choices) != len(model.Resolutions) {
				t.Errorf("%s with %s lists %v", model.Name, resolution, option.Choices)
			}
		}
	}
}

func TestTypedValuesLoseTheirPrefix(t *testing.T) {
	for value, want := range map[string]string{"Custom.137": "137", "custom.2:10": "2:10", "133": "133", "Auto": "Auto", "Custom.": "Custom."} {
		if got := ppd.Typed(value); got != want {
			t.Errorf("%s gives %s", value, got)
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
