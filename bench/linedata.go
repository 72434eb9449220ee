package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"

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

	filter := func() *exec.Cmd {
		cmd := s.filter("ibm-6400", file)()
		cmd.Args[5] = "CarriageControl=ASA PageSize=Fanfold14.875x11"
		cmd.Env = append(cmd.Env, "CONTENT_TYPE=application/octet-stream")
		return cmd
	}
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
}
