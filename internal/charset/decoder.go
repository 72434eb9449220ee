// Package charset turns the bytes of a text into characters, in the encoding that a job
// names or else in the one that they resemble.
package charset

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
	"golang.org/x/text/unicode/norm"

	"pinfeed/internal/ticket"
	"pinfeed/ppd"
)

// sampleSize is how much of a file is looked at to tell its encoding and line ends.
const sampleSize = 64 << 10

// The encodings that a Decoder may settle on without being sure.
const (
	guessWindows = "windows-1252"
	guessDOS     = "cp437"
	guessEBCDIC  = "IBM037"
)

// Decoder reads the characters of a text file, with their accents composed.
type Decoder struct {
	*bufio.Reader
	guess string

	binary         bool
	returnEndsLine bool
}

// NewDecoder reads source in the named charset, or works it out if the name is empty.
// A byte-order mark overrides the name.
func NewDecoder(source io.Reader, charset string) (*Decoder, error) {
	d := &Decoder{}
	decoded, err := d.decode(bufio.NewReaderSize(source, sampleSize), charset)
	if err != nil {
		return nil, err
	}
	d.Reader = bufio.NewReaderSize(norm.NFC.Reader(decoded), sampleSize)
	start, err := sample(d.Reader)
	if err != nil {
		return nil, err
	}
	d.returnEndsLine = !bytes.ContainsAny(start, "\n\u0085") && bytes.Count(start, []byte("\r")) > 1
	d.binary = looksBinary(start)
	return d, nil
}

// Of returns the charset that a job names, or "" if it is to be worked out.
func Of(job *ticket.Ticket) string {
	if name := job.Value(ppd.OptionCharset); !strings.EqualFold(name, ppd.CharsetAuto) {
		return name
	}
	return ""
}

// ReportGuess names the encoding, if it had to be guessed in what has been read so far.
func (d *Decoder) ReportGuess(log ticket.Log) {
	switch d.guess {
	case "":
	case guessWindows:
		log.Infof("The text is not UTF-8 and was read as %s; the option charset names another encoding", d.guess)
	default:
		log.Warnf("The text was read as %s, which it resembles; name its encoding with the option charset", d.guess)
	}
}

// ReturnEndsLine reports whether the file's lines end in CR alone.
func (d *Decoder) ReturnEndsLine() bool { return d.returnEndsLine }

// Binary reports whether the file has too many control characters to be meant as text.
func (d *Decoder) Binary() bool { return d.binary }

func (d *Decoder) decode(raw *bufio.Reader, charset string) (io.Reader, error) {
	start, err := sample(raw)
	if err != nil {
		return nil, err
	}
	var named transform.Transformer
	if charset != "" {
		if named, err = decoderFor(charset); err != nil {
			return nil, err
		}
	}
	if marked := markedEncoding(start); marked != nil {
		return marked.NewDecoder().Reader(raw), nil
	}
	// "utf-16" does not say which byte comes first.
	if wide := unmarkedUTF16(start); wide != nil && (named == nil || strings.HasSuffix(charset, "16")) {
		return wide.NewDecoder().Reader(raw), nil
	}
	switch {
	case named != nil:
		return transform.NewReader(raw, named), nil
	case looksEBCDIC(start):
		d.guess = guessEBCDIC
		return charmap.CodePage037.NewDecoder().Reader(raw), nil
	default:
		return &guesser{raw: raw, guess: &d.guess}, nil
	}
}

func sample(source *bufio.Reader) ([]byte, error) {
	start, err := source.Peek(sampleSize)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return start, err
}

func looksBinary(start []byte) bool {
	controls := 0
	for _, b := range bytes.TrimRight(start, "\x00\x1A") {
		if b < '\b' || (b > '\r' && b < ' ' && b != 0x1B) {
			controls++
		}
	}
	return controls > 64 && controls > len(start)/25
}

// guesser passes ASCII on, and chooses the encoding only at the first byte that needs one.
type guesser struct {
	raw     *bufio.Reader
	decoded io.Reader
	guess   *string
}

func (g *guesser) Read(p []byte) (int, error) {
	if g.decoded != nil {
		return g.decoded.Read(p)
	}
	ahead, err := g.raw.Peek(min(len(p), sampleSize))
	if len(ahead) == 0 {
		return 0, err
	}
	switch ascii := slices.IndexFunc(ahead, func(b byte) bool { return b >= utf8.RuneSelf }); {
	case ascii < 0:
		return g.raw.Read(p[:len(ahead)])
	case ascii > 0:
		return g.raw.Read(p[:ascii])
	}
	if ahead, err = sample(g.raw); err != nil {
		return 0, err
	}
	switch {
	case looksUTF8(ahead):
		g.decoded = unicode.UTF8.NewDecoder().Reader(g.raw)
	case looksDOS(ahead):
		*g.guess, g.decoded = guessDOS, charmap.CodePage437.NewDecoder().Reader(g.raw)
	default:
		*g.guess, g.decoded = guessWindows, charmap.Windows1252.NewDecoder().Reader(g.raw)
	}
	return g.decoded.Read(p)
}
