package main

import (
	"fmt"
	"slices"
	"strings"

	"pinfeed/internal/testbed"
	"pinfeed/internal/testbed/legibility"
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
	{"PcOS 120x144", "ithaca-90plus", []string{"Resolution=120x144dpi"}, 98},
	{"PcOS 120x72", "ithaca-90plus", nil, 0},
}

// onEachHead measures our halftoning beside CUPS's own 1-bit raster.
func onEachHead(measure func(s *session, h head, ours, peer legibility.Press)) func(*session) {
	return func(s *session) {
		server := testbed.Start(s, testbed.Options{})
		defer server.Stop()
		for _, h := range heads {
			printer := testbed.StartPrinter(s, h.model)
			queue := server.AddQueue(server.UnusedName(h.model), printer.URI(), h.model, h.options...)
			measure(s, h, legibility.NewPress(s, printer, queue), legibility.NewPress(s, printer, queue, "ColorModel=Black"))
		}
	}
}

const peerName = "CUPS's 1-bit raster: "

func measureText(s *session, h head, ours, peer legibility.Press) {
	read := func(press legibility.Press, ink legibility.Ink) (total legibility.Score, figures string) {
		var each []string
		for _, font := range legibility.Typefaces {
			score := press.ReadText(font, ink)
			total, each = total.Plus(score), append(each, fmt.Sprintf("%s %.1f", font, score.Percent()))
		}
		return total, fmt.Sprintf("%.1f%% of %d (%s)", total.Percent(), total.Printed, strings.Join(each, ", "))
	}
	target := "none"
	if h.words > 0 {
		target = fmt.Sprintf("%.0f%%", h.words)
	}
	for _, ink := range []legibility.Ink{legibility.Black, legibility.DarkGrey} {
		total, figures := read(ours, ink)
		_, peerFigures := read(peer, ink)
		s.report(result{
			figure: fmt.Sprintf("Words read in 10 pt #%[1]X%[1]X%[1]X, %s", int(15*ink+0.5), h.name),
			ours:   figures, peer: peerName + peerFigures, target: target, holds: total.Percent() >= h.words,
		})
	}
}

func measureBarCodes(s *session, h head, ours, _ legibility.Press) {
	const count = 12
	for _, source := range legibility.Sources {
		var read []int
		for _, kind := range legibility.Symbologies {
			var codes legibility.Codes
			codes.Add(s, kind, kind.Module, count)
			read = append(read, ours.ScanCodes(codes, source).Read)
		}
		s.report(result{
			figure: fmt.Sprintf("Bar codes of %d that scan from %s, %s", count, source, h.name),
			ours:   fmt.Sprint(read), target: "11", holds: slices.Min(read) >= count-1,
		})
	}
}

func measureTones(s *session, h head, ours, peer legibility.Press) {
	tones := func(name string, off, peerOff legibility.ToneError) {
		const format = "mean %.1f, worst %.1f"
		s.report(result{
			figure: fmt.Sprintf("Tone error of %s in points, %s", name, h.name),
			ours:   fmt.Sprintf(format, off.Mean, off.Worst), peer: peerName + fmt.Sprintf(format, peerOff.Mean, peerOff.Worst),
			target: "mean 5", holds: off.Mean <= 5,
		})
	}
	tones("tints", ours.Tints(), peer.Tints())
	tones("a photograph", ours.Photograph(), peer.Photograph())
	rules, strays := ours.Rules(), ours.StrayDots()
	s.report(result{
		figure: fmt.Sprintf("Thin rules kept of %d, %s", rules.Printed, h.name),
		ours:   fmt.Sprint(rules.Read), peer: peerName + fmt.Sprint(peer.Rules().Read), target: "all", holds: rules.Read == rules.Printed,
	})
	s.report(result{
		figure: "Stray dots on white, " + h.name,
		ours:   fmt.Sprint(strays), peer: peerName + fmt.Sprint(peer.StrayDots()), target: "none", holds: strays == 0,
	})
}
