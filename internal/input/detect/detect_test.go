package detect

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"pinfeed/internal/input/inputtest"
	"pinfeed/internal/mark"
	"pinfeed/internal/ticket"
	"pinfeed/internal/ticket/tickettest"
)

const (
	serial = "printronix-s828"
	till   = "ithaca-90plus"

	ledger   = "\x1bx0\x1bCB\x1bETitle\x1bF\r\n\x0fsmall\x12\r\n\f"
	payroll  = "1PAYROLL\n0NAME\n+____\n Ann\n Bob\n-TOTAL\n"
	ipdsData = "\x00\x05\xd6\x97\x00\x00\x09\xd6\xaf\x00\x00\x00\x00\x01"
)

type trial struct {
	name, model string
	sent        Sent
	file        string
	want        Language
	warning     string
}

func (c trial) run(t *testing.T, request ticket.Request) {
	t.Helper()
	log := &tickettest.Log{}
	request.Model = c.model
	job, err := ticket.New(request, log)
	if err != nil {
		t.Fatal(err)
	}
	got, err := Choose(inputtest.Buffer(strings.NewReader(c.file)), job, c.sent)
	if got != c.want || err != nil || !(inputtest.Result{Log: log}).Warned(c.warning) {
		t.Errorf("%s, sent in way %d to %s: got %v, want %v; warnings %q, error %v", c.name, c.sent, c.model, got, c.want, log.Warnings, err)
	}
}

func ebcdic(text string) string {
	encoded, _ := charmap.CodePage037.NewEncoder().String(text)
	return encoded
}

func records(length int, texts ...string) (file string) {
	for _, text := range texts {
		file += ebcdic(fmt.Sprintf("%-*s", length, text))
	}
	return file
}

func TestTheSameFileIsReadAlikeHoweverItIsSent(t *testing.T) {
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewEncoder().String("ЛЕНА НОВАК\r\n")
	for _, c := range []trial{
		{name: "text", file: "one\ntwo\n", want: Text},
		{name: "text with no line end", file: "one", want: Text},
		{name: "text with CR alone", file: "one\rtwo\r", want: Text},
		{name: "UTF-8", file: "Grüße\r\n", want: Text},
		{name: "UTF-16", file: wide, want: Text},
		{name: "a text about ZPL", file: "Labels begin with\n^XA\n^FO1,1\n", want: Text},
		{name: "a DOS invoice", file: "\x1b@\x1bETitle\x1bF\r\n\f", want: ESCP},
		{name: "a DOS ledger", file: ledger, want: ESCP},
		{name: "ESC/P", file: "\x1b@\x1bM\x1bl\x05\x1b4a\x1b5b\r\n", want: ESCP},
		{name: "a Proprinter's picture", file: "\x11\x1b3\x30\x1bZ\x00\x07" + strings.Repeat("\xff\x00", 0x380) + "\r\f", want: ESCP},
		{name: "an image that holds ESC/POS", file: "\x1bM\x1bK\x04\x00\x00\x1d!\x11\r\n", want: ESCP},
		{name: "a receipt", file: "\x1b@\x1bt\x00\x1b!\x30Shop\n\x1bE\x01TOTAL\n\x1bd\x06\x1dV\x00\x1bp\x0022", want: ESCPOS},
		{name: "one without GS", file: "\x1b@\x1bE\x01TOTAL\x1bE\x00\n\x1bd\x06\x1bi", want: ESCPOS},
		{name: "one that only its cut gives away", file: "\x1ba\x01Shop\n\x1bd\x06\x1bi", want: ESCPOS},
		{name: "or its other cut", file: "\x1b@Shop\n\n\n\x1bm", want: ESCPOS},
		{name: "one with only GS", file: "Tea\r\n\x1dVB\x00", want: ESCPOS},
		{name: "one whose picture holds PcOS", file: "\x1dv0\x00\x02\x00\x02\x00\x1bv\x1by\x1dV\x01", want: ESCPOS},
		{name: "one after a status request", file: "\x10\x04\x01\x1b@Tea\n\x1dV\x01", want: ESCPOS},
		{name: "one whose text spells IPCL", file: "\x1b@&%D1 &%FC\n\x1dV\x00", want: ESCPOS},
		{name: "a drawer pulse", file: "\x1bp\x00\x19\xfa", want: ESCPOS},
		{name: "one with a line end", file: "\x1bp\x01\x64\xfa\r\n", want: ESCPOS},
		{name: "one in digits", file: "\x1b@\x1bp022", want: ESCPOS},
		{name: "ASA", file: payroll, want: Text, warning: "CarriageControl=ASA"},
		{name: "fixed ASA", file: records(133, "1POLICY", "0NAME", " Ann"), want: LineData, warning: "CarriageControl=ASA"},
		{name: "machine codes", file: "\x8b\n\x1b\n\x09a\n\x11b\n", want: Text, warning: "CarriageControl=Machine"},
		{name: "cards", file: records(80, "NAME   TOWN", "Ann    Ely", "Bob    Rye"), want: LineData},
		{name: "records that begin as IPDS does", file: "\x00\x0a" + ebcdic("Opening ") + "\x00\x09" + ebcdic("Balance"), want: LineData},
		{name: "EBCDIC without line ends", file: ebcdic(strings.Repeat("no columns ", 61)), want: Text, warning: "RecordLength"},
	} {
		for _, c.model = range []string{serial, till} {
			for _, c.sent = range []Sent{AsText, Untyped, Raw} {
				c.run(t, ticket.Request{})
			}
		}
	}
}

func TestDotMatrixDialectsAreToldApart(t *testing.T) {
	for _, c := range []trial{
		{name: "a reset", file: "\x1b@\x1bEa\x1bF\r\n", want: ESCP},
		{name: "what both do alike", file: "\x1bEa\x1bF\x1b0\x1bC\x21\r\n", want: ESCP},
		{name: "condensed print alone", file: "\x0fa\r\n", want: ESCP},
		{name: "12 cpi", file: "\x1b:Title\r\n", want: Proprinter},
		{name: "stored spacing", file: "\x1bA\x09\x1b2a\r\n", want: Proprinter},
		{name: "spacing that is never started", file: "\x1bA\x09a\r\n", want: ESCP},
		{name: "automatic line feed", file: "\x1b5\x01a\r\x1b5\x00", want: Proprinter},
		{name: "automatic line feed off", file: "\x1b5\x00a\r\n", want: Proprinter},
		{name: "margins", file: "\x1bX\x05\x50Title\r\n", want: Proprinter},
		{name: "double height", file: "\x1b[@\x04\x00\x00\x00\x02\x00a\r\n", want: Proprinter},
		{name: "tabs, which they count differently", file: "\x1bD\x0a\x00\ta\r\n", want: ESCP, warning: "DataLanguage"},
		{name: "a terminal's colours", file: "\x1b[1;32mok\x1b[0m\n", want: Text},
		{name: "its erased lines", file: "\x1b[Kok" + strings.Repeat("line\n", 8000), want: Text},
		{name: "stray controls", file: "\a\x05text\n\x1b", want: Text},
	} {
		c.model, c.sent = serial, Untyped
		c.run(t, ticket.Request{})
	}
}

func TestThePrinterDecidesBetweenESCPOSAndESCP(t *testing.T) {
	const either = "\x1b@\x1bt\x00\x1b!\x30Shop\n"
	for _, c := range []trial{
		{"a print mode", serial, Untyped, either, ESCP, "could be ESC/POS"},
		{"a print mode", till, Raw, either, ESCPOS, "could be ESC/P,"},
		{"underline", till, Untyped, "\x1b@\x1b-1Shop\n", ESCPOS, ""},
		{"bold with no parameter", till, Untyped, "\x1b@\x1bETOTAL\n", ESCP, ""},
		{"condensed print", till, Untyped, "\x0fsmall\x12\n", ESCP, ""},
	} {
		c.run(t, ticket.Request{})
	}
}

func TestWhatLibrariesWriteIsESCPOS(t *testing.T) {
	names, _ := filepath.Glob("../escpos/testdata/*.bin")
	if len(names) == 0 {
		t.Fatal("there are no receipts")
	}
	for _, name := range names {
		file, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		for _, sent := range []Sent{Untyped, Raw} {
			trial{name, till, sent, string(file), ESCPOS, ""}.run(t, ticket.Request{})
		}
	}
}

func TestWhatAPrinterTookRawStillGoesUnchanged(t *testing.T) {
	band := "\x1bY\x00\x01" + strings.Repeat("\x1d\x00\x56\x00", 64) + "\r\x1bJ\x18"
	for _, c := range []trial{
		{name: "a receipt", file: "\x1b@\x1ba\x01\x1bEShop\x1bF\r\n\x1b[P\x0fTea\r\n\x1bd\x06\x1bv\x1bx\x01"},
		{name: "one for a printer that adds CR", file: "Tea\nJam\n\x1bv"},
		{name: "one that is also ESC/P", file: "\x1bEShop\x1bF\r\n\x0fTea\x12\r\n\x1bJ\xd8"},
		{name: "one that opens the drawer first", file: "\x1bx\x01Tea\r\n"},
		{name: "one with codes of the Proprinter", file: "\x11\x1b6\x1bO\x1b:Tea\r\n\x1a"},
		{name: "text in the printer's code page", file: "Caf\x82\r\nJam\r\n"},
		{name: "text with LF before CR", file: "Tea\n\rJam\n\r"},
		{name: "text whose last line has no CR", file: "Tea\r\nJam\n"},
		{name: "an order that resembles ASA", file: "1 Burger\r\n  no onion\r\n  cheese\r\n1 Fries\r\n", warning: "CarriageControl=ASA"},
		{name: "lines that begin as machine codes do", file: "\x11Tea\r\n\x1bv"},
		{name: "vertical tabs", file: "\vTea\r\n\vJam\r\n"},
		{name: "a band padded with blank columns", file: "\x1bK\x00\x01\xff" + strings.Repeat("\x00", 255) + "\r\n"},
		{name: "a band that holds Star's codes", file: "\x1bK\x03\x00\x1b\x1da\r\n"},
		{name: "a BMP file", model: "ithaca-9000", file: "\x1b\x1cPBM\x1e\x00\x00\x00" + strings.Repeat("\x1d!\x01\x00", 6)},
		{name: "a cheque reader", file: "\x1bmR"},
		{name: "a feed", file: "\n\n\n"},
		{name: "the drawer", file: "\x1bx\x01"},
		{name: "the drawer of a Model 50", file: "\a"},
		{name: "IPCL", file: "&%D1Tea\n&%FC"},
		{name: "a logo that holds ESC/POS", file: band + band + "\x1bv"},
		{name: "a slip", file: "\x1biPay\r\n\x1bk"},
		{name: "the paper sensor", file: "\x1bp\x00Tea and jam\r\n\x1bv"},
		{name: "a switch to its ESC/POS emulation", file: "\x1by\x03\x1b@\x1d!\x11Tea\n\x1dV\x00"},
		{name: "one with a stray command of ESC/POS", file: "Tea\r\n\x1bv\x1dV\x00", warning: "DataLanguage"},
		{name: "a saved stream", file: string(mark.Begin.PcOS()) + "\x1d"},
		{name: "bold with line feeds alone", file: "\x1bETea\x1bF\nJam\n", warning: "DataLanguage"},
		{name: "the same on a thermal printer", model: "ithaca-280", file: "\x1ba\x01Tea\nJam\n", warning: "DataLanguage"},
		{name: "bands with line feeds alone", file: strings.Repeat("\x1b*\x00\x01\x00\xff\n", 2), warning: "DataLanguage"},
		{name: "bold before a digit, or its parameter", file: "\x1bE1Tea\r\n", warning: "DataLanguage"},
		{name: "a drawer or letter quality", file: "\x1b@Tea\r\n\x1bx\x01\f", warning: "DataLanguage"},
		{name: "a print mode or a national set", file: "\x1b!\x30Tea\r\n", warning: "DataLanguage"},
		{name: "IPDS", model: serial, file: ipdsData},
		{name: "IPDS that opens with a long command", model: serial, file: "\x01\x05\xd6\x03\x00" + strings.Repeat("\x1b@", 128) + ipdsData},
		{name: "IPDS that is damaged", model: serial, file: strings.Repeat("\x01\x02\x03", 100)},
	} {
		if c.sent, c.want = Raw, Native; c.model == "" {
			c.model = till
		}
		c.run(t, ticket.Request{})
	}
}

func TestTextThatIsNotRawCommandsNothing(t *testing.T) {
	trial{"IPCL", till, AsText, "&%D1\r\n", Text, ""}.run(t, ticket.Request{})
	trial{"PcOS", till, Untyped, "Tea\r\n\x1bv\x1bx\x01", Text, "-o raw"}.run(t, ticket.Request{})
}

func TestOptionsChooseTheLanguage(t *testing.T) {
	for _, c := range []struct {
		job, queue string
		trial
	}{
		{"DataLanguage=Native", "", trial{"Native", till, Raw, ledger, Native, ""}},
		{"DataLanguage=Native", "", trial{"Native for text", till, AsText, "a\nb", Native, ""}},
		{"DataLanguage=escpos", "", trial{"ESC/POS", till, Raw, "\x1bx\x01", ESCPOS, ""}},
		{"DataLanguage=ESCP24", "CarriageControl=ASA", trial{"the job's language", serial, AsText, "a", ESCP24, ""}},
		{"CarriageControl=Machine", "DataLanguage=ESCP", trial{"the job's control", serial, Untyped, "\x1b@", LineData, ""}},
		{"CarriageControl=None", "", trial{"no control, and no warning", serial, AsText, payroll, Text, ""}},
		{"RecordLength=80", "", trial{"a record length", serial, AsText, "a", LineData, ""}},
		{"DataLanguage=Auto", "DataLanguage=Native", trial{"Auto", till, Raw, ledger, ESCP, ""}},
		{"", "DataLanguage=Native", trial{"a native queue", till, Untyped, ledger, Native, ""}},
		{"", "DataLanguage=Native", trial{"its IPCL", till, AsText, "&%D1", Native, ""}},
		{"", "DataLanguage=Native", trial{"its ordinary text", till, AsText, "a\nb", Text, ""}},
		{"", "DataLanguage=Proprinter", trial{"a Proprinter's queue", serial, AsText, "\x1bD\x0a\x00", Proprinter, ""}},
		{"", "DataLanguage=Proprinter", trial{"its IPDS", serial, Raw, ipdsData, Native, ""}},
		{"", "DataLanguage=ESCPOS", trial{"a picture that holds Star's codes", till, Raw, "\x1dv0\x00\x03\x00\x01\x00\x1b\x1da", ESCPOS, ""}},
		{"", "CarriageControl=ASA", trial{"a mainframe's queue", till, Raw, " a\r\n b\r\n", LineData, ""}},
		{"", "CarriageControl=ASA", trial{"its ESC/P", serial, Untyped, ledger, ESCP, ""}},
		{"", "CarriageControl=Machine", trial{"its code that is ESC", serial, Untyped, "\x1bE\n\x09a\n", LineData, ""}},
	} {
		c.run(t, ticket.Request{Options: tickettest.Options(c.job), Queue: tickettest.Options(c.queue)})
	}
}

func TestAQueueOfTheFirstReleaseTranslatesOnlyWhenAsked(t *testing.T) {
	trial{"ESC/P", serial, Untyped, ledger, Text, ""}.run(t, ticket.Request{FirstRelease: true})
	trial{"IPDS", serial, Untyped, ipdsData, Native, ""}.run(t, ticket.Request{FirstRelease: true})
	trial{"named", serial, Untyped, ledger, ESCP, ""}.run(t, ticket.Request{FirstRelease: true, Options: tickettest.Options("DataLanguage=ESCP")})
}

func TestWhatCannotBePrintedIsRefusedByName(t *testing.T) {
	const field = "\x5a\x00\x08\xd3\xa8\xa8\x00\x00\x01"
	for _, c := range []struct{ want, file string }{
		{"is PCL", "\x1bE\x1b&l0O\x1b(s10H\x1b*p300x300YHello\f\x1bE"},
		{"is PCL", "\x1b%-12345X@PJL ENTER LANGUAGE=PCLXL\r\n"},
		{"is PCL", "\x1bE\x1b(10UHello\r\n"},
		{"is PCL", "\x1bE" + strings.Repeat("Hello\r\n", 100) + "\x1b(s3BTotal\f\x1bE"},
		{"is Star", "\x1b@\x1bi\x01\x01Shop\n\x1bi\x00\x00Tea\n\x1bd\x02"},
		{"is ZPL", "^XA^FO50,50^A0N,36,20^FDHello there^FS^XZ"},
		{"is ZPL", "\r\nCT~~CD,~CC^~CT~\r\n^XA\r\n^FX a comment\r\n^XZ\r\n"},
		{"is Star", "\x1b@\x1b\x1da\x01\x1bEShop\x1bF\n\x1bd\x03"},
		{"is Star", "\x1b*rR\x1b*rA\x1b*rP0\x00b\x01\x00\xff\x1b*rB"},
		{"is AFP", field + field},
		{"is AFP", ebcdic("1Title\n") + field + "\x25" + ebcdic(" Total\n")},
		{"is SCS", "\x2b\xc8\x03\x60\x01\x2b\xd2\x04\x29\x00\x0a" + ebcdic("Title") + "\x15\x0c"},
		{"is SCS", ebcdic("Stock list") + "\x34\xc0\x50" + ebcdic("Page one") + "\x15\x0c"},
	} {
		for _, model := range []string{serial, till} {
			for _, sent := range []Sent{AsText, Untyped, Raw} {
				refuses(t, model, "", sent, c.file, c.want)
			}
		}
	}
	refuses(t, serial, "CarriageControl=ASA", Untyped, field, "is AFP")
	refuses(t, serial, "", Raw, "%!PS-Adobe-3.0\n", "without -o raw")
	refuses(t, till, "", Untyped, ipdsData, "does not speak")
	refuses(t, serial, "", Raw, string(mark.Begin.PcOS()), "does not speak")
	refuses(t, serial, "", Untyped, strings.Repeat("\x01\x02\x03", 100), "neither text nor")
	refuses(t, serial, "DataLanguage=PCL", Raw, "a", "DataLanguage=PCL")
}

func refuses(t *testing.T, model, options string, sent Sent, file, want string) {
	t.Helper()
	job, log := tickettest.New(t, model, options)
	got, err := Choose(inputtest.Buffer(strings.NewReader(file)), job, sent)
	if err == nil || !strings.Contains(err.Error(), want) || len(log.Warnings) > 0 {
		t.Errorf("%.30q, sent in way %d to %s: got %v with the error %v, want %q; warnings %q", file, sent, model, got, err, want, log.Warnings)
	}
}

func TestAByteOrderMarkBeforeCommandsIsDropped(t *testing.T) {
	job, _ := tickettest.New(t, serial, "")
	in := inputtest.Buffer(strings.NewReader("\ufeff" + ledger))
	got, err := Choose(in, job, Untyped)
	if rest, _ := io.ReadAll(in); got != ESCP || err != nil || string(rest) != ledger {
		t.Errorf("got %v, %v with %q left", got, err, rest)
	}
}

// FuzzChoose holds that only a raw job or a stream of printer data ever goes on unchanged.
func FuzzChoose(f *testing.F) {
	for i, file := range []string{ledger, payroll, ipdsData, "\x1bp\x0022\x1bi\x1bm", records(80, "a  b", "c  d"), "\x1b@\x1d!\x11a\n\x1dV\x00"} {
		f.Add(file, uint8(i), i%2 == 0)
	}
	f.Fuzz(func(t *testing.T, file string, way uint8, receipt bool) {
		job, _ := tickettest.New(t, map[bool]string{false: serial, true: till}[receipt], "")
		sent := Sent(way % 3)
		got, err := Choose(inputtest.Buffer(strings.NewReader(file)), job, sent)
		_, marked := mark.FromPcOS([]byte(file))
		if isStream := sent == Untyped && (marked || len(file) > 2 && file[2] == 0xD6); got == Native && err == nil && sent != Raw && !isStream {
			t.Fatalf("%q went on unchanged", file)
		}
	})
}
