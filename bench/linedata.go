package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"strings"

	"golang.org/x/text/encoding/charmap"
)

func init() { register("line-data", measureLineData) }

// measureLineData prints a ledger of 10,000 pages, as a mainframe sends it: fixed EBCDIC records with ASA control.
func measureLineData(s *session) {
	const pages, linesOnAPage, target = 10_000, 60, 100_000
	var records, text bytes.Buffer
	for i := range linesOnAPage {
		line := fmt.Sprintf("%-8d%-28s", 4000+i, words[i%len(words)])
		for month := range 8 {
			line += fmt.Sprintf("%12.2f", 17.31*float64((i+1)*(month+3)))
		}
		records.WriteString(map[bool]string{true: "1", false: " "}[i == 0] + line)
		text.WriteString(line + "\n")
	}
	onePage, err := charmap.CodePage037.NewEncoder().Bytes(records.Bytes())
	s.must(err)
	file, textFile := s.path("ledger.dat"), s.path("ledger.txt")
	s.must(os.WriteFile(file, bytes.Repeat(onePage, pages), 0o600))
	s.must(os.WriteFile(textFile, bytes.Repeat(append(text.Bytes(), '\f'), pages/100), 0o600))

	const wideForm = "PageSize=Fanfold14.875x11"
	filter := s.untypedFilter("ibm-6400", "CarriageControl=ASA "+wideForm, file)
	peer := func() *exec.Cmd {
		cmd := cupsFilter("/usr/lib/cups/filter/texttopdf", "", textFile)()
		cmd.Args[5], cmd.Env = "cpi=17", []string{"CHARSET=utf-8"}
		return cmd
	}
	times := s.medianCPU(filter, peer)
	ours, theirs := pages*linesOnAPage/times[0].Seconds(), pages/100*linesOnAPage/times[1].Seconds()
	s.report(result{
		figure: "Line data through the filter, 600,000 EBCDIC records of 133 bytes, by CPU time",
		ours:   fmt.Sprintf("%.0f lines a second", ours),
		peer:   fmt.Sprintf("texttopdf, on the first 6,000 as text: %.0f lines a second", theirs),
		target: "100,000 lines a second", holds: ours >= target,
	})

	ledger := "\x1b@\x0f" + strings.ReplaceAll(text.String(), "\n", "\r\n") + "\x1bETotal\x1bF\f"
	receipt := "\x1b@\x1dv0\x00\x10\x00\x20\x00" + strings.Repeat("\x0f", 0x10*0x20) + strings.Repeat(fmt.Sprintf("%-37s12.40\n", "Rye loaf"), 30) + "\x1dV\x00"
	s.reportMemory("line data", s.untypedFilter("ibm-6400", "CarriageControl=ASA "+wideForm), onePage)
	s.reportMemory("ESC/P", s.untypedFilter("printronix-s828", wideForm), []byte(ledger))
	s.reportMemory("ESC/POS", s.untypedFilter("ithaca-280", ""), []byte(receipt))
}

// untypedFilter is the filter as it is run for a program's file.
func (s *session) untypedFilter(model, options string, file ...string) program {
	return func() *exec.Cmd {
		cmd := s.filter(model, file...)()
		cmd.Args[5], cmd.Env = options, append(cmd.Env, "CONTENT_TYPE=application/octet-stream")
		return cmd
	}
}

// reportMemory starts at 1,000 pages, since the filter prints nothing before it has seen the first megabyte.
func (s *session) reportMemory(language string, filter program, page []byte) {
	few, _ := s.feed(filter(), nil, page, 1000)
	many, _ := s.feed(filter(), nil, page, 10_000)
	s.report(result{
		figure: fmt.Sprintf("Filter's peak memory, %s, 1,000 and 10,000 pages", language),
		ours:   fmt.Sprintf("%.1f and %.1f MiB", few, many),
		target: "under 30 MiB and flat", holds: many < memoryLimit && many < few+5,
	})
}
