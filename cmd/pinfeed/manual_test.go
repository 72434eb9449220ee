package main

import (
	"os"
	"strings"
	"testing"

	"github.com/spf13/pflag"
)

func TestManualPageCoversEveryCommandAndFlag(t *testing.T) {
	source, err := os.ReadFile("../../packaging/man/pinfeed.1")
	if err != nil {
		t.Fatal(err)
	}
	manual := strings.ReplaceAll(string(source), `\-`, "-")
	for _, command := range newRootCommand().Commands() {
		_, section, found := strings.Cut(manual, "\n.SS "+command.Name()+"\n")
		if !found {
			t.Errorf("no section on %s", command.Name())
		}
		section, _, _ = strings.Cut(section, "\n.S")
		command.Flags().VisitAll(func(flag *pflag.Flag) {
			if !strings.Contains(section, "--"+flag.Name) {
				t.Errorf("no word on %s --%s", command.Name(), flag.Name)
			}
		})
	}
}

// The fixture lists what the help texts of release 0.1.0 offer.
func TestTheCommandsAndFlagsOfAReleaseStay(t *testing.T) {
	released, err := os.ReadFile("testdata/flags-0.1.0.txt")
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(released)) {
		words := strings.Fields(line)
		command, _, err := newRootCommand().Find(words[:1])
		if err != nil {
			t.Fatal(err)
		}
		for _, flag := range words[1:] {
			name, isLong := strings.CutPrefix(flag, "--")
			if isLong && command.Flags().Lookup(name) == nil || !isLong && command.Flags().ShorthandLookup(flag[1:]) == nil {
				t.Errorf("pinfeed %s has lost %s", words[0], flag)
			}
		}
	}
}
