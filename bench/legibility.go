package main

import (
	"fmt"
	"strings"

	"pinfeed/internal/testbed"
	"pinfeed/internal/testbed/legibility"
	"pinfeed/internal/testbed/sample"
)

func init() {
	register("legibility-text", onEachHead(measureText))
	register("legibility-codes", onEachHead(measureBarCodes))
	register("legibility-tones", onEachHead(measureTones))
}

// head is a way of putting dots on paper. The other models share these.
type head struct {
	name, model string
	options     []string
	words       float64 // the target for OCR, in percent; 0 if there is none
}

var heads = []head{
	{"IPDS impact", "printronix-s828", nil, 99},
	{"laser", "ipds-laser", nil, 99},
	{"thermal", "ithaca-280", nil, 98},
	{"PcOS 120x144", "ithaca-90plus", nil, 97},
	{"PcOS 120x72", "ithaca-90plus", []string{"Resolution=120x72dpi"}, 0},
}

func onEachHead(measure func(s *session, h head, press legibility.Press)) func(*session) {
	return func(s *session) {
		server := testbed.Start(s, testbed.Options{})
		defer server.Stop()
		for _, h := range heads {
			printer := testbed.StartPrinter(s, h.model)
			queue := server.AddQueue(server.UnusedName(h.model), printer.URI(), h.model, h.options...)
			measure(s, h, legibility.NewPress(s, printer, queue))
		}
	}
}

// reportReading gives the share of all typefaces together, and of each, which must meet the target alone.
// A head without a target for words has none at all.
func reportReading(s *session, h head, figure string, least float64, read func(sample.Font) legibility.Score) {
	var total legibility.Score
	var each []string
	worst := 100.0
	for _, font := range legibility.Typefaces {
		score := read(font)
		worst = min(worst, score.Percent())
		total, each = total.Plus(score), append(each, fmt.Sprintf("%s %.1f", font, score.Percent()))
	}
	target := fmt.Sprintf("%.0f%%", least)
	if h.words == 0 {
		least, target = 0, "none"
	}
	s.report(result{
		figure: figure + ", " + h.name, ours: fmt.Sprintf("%.1f%% of %d (%s)", total.Percent(), total.Printed, strings.Join(each, ", ")),
		target: target, holds: worst >= least,
	})
}

func measureText(s *session, h head, press legibility.Press) {
	for _, ink := range []legibility.Ink{legibility.Black, legibility.DarkGrey} {
		reportReading(s, h, fmt.Sprintf("Words read in 10 pt #%[1]X%[1]X%[1]X", int(15*ink+0.5)), h.words,
			func(font sample.Font) legibility.Score { return press.ReadText(font, ink) })
	}
	const lines, batches = 55, 4
	reportReading(s, h, "Digits read in prices of 9 and 10 pt", 99, func(font sample.Font) (score legibility.Score) {
		for batch := range batches {
			score = score.Plus(press.ReadPrices(font, 9, lines, batch)).Plus(press.ReadPrices(font, 10, lines, batch))
		}
		return score
	})
}

// measureBarCodes prints as many codes at a time as a Letter page holds.
func measureBarCodes(s *session, h head, press legibility.Press) {
	const count, perPage = 12, 6
	for _, source := range legibility.Sources {
		var each []string
		fewest := count
		for _, kind := range legibility.Symbologies {
			var codes legibility.Codes
			read := 0
			for page := range count / perPage {
				codes = codes.Next()
				codes.Captioned = page%2 == 1
				codes.Add(s, kind, kind.Module, perPage)
				read += press.ScanCodes(codes, source).Read
			}
			each, fewest = append(each, fmt.Sprint(kind.Name, " ", read)), min(fewest, read)
		}
		s.report(result{
			figure: fmt.Sprintf("Bar codes of %d that scan from %s, %s", count, source, h.name),
			ours:   strings.Join(each, ", "), target: fmt.Sprint(count - 1), holds: fewest >= count-1,
		})
	}
}

func measureTones(s *session, h head, press legibility.Press) {
	tones := func(name string, off legibility.ToneError) {
		s.report(result{
			figure: fmt.Sprintf("Tone error of %s in points, %s", name, h.name),
			ours:   fmt.Sprintf("mean %.1f, worst %.1f", off.Mean, off.Worst), target: "mean 5", holds: off.Mean <= 5,
		})
	}
	tones("tints", press.Tints())
	tones("a photograph", press.Photograph())
	rules, strays := press.Rules(), press.StrayDots()
	s.report(result{
		figure: fmt.Sprintf("Thin rules kept of %d, %s", rules.Printed, h.name),
		ours:   fmt.Sprint(rules.Read), target: "all", holds: rules.Read == rules.Printed,
	})
	s.report(result{figure: "Stray dots on white, " + h.name, ours: fmt.Sprint(strays), target: "none", holds: strays == 0})
}
