package main

import (
	"bytes"
	"fmt"
	"os"
	"strings"
	"time"

	"pinfeed/internal/sim/ipdssim"
	"pinfeed/internal/sim/pcossim"
	"pinfeed/internal/testbed/sample"
	"pinfeed/pcos"
	"pinfeed/ppd"
)

func init() { register("fonts", measureFonts) }

// headSpeed is how the simulators' models move a head over graphics.
type headSpeed struct {
	inchesPerSecond float64
	turn            time.Duration
}

var serialHead, receiptHead = headSpeed{28, 40 * time.Millisecond}, headSpeed{20, 40 * time.Millisecond}

// measureFonts gives bytes and seconds on paper for each choice of Fonts. The seconds are the simulators' models, not a printer's.
func measureFonts(s *session) {
	report, reportLines := sample.StockReport()
	receipt, _ := sample.TillReceipt(sample.Inches(2.8, 3.5), 10)
	characters := len(strings.Join(strings.Fields(strings.Join(reportLines, " ")), ""))
	for _, c := range []struct {
		name, model string
		document    []byte
		peerHead    headSpeed
	}{
		{"A framed report in Courier", "compuprint-4247", report, serialHead},
		{"A framed report in Courier", "ibm-6400", report, serialHead},
		{"An invoice in Helvetica", "compuprint-4247", sample.Invoice(), serialHead},
		{"A receipt in Courier", "ithaca-90plus", receipt, receiptHead},
		{"A receipt in Helvetica", "ithaca-90plus", sample.Receipt(), receiptHead},
	} {
		sizes, times := map[string]int{}, map[string]time.Duration{}
		var ours []string
		for _, choice := range []string{ppd.Auto, ppd.FontsPrinter, ppd.FontsGraphics} {
			stream := s.pdfStream(c.model, c.document, "Fonts="+choice)
			sizes[choice], times[choice] = len(stream), s.headTime(c.model, stream)
			ours = append(ours, fmt.Sprintf("%s %d bytes, %.1f s", choice, sizes[choice], times[choice].Seconds()))
		}
		peer := s.output(s.rastertoepson(9, s.rasterise(c.document, receiptDPI, pcos.Wires)))
		r := result{
			figure: fmt.Sprintf("%s on the %s: bytes and modelled time on paper", c.name, c.model),
			ours:   strings.Join(ours, "; "),
			peer:   fmt.Sprintf("rastertoepson (9-pin, 120x72) %d bytes, %.1f s", len(peer), epsonTime(peer, c.peerHead).Seconds()),
			target: "Auto no slower than Graphics", holds: times[ppd.Auto] <= times[ppd.FontsGraphics],
		}
		if bytes.Equal(c.document, report) {
			r.target = fmt.Sprintf("Auto 4 times faster than Graphics, in 3 times its %d characters", characters)
			r.holds = 4*times[ppd.Auto] <= times[ppd.FontsGraphics] && sizes[ppd.Auto] <= 3*characters
		}
		s.report(r)
	}
}

func (s *session) pdfStream(model string, document []byte, options string) []byte {
	s.must(os.WriteFile(s.path("fonts.pdf"), document, 0o600))
	cmd := s.filter(model, s.path("fonts.pdf"))()
	var stream bytes.Buffer
	cmd.Args[5], cmd.Stdout = options, &stream
	cmd.Env = append(cmd.Env, "CONTENT_TYPE=application/pdf", "PATH="+os.Getenv("PATH"))
	s.cpu(cmd)
	return stream.Bytes()
}

func (s *session) headTime(model string, stream []byte) time.Duration {
	if profile, isPcOS := pcossim.ProfileFor(model); isPcOS {
		printer := pcossim.New(pcossim.Config{Profile: profile})
		defer printer.Close()
		printer.Print(stream)
		return printer.Stats().HeadTime
	}
	printer := ipdssim.New(ipdssim.Config{Model: model})
	defer printer.Close()
	s.must(printer.PrintStream(bytes.NewReader(stream)))
	return printer.Stats().HeadTime
}

// epsonTime charges each command ESC * m n1 n2 data as one pass over its columns. Paper motion is left out, in the peer's favour.
func epsonTime(stream []byte, h headSpeed) (total time.Duration) {
	for _, columns := range epsonPasses(stream) {
		total += h.turn + time.Duration(float64(columns)/float64(receiptDPI.X)/h.inchesPerSecond*float64(time.Second))
	}
	return total
}
