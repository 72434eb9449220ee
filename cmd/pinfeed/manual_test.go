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
