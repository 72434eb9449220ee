package main

import (
	"fmt"
	"io"
	"os"
	"time"

	"pinfeed/internal/testbed"
	"pinfeed/internal/testbed/sample"
	"pinfeed/ipds"
	"pinfeed/ppd"
)

func init() {
	register("pdf-cpu", measurePDFCPU)
	register("grey-cpu", measureGreyCPU)
	register("pdf-memory", measurePDFMemory)
	register("thermal", measureThermal)
}

func (s *session) ourChain(model, contentType string) chain {
	product := testbed.Install(s)
	return chain{ppd: product.PPD(model), contentType: contentType, filters: []string{product.Filter()}}
}

func (s *session) save(name string, content []byte) string {
	s.must(os.WriteFile(s.path(name), content, 0o600))
	return s.path(name)
}

func (c cost) String() string {
	return fmt.Sprintf("%s of CPU, %s of waiting", milliseconds(c.cpu), milliseconds(c.wait))
}

const a4Receipt = "e2e/testdata/layout/receipt-72mm-in-corner-of-a4.pdf"

func measurePDFCPU(s *session) {
	const asCupsdAdds = "pdfAutoRotate=false"
	courier, _ := sample.TillReceipt(sample.Inches(2.8, 4), 0)
	courierOnA4, _ := sample.TillReceipt(sample.A4, 72)
	for _, c := range []struct {
		name, model, released, file string
		rounds                      int
		target                      float64
	}{
		{"a receipt of the roll's width", receiptModel, asCupsdAdds, s.save("receipt.pdf", textPages(1, sample.Inches(2.8, 4), 4)), 15, 2.5},
		{"a Courier receipt, which goes as text", receiptModel, asCupsdAdds, s.save("mono.pdf", courier), 15, 2.5},
		{"a Courier receipt with a line of Helvetica", receiptModel, asCupsdAdds, s.save("mixed.pdf", sample.MixedReceipt(sample.Inches(2.8, 4))), 15, 2.5},
		{"a browser's receipt on A4", receiptModel, asCupsdAdds, a4Receipt, 15, 2.5},
		{"a Courier receipt on A4", receiptModel, asCupsdAdds, s.save("mono-a4.pdf", courierOnA4), 15, 2.5},
		{"50 Letter pages of prose", impactModel, "", s.save("50.pdf", textPages(50, sample.Letter, 72)), 5, 1},
		{"100 Letter pages of prose", impactModel, "", s.save("100.pdf", textPages(100, sample.Letter, 72)), 5, 1},
	} {
		costs := s.medianCosts(c.file, c.rounds, s.ourChain(c.model, "application/pdf"), s.releasedChain(c.model, c.released))
		ratio := float64(costs[1].cpu) / float64(costs[0].cpu)
		s.report(result{
			figure: "PDF at default options, " + c.name, ours: fmt.Sprintf("%v; %.1f times less CPU", costs[0], ratio),
			peer: fmt.Sprint("0.1.0's chain: ", costs[1]), target: fmt.Sprintf("%g times less", c.target), holds: ratio >= c.target,
		})
	}
}

func measureGreyCPU(s *session) {
	const laser, target = "ipds-laser", 4
	file := s.ghostscript(textPages(1, sample.Letter, 72), "grey.raster", ppd.Resolution{X: 600, Y: 600},
		"-sDEVICE=cups", "-dcupsColorSpace=0", "-dcupsBitsPerColor=8")
	ours := s.ourChain(laser, "application/vnd.cups-raster")
	costs := s.medianCosts(file, 9, ours, chain{releasedPPD(laser), ours.contentType, "", []string{s.releasedFilter()}})
	ratio := float64(costs[1].cpu) / float64(costs[0].cpu)
	s.report(result{
		figure: "Filter CPU time, a grey page of prose at 600 dpi", ours: fmt.Sprintf("%s, %.1f times less", milliseconds(costs[0].cpu), ratio),
		peer: "0.1.0: " + milliseconds(costs[1].cpu), target: "4 times less", holds: ratio >= target,
	})
}

// measurePDFMemory reads the filter's peak as each page comes out, since it cannot be read once the filter has gone.
func measurePDFMemory(s *session) {
	const pages = 1000
	file := s.save("long.pdf", textPages(pages, sample.Letter, 72))
	for _, model := range []string{impactModel, "ipds-laser"} {
		filter := s.commands(s.ourChain(model, "application/pdf"), file)[0]
		stream, err := filter.StdoutPipe()
		s.must(err)
		start := time.Now()
		s.must(filter.Start())
		var first time.Duration
		var peak float64
		for commands, ended := ipds.NewReader(stream), 0; ended < pages; {
			command, err := commands.Next()
			s.must(err)
			if command.Code != ipds.EndPage {
				continue
			}
			if ended++; ended == 1 {
				first = time.Since(start)
			}
			if now, err := peakMemory(filter.Process.Pid); err == nil {
				peak = now
			}
		}
		last := time.Since(start)
		_, err = io.Copy(io.Discard, stream)
		s.must(err)
		s.must(filter.Wait())
		s.report(result{
			figure: "A PDF of 1,000 pages, " + model,
			ours:   fmt.Sprintf("%.1f MiB at most; the first page is out after %s, the last after %.1f s", peak, milliseconds(first), last.Seconds()),
			target: "under 30 MiB; the first before the last is drawn", holds: peak > 0 && peak < memoryLimit && first < last/10,
		})
	}
}

// measureThermal compares with CUPS's driver for Zebra's thermal printers, which also have 203 dots to the inch.
func measureThermal(s *session) {
	s.output(command("ppdc", "-d", s.dir, "/usr/share/cups/drv/sample.drv"))
	file := s.save("thermal.pdf", textPages(1, sample.Inches(2.8, 4), 4))
	ours := s.ourChain("ithaca-280", "application/pdf")
	peer := chain{s.path("zebra.ppd"), "application/pdf", "PageSize=Custom.2.8x4in Resolution=203dpi",
		[]string{"/usr/lib/cups/filter/pdftopdf", "/usr/lib/cups/filter/gstoraster", "/usr/lib/cups/filter/rastertolabel"}}
	costs := s.medianCosts(file, 15, ours, peer)
	s.report(result{
		figure: "A 10 pt PDF receipt at 203 dpi",
		ours:   fmt.Sprintf("%d bytes; %s of CPU", costs[0].bytes, milliseconds(costs[0].cpu)),
		peer:   fmt.Sprintf("rastertolabel's chain (ZPL): %d bytes; %s", costs[1].bytes, milliseconds(costs[1].cpu)),
		target: "less CPU", holds: costs[0].cpu < costs[1].cpu,
	})
}
