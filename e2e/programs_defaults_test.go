package e2e

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"

	"pinfeed/internal/testbed"
	"pinfeed/ppd"
)

const textSamples = "../internal/input/text/testdata/"

func TestProgramsTextKeepsEachLineWholeAtDefaultOptions(t *testing.T) {
	t.Parallel()
	server := testbed.Start(t, testbed.Options{})
	for _, c := range []struct {
		model, file string
		options     []string
		sheets      int
	}{
		{"printronix-s828", programFile(t, textSamples+"ledger-132-columns.txt"), []string{"PageSize=Fanfold9.5x11"}, 2},
		{"ipds-laser", programFile(t, textSamples+"ledger-132-columns.txt"), nil, 2},
		{"ithaca-90plus", programFile(t, textSamples+"receipt-48-columns.txt"), nil, 1},
		{"ithaca-150", programFile(t, textSamples+"receipt-42-columns.txt"), nil, 1},
		{"printronix-s828", "P1 Aisle 4\nP2 Aisle 9\n", nil, 1}, // It begins as a PBM picture does.
	} {
		var want []string
		for line := range strings.Lines(c.file) {
			if words := strings.Fields(line); len(words) > 0 {
				want = append(want, strings.Join(words, " "))
			}
		}
		job, sheets := addPrinter(t, server, testbed.StartPrinter(t, c.model)).printText(c.file, c.options...)
		if got := wordsOf(sheets); !slices.Equal(got, want) || len(sheets) != c.sheets || warningsOf(job) != nil {
			t.Errorf("%s printed %q on %d sheets; warnings %q", c.model, got, len(sheets), warningsOf(job))
		}
	}
}

func TestProgramsRawTextPrintsAsLinesOnEveryModel(t *testing.T) {
	t.Parallel()
	server := testbed.Start(t, testbed.Options{})
	for _, model := range ppd.Models() {
		p := addPrinter(t, server, testbed.StartPrinter(t, model.Name))
		sheets, warnings := p.submit("lp raw", "one\ntwo\n")
		if len(sheets) != 1 || !slices.Equal(wordsOf(sheets), []string{"one", "two"}) || sheets[0].Chars[0].X != sheets[0].Chars[3].X || warnings != nil {
			t.Errorf("%s printed %q; warnings %q", model.Name, textOfSheets(sheets), warnings)
		}
	}
}

func TestProgramsTillIsCutAndOpenedOnlyAsItAsks(t *testing.T) {
	t.Parallel()
	p := startPrinter(t, "ithaca-90plus")
	var cuts, pulses int
	for _, c := range []struct {
		name, file, options string
		cuts, pulses        int
	}{
		{"ESC/POS without a reset", "\x1ba\x01Shop\n\x1bE\x01TOTAL\n\x1bp\x0022\x1dV\x00", "", 1, 1},
		{"the same, raw", "\x1ba\x01Shop\n\x1bE\x01TOTAL\n\x1bp\x0022\x1dV\x00", "raw", 1, 1},
		{"a pulse alone", "\x1bp\x00\x19\xfa", "raw", 0, 1},
		{"a blank job for the drawer", "\n", "CashDrawer=Before1", 0, 1},
		{"PcOS", "Tea\r\n\x1bJ\xd8\x1bv\x1bx\x01", "raw CashDrawer=After1", 1, 1},
		{"an order that resembles ASA", "1 Burger\r\n  no onion\r\n  cheese\r\n1 Fries\r\n", "raw CashDrawer=After1", 0, 0},
	} {
		p.printText(c.file, strings.Fields(c.options)...)
		cuts, pulses = cuts+c.cuts, pulses+c.pulses
		if stats := p.PcOS.Stats(); stats.Cuts != cuts || stats.DrawerPulses != [2]int{pulses, 0} {
			t.Fatalf("after %s there are %d cuts and the pulses %v, want %d and %d", c.name, stats.Cuts, stats.DrawerPulses, cuts, pulses)
		}
	}
}

func TestProgramsMachineCodesPrintByTheQueuesDefaults(t *testing.T) {
	t.Parallel()
	p := startPrinter(t, "ibm-6400")
	p.Server.Run("lpadmin", "-p", p.Name, "-o", "CarriageControl=Machine", "-o", "charset=IBM500")
	var fixed, counted string
	for _, r := range [][2]string{{"\x8b", ""}, {"\x11", "PAYROLL"}, {"\x89", "Ann 10.00"}, {"\x09", "TOTAL ¢"}} {
		text, _ := charmap.CodePage037.NewEncoder().String(fmt.Sprintf("%-132s", r[1]))
		fixed += r[0] + text
		text = strings.TrimRight(text, "\x40")
		counted += string([]byte{0, byte(3 + len(text))}) + r[0] + text
	}
	for _, file := range []string{fixed, counted} {
		for _, way := range []string{"lp", "LPD"} {
			// Code page 500 has a bracket where 37 has the cent.
			if sheets, warnings := p.submit(way, file); textOfSheets(sheets) != "PAYROLL\nAnn 10.00\fTOTAL [" || warnings != nil {
				t.Errorf("%d bytes by %s printed %q; warnings %q", len(file), way, textOfSheets(sheets), warnings)
			}
		}
	}
}
