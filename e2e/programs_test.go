package e2e

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"pinfeed/internal/sim/paper"
	"pinfeed/internal/testbed"
	"pinfeed/internal/testbed/legibility"
	"pinfeed/internal/testbed/sample"
	"pinfeed/ppd"
)

// What business programs wrote, mostly from the tests of their readers.
const (
	dosLedger     = "../internal/input/escp/testdata/dos-ledger-escp-condensed.prn"
	dosInvoice    = "../internal/input/escp/testdata/dos-invoice-escp-reset-first.prn"
	asciiPayroll  = "../internal/input/linedata/testdata/payroll-asa-carriage-control.txt"
	ebcdicPayroll = "../internal/input/linedata/testdata/payroll-ebcdic-fba-133.dat"
	tillReceipt   = "testdata/receipt-escpos.bin"
)

func programFile(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// wordsOf gives the lines of some sheets with single spaces, as pitches that differ leave others.
func wordsOf(sheets []paper.Sheet) (lines []string) {
	for _, sheet := range sheets {
		for _, line := range sheet.Lines() {
			lines = append(lines, strings.Join(strings.Fields(line.Text), " "))
		}
	}
	return lines
}

func warningsOf(job testbed.Job) (warnings []string) {
	for line := range strings.Lines(job.Log()) {
		if strings.HasPrefix(line, "W ") {
			warnings = append(warnings, line)
		}
	}
	return warnings
}

// submissions are the ways in which a program's file reaches a queue.
var submissions = map[string]func(p *printer, file string) testbed.Job{
	"lp":     func(p *printer, file string) testbed.Job { return p.Print([]byte(file)) },
	"lp raw": func(p *printer, file string) testbed.Job { return p.Print([]byte(file), "raw") },
	"IPP":    (*printer).printByIPP,
	"LPD":    (*printer).printByLPD,
}

func (p *printer) printByIPP(file string) testbed.Job {
	const request = `{ OPERATION Print-Job GROUP operation ATTR charset attributes-charset utf-8
		ATTR language attributes-natural-language en ATTR uri printer-uri $uri
		ATTR mimeMediaType document-format application/octet-stream FILE $filename STATUS successful-ok }`
	p.Server.Run("ipptool", "-f", p.Server.File("by-ipp", []byte(file)),
		"ipp://"+p.Server.Address()+"/printers/"+p.Name, p.Server.File("print.test", []byte(request)))
	return p.newestJob()
}

// printByLPD speaks RFC 1179 to CUPS's cups-lpd, as inetd would connect it. The letter l asks for raw printing.
func (p *printer) printByLPD(file string) testbed.Job {
	p.Server.Run("lpadmin", "-p", p.Name, "-o", "printer-is-shared=true")
	const control = "Hhost\nPclerk\nldfA001host\n"
	cmd := exec.CommandContext(p.t.Context(), "/usr/lib/cups/daemon/cups-lpd", "-n")
	cmd.Env = p.Server.Env()
	cmd.Stdin = strings.NewReader(fmt.Sprintf("\x02%s\n\x02%d cfA001host\n%s\x00\x03%d dfA001host\n%s\x00", p.Name, len(control), control, len(file), file))
	if replies, err := cmd.Output(); err != nil || len(bytes.Trim(replies, "\x00")) > 0 {
		p.t.Fatalf("cups-lpd answered %q: %v", replies, err)
	}
	return p.newestJob()
}

func (p *printer) newestJob() testbed.Job {
	newest := 0
	for line := range strings.Lines(p.Server.Run("lpstat", "-W", "all", "-o", p.Name)) {
		var id int
		if _, err := fmt.Sscanf(strings.TrimPrefix(line, p.Name+"-"), "%d", &id); err == nil {
			newest = max(newest, id)
		}
	}
	return p.Server.Job(newest)
}

// submit sends a file in one way, and returns the new sheets and the job's warnings.
func (p *printer) submit(way, file string) ([]paper.Sheet, []string) {
	p.t.Helper()
	before := len(p.Sheets())
	job := submissions[way](p, file)
	job.Await(testbed.Completed)
	return p.Sheets()[before:], warningsOf(job)
}

func TestProgramsLedgerPrintsOnEveryIPDSModel(t *testing.T) {
	t.Parallel()
	server := testbed.Start(t, testbed.Options{})
	for _, model := range ppd.Models() {
		if model.Language != ppd.IPDS {
			continue
		}
		p := addPrinter(t, server, testbed.StartPrinter(t, model.Name))
		sheets, warnings := p.submit("lp", programFile(t, dosLedger))
		lines := wordsOf(sheets)
		if len(sheets) != 1 || warnings != nil || !slices.Contains(lines, "Total due 1240.50") ||
			!slices.Contains(lines, "4005 Sea salt 311.58 415.44 519.30 623.16 727.02 830.88 934.74 1,038.60") {
			t.Errorf("%s printed %q on %d sheets; warnings %q", model.Name, lines, len(sheets), warnings)
			continue
		}
		if last := sheets[0].Chars[len(sheets[0].Chars)-1]; last.Style&paper.Bold == 0 {
			t.Errorf("%s: the total is not bold", model.Name)
		}
	}
}

func TestProgramsFilesPrintHoweverTheyAreSent(t *testing.T) {
	t.Parallel()
	server := testbed.Start(t, testbed.Options{})
	forms := addPrinter(t, server, testbed.StartPrinter(t, "printronix-s828"))
	mainframe := addPrinter(t, server, testbed.StartPrinter(t, "ibm-6400"))
	server.Run("lpadmin", "-p", mainframe.Name, "-o", "CarriageControl=ASA", "-o", "PageSize=Fanfold14.875x11")
	till := addPrinter(t, server, testbed.StartPrinter(t, "ithaca-90plus"))
	for way := range submissions {
		for _, c := range []struct {
			*printer
			file, last string
			sheets     int
		}{
			{forms, programFile(t, dosInvoice), "Rye loaf 2.40", 1},
			{mainframe, programFile(t, ebcdicPayroll), "4815.00 TOTAL", 2},
			{till, programFile(t, tillReceipt), "TOTAL 5.50", 1},
		} {
			sheets, warnings := c.submit(way, c.file)
			if lines := wordsOf(sheets); len(sheets) != c.sheets || warnings != nil || lines[len(lines)-1] != c.last {
				t.Errorf("%s, by %s: printed %q on %d sheets; warnings %q", c.Name, way, lines, len(sheets), warnings)
			}
		}
	}
	if stats := till.PcOS.Stats(); stats.Cuts != len(submissions) || stats.DrawerPulses != [2]int{len(submissions), 0} {
		t.Errorf("the till had %d cuts and the drawer pulses %v", stats.Cuts, stats.DrawerPulses)
	}
}

func TestProgramsQueueSettlesAJobThatCouldBeInEitherLanguage(t *testing.T) {
	t.Parallel()
	const either = "\x1b!\x30Tea\r\n" // double size in ESC/POS, and a national set in PcOS
	p := startPrinter(t, "ithaca-90plus")
	p.allowViolations = true
	if _, warnings := p.submit("lp raw", either); len(warnings) != 1 || !strings.Contains(warnings[0], "DataLanguage") {
		t.Errorf("warned %q", warnings)
	}
	p.Server.Run("lpadmin", "-p", p.Name, "-o", "DataLanguage=ESCPOS")
	_, warnings := p.submit("lp raw", either)
	sheets := p.Sheets()
	chars := sheets[len(sheets)-1].Chars
	if last := chars[len(chars)-1]; last.Rune != 'a' || last.Height < 0.2 || warnings != nil {
		t.Errorf("printed %+v, with the warnings %q", last, warnings)
	}
}

func TestProgramsLineDataNamesTheOptionsThatItNeeds(t *testing.T) {
	t.Parallel()
	p := startPrinter(t, "ibm-6400")
	if _, warnings := p.submit("lp", programFile(t, asciiPayroll)); len(warnings) != 1 ||
		!strings.Contains(warnings[0], "CarriageControl=ASA") {
		t.Errorf("warned %q", warnings)
	}
	p.Server.Run("lpadmin", "-p", p.Name, "-o", "CarriageControl=ASA", "-o", "RecordLength=40", "-o", "Channels=Custom.2:10,12:60")
	for want, options := range map[[2]int][]string{{9, 59}: nil, {4, 29}: {"Channels=2:5,12:30"}} {
		_, sheets := p.printText(fmt.Sprintf("%-40s%-40s%-40s", "1Head", "2Body", "CFoot"), options...)
		lines := sheets[0].Lines()
		row := func(i int) int { return int(6*(lines[i].Baseline-lines[0].Baseline) + 0.5) }
		if len(lines) != 3 || [2]int{row(1), row(2)} != want {
			t.Errorf("%v: printed %+v", options, lines)
		}
	}
}

func TestProgramsForeignLanguageIsRefusedAndTheQueueGoesOn(t *testing.T) {
	t.Parallel()
	p := startPrinter(t, "printronix-s828")
	job := p.Print([]byte("\x1bE\x1b&l0O\x1b(s10HHello\f\x1bE"))
	if status := job.Await(testbed.Canceled); !strings.Contains(status.Message, "is PCL") {
		t.Errorf("the job ended with %q", status.Message)
	}
	if _, sheets := p.printText("next"); len(p.Sheets()) != 1 || textOfSheets(sheets) != "next" {
		t.Errorf("printed %q", textOfSheets(p.Sheets()))
	}
}

func TestProgramsPagesFromGhostscriptsDriversCanBeRead(t *testing.T) {
	t.Parallel()
	p := startPrinter(t, "printronix-s828")
	p.Server.Run("lpadmin", "-p", p.Name, "-o", "PageSize=Form8.5x3.5")
	invoice := sample.NewPage(sample.Inches(8.5, 3.5))
	invoice.Text(72, 72, sample.Sans, 18, "Invoice 881")
	invoice.Text(400, 180, sample.Sans, 18, "Total 1240.50")
	for _, device := range []string{"epson", "eps9high", "ibmpro"} {
		file := p.Server.Run("gs", "-q", "-dBATCH", "-dNOPAUSE", "-sOutputFile=-", "-sDEVICE="+device, p.Server.File("invoice.pdf", sample.PDF(invoice)))
		sheets, warnings := p.submit("lp", file)
		if len(sheets) != 1 || warnings != nil {
			t.Fatalf("%s: %d sheets, warnings %q", device, len(sheets), warnings)
		}
		if read := strings.Join(strings.Fields(legibility.OCR(t, sheets[0])), " "); read != "Invoice 881 Total 1240.50" {
			t.Errorf("%s: read %q", device, read)
		}
	}
}
