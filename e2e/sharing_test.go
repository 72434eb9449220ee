package e2e

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"pinfeed/internal/sim/fault"
	"pinfeed/internal/testbed"
	"pinfeed/ppd"
)

// startDesktop shares a printer, and gives a second cupsd a driverless queue for it.
func startDesktop(t *testing.T, shared *printer) testbed.Queue {
	t.Helper()
	shared.Server.Run("lpadmin", "-p", shared.Name, "-o", "printer-is-shared=true")
	desktop := testbed.Start(t, testbed.Options{StockBackends: []string{"ipp"}})
	uri := "ipp://" + shared.Server.Address() + "/printers/" + shared.Name
	queue := desktop.AddQueue("remote", uri, "everywhere")
	desktop.Await("the driverless PPD", func() bool {
		_, err := os.Stat(queue.PPDPath())
		return err == nil
	})
	// While it makes the PPD, cupsd would take an option for part of the queue's name.
	desktop.Run("lpadmin", "-p", queue.Name, "-v", uri+"?snmp=false")
	return queue
}

func TestSharingMakesCopiesExactlyOnce(t *testing.T) {
	t.Parallel()
	for _, model := range []string{"printronix-s828", "ipds-laser", "ithaca-90plus"} {
		t.Run(model, func(t *testing.T) {
			t.Parallel()
			shared := startPrinter(t, model)
			if shared.PcOS != nil {
				shared.Server.Run("lpadmin", "-p", shared.Name, "-o", "Cut=Page")
			}
			remote := startDesktop(t, shared)
			remote.Print(shared.numbered(2), "copies=3", "collate=true").Await(testbed.Completed)
			shared.wantPages(1, 2, 1, 2, 1, 2)
		})
	}
}

func TestSharingShowsTheDesktopAFaultAndWaitsForThePaper(t *testing.T) {
	t.Parallel()
	shared := startPrinter(t, "printronix-s828", fault.Fault{Kind: fault.PaperOut, Page: 2})
	remote := startDesktop(t, shared)
	job := remote.Print(shared.numbered(3))
	remote.AwaitReason("media-empty")
	if state := job.Status().State; state != testbed.Processing {
		t.Errorf("the desktop's job is %v while the printer has no paper", state)
	}
	shared.Cure()
	job.Await(testbed.Completed)
	shared.wantPages(1, 2, 3)
}

// ipptool sends one request over TCP as a driverless client would, and returns its report.
// The lines are in ipptool's language, and may expect things of the response.
func (p *printer) ipptool(operation string, lines ...string) string {
	p.t.Helper()
	script := "{\nOPERATION " + operation + `
GROUP operation-attributes-tag
ATTR charset attributes-charset utf-8
ATTR naturalLanguage attributes-natural-language en
ATTR uri printer-uri $uri
ATTR name requesting-user-name phone
STATUS successful-ok
` + strings.Join(lines, "\n") + "\n}\n"
	return p.Server.Run("ipptool", "-tv", "ipp://"+p.Server.Address()+"/printers/"+p.Name, p.Server.File("request.test", []byte(script)))
}

// printDriverless prints a file of the given format, with job attributes in ipptool's language.
func (p *printer) printDriverless(format, path string, attributes ...string) {
	p.t.Helper()
	report := p.ipptool("Print-Job", slices.Concat(
		[]string{"ATTR mimeMediaType document-format " + format, "FILE " + path, "GROUP job-attributes-tag"}, attributes)...)
	var id int
	_, rest, _ := strings.Cut(report, "job-id (integer) =")
	if _, err := fmt.Sscan(rest, &id); err != nil {
		p.t.Fatalf("no job: %s", report)
	}
	p.Server.Job(id).Await(testbed.Completed)
}

func TestSharingOffersRasterAtTheDefaultResolutionAndCuts(t *testing.T) {
	t.Parallel()
	server := testbed.Start(t, testbed.Options{})
	for _, model := range ppd.Models() {
		p := addPrinter(t, server, testbed.StartPrinter(t, model.Name))
		resolution := model.Defaults[ppd.OptionResolution]
		across, _, _ := strings.Cut(strings.TrimSuffix(resolution, "dpi"), "x")
		expectations := []string{
			"EXPECT pwg-raster-document-resolution-supported COUNT 1 WITH-VALUE " + resolution,
			"EXPECT urf-supported WITH-VALUE RS" + across,
			"EXPECT document-format-supported WITH-VALUE image/pwg-raster",
			"EXPECT document-format-supported WITH-VALUE image/urf",
			"EXPECT document-format-supported WITH-VALUE application/pdf",
		}
		if model.Has(ppd.Cutter) {
			expectations = append(expectations, "EXPECT finishings-supported WITH-VALUE 60", "EXPECT finishings-supported WITH-VALUE 63")
		}
		p.ipptool("Get-Printer-Attributes", expectations...)
	}
}

// Phones offer only the sizes that cupsd calls ready. These are the steps of installing.md.
func TestSharingShowsRollsAndFormsAsReady(t *testing.T) {
	t.Parallel()
	server := testbed.Start(t, testbed.Options{})
	till, dock := addPrinter(t, server, testbed.StartPrinter(t, "ithaca-90plus")), addPrinter(t, server, testbed.StartPrinter(t, "ibm-6400"))
	if ready := till.Attribute("media-ready"); strings.Contains(fmt.Sprint(ready), "80x297mm") {
		t.Errorf("%q are ready with no step taken", ready)
	}
	server.Stop()
	config := filepath.Join(filepath.Dir(till.PPDPath()), "../cupsd.conf")
	later := time.Now().Add(2 * time.Second) // cupsd keeps what it worked out in the same second.
	edited := append(mustRead(t, config), "ReadyPaperSizes Letter,A4,Roll80,Fanfold9.5x5.5\n"...)
	if err := errors.Join(os.WriteFile(config, edited, 0o600), os.Chtimes(config, later, later)); err != nil {
		t.Fatal(err)
	}
	server.Restart()
	till.ipptool("Get-Printer-Attributes", `EXPECT media-ready COUNT 3 WITH-VALUE "/_80x297mm$$/"`)
	dock.ipptool("Get-Printer-Attributes", `EXPECT media-ready COUNT 3 WITH-VALUE "/_9.5x5.5in$$/"`)
}

func TestSharingPrintsPWGAndAppleRasterWithTheCutsAskedFor(t *testing.T) {
	t.Parallel()
	server := testbed.Start(t, testbed.Options{})
	for _, model := range []string{"ithaca-90plus", "printronix-s828"} {
		for format, device := range map[string]string{"image/pwg-raster": "pwgraster", "image/urf": "appleraster"} {
			p := addPrinter(t, server, testbed.StartPrinter(t, model))
			resolution := strings.TrimSuffix(p.Default(ppd.OptionResolution), "dpi")
			if format == "image/urf" { // It has one resolution for both ways.
				resolution, _, _ = strings.Cut(resolution, "x")
			}
			const sGray = "-dcupsColorSpace=18"
			raster := filepath.Join(t.TempDir(), "job")
			server.Run("gs", "-q", "-sDEVICE="+device, "-r"+resolution, sGray, "-dcupsBitsPerColor=8", "-o", raster, server.File("job.pdf", p.numbered(2)))
			p.printDriverless(format, raster, "ATTR enum finishings 60")
			p.wantPages(1, 2)
		}
	}
}

// lp and most dialogs send finishings=3, "none", with every job.
func TestSharingKeepsTheQueuesCutWhenNoFinishingIsAskedFor(t *testing.T) {
	t.Parallel()
	p := startPrinter(t, "ithaca-90plus")
	p.Server.Run("lpadmin", "-p", p.Name, "-o", "Cut=Page")
	document := p.Server.File("job.pdf", p.numbered(2))
	p.printDriverless("application/pdf", document, "ATTR enum finishings 3")
	p.wantPages(1, 2)
	p.printDriverless("application/pdf", document, "ATTR enum finishings 63")
	if sheets := len(p.Sheets()); sheets != 3 {
		t.Errorf("%d receipts, want two pages cut apart and then two cut together", sheets)
	}
}
