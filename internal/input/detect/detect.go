// Package detect tells from its first bytes what a job is that is neither a document nor
// a picture. It has a job translated only on clear evidence, and warns where it is in doubt.
package detect

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"sync"

	"pinfeed/internal/charset"
	"pinfeed/internal/input/linedata"
	"pinfeed/internal/ticket"
	"pinfeed/ppd"
)

// Sent is how a job came to the queue.
type Sent uint8

// The ways to send a job.
const (
	AsText  Sent = iota
	Untyped      // the spooler found no type for it
	Raw          // as printer data, by an option or by the look of its first bytes
)

// Language says which reader a job needs.
type Language uint8

// The languages.
const (
	Native Language = iota // the printer's own, which goes on unchanged
	Text
	LineData
	ESCPOS
	ESCP
	ESCP24
	Proprinter
)

// String returns the language's name in a message.
func (l Language) String() string {
	return [...]string{"the printer's own language", "text", "line data", "ESC/POS", "ESC/P", "ESC/P", "Proprinter codes"}[l]
}

// choices holds the languages that ppd.OptionDataLanguage can name.
var choices = map[string]Language{
	ppd.DataNative: Native, ppd.DataESCPOS: ESCPOS, ppd.DataESCP: ESCP, ppd.DataESCP24: ESCP24, ppd.DataProprinter: Proprinter,
}

// job is a file that is being looked at.
type job struct {
	*ticket.Ticket
	head    []byte
	sent    Sent
	records func() linedata.Finding
}

// Choose returns the language of a file, or an error that says why it cannot be printed. It reads nothing but a
// byte-order mark in front of a printer's commands.
func Choose(in *bufio.Reader, t *ticket.Ticket, sent Sent) (Language, error) {
	head, _ := in.Peek(in.Size()) // Whoever reads the file meets any error again.
	records := sync.OnceValue(func() linedata.Finding { return linedata.Examine(in, t) })
	language, err := job{t, head, sent, records}.choose()
	if mark := []byte("\ufeff"); language >= ESCPOS && bytes.HasPrefix(head, mark) {
		_, _ = in.Discard(len(mark)) // It is in the buffer.
	}
	if t.Err() != nil {
		return language, t.Err()
	}
	return language, err
}

func (j job) choose() (Language, error) {
	named, isNamed := choices[j.Choice(ppd.OptionDataLanguage)]
	if language := j.streamLanguage(); language != "" {
		if language != j.Model.Language && (!isNamed || named != Native) {
			return Native, fmt.Errorf("the file is %s printer data, which the %s does not speak: print it on another queue", language, j.Model.Title())
		}
		return Native, nil
	}
	switch {
	case j.gives(ppd.OptionDataLanguage) && isNamed:
		return named, nil
	case j.gives(ppd.OptionCarriageControl, ppd.OptionRecordLength) && linedata.Asked(j.Ticket):
		return LineData, j.refuse()
	case isNamed && named == Native && (j.sent != AsText || j.hasCommands()):
		return Native, nil
	case isNamed && named != Native && (j.sent != AsText || j.hasCommands()) && !j.hasRecords():
		return named, j.refuseUnless(j.bestFit())
	case j.FirstRelease && j.sent != Raw:
		return j.textOrBinary()
	}
	return j.recognise()
}

// gives reports whether the job itself has one of some options, which then count for more than the queue's.
func (j job) gives(keywords ...string) bool {
	for _, keyword := range keywords {
		if _, given := j.Given(keyword); given {
			return true
		}
	}
	return false
}

// hasCommands tells a program's output from the ordinary texts that its queue also gets.
func (j job) hasCommands() bool {
	return bytes.ContainsAny(j.head, "\x0E\x0F\x1B\x1D") && !j.isWide() || ipcl.Match(j.head)
}

var escapeSequence = regexp.MustCompile(`\x1B[ -~]`)

// isWide tells UTF-16, in which any control turns up as half a character, from bit images that resemble it.
func (j job) isWide() bool {
	return charset.LooksWide(j.head) && (j.head[0] >= 0xFE || !escapeSequence.Match(j.head))
}

// hasRecords reports whether a file is line data whose bytes might be taken for commands.
func (j job) hasRecords() bool {
	found := j.records()
	return found.Control == ppd.CarriageMachine || linedata.LooksEBCDIC(j.head) && !bytes.Contains(j.head, []byte{0x1B}) ||
		found.Counted
}

func (j job) recognise() (Language, error) {
	if !j.hasRecords() {
		if language, found := j.commandLanguage(); found {
			return language, nil
		}
	}
	if err := j.refuse(); err != nil {
		return Text, err
	}
	if linedata.Asked(j.Ticket) {
		return LineData, nil
	}
	found := j.records()
	language, err := LineData, error(nil)
	if !found.Records {
		language, err = j.textOrBinary()
	}
	if language == Native || err != nil {
		return language, err
	}
	if j.warnOfCarriageControl(); found.Unbroken {
		j.Warnf("The file has no line ends: if it holds records of one length, give that with RecordLength, such as RecordLength=133")
	}
	return language, nil
}

func (j job) warnOfCarriageControl() {
	if control := j.records().Control; control != "" && !j.gives(ppd.OptionCarriageControl) {
		j.Warnf("The first column looks like %s carriage control, but is printed as text: if it is, set CarriageControl=%s", control, control)
	}
}

// textOrBinary leaves what is raw and no text to the backend, which names what the printer would reject.
func (j job) textOrBinary() (Language, error) {
	source, err := charset.NewDecoder(bytes.NewReader(j.head), charset.Of(j.Ticket))
	switch {
	case err != nil:
		return Text, err
	case j.sent == Raw && (source.Binary() || len(j.head) == 0):
		return Native, nil
	case j.sent == Untyped && source.Binary():
		return Text, errors.New("the file is neither text nor of a type that CUPS can print: " +
			"convert it to PDF, name its language with DataLanguage, or print ready-made printer data with -o raw")
	}
	return Text, nil
}
