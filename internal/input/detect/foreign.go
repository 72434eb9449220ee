package detect

import (
	"fmt"
	"regexp"
	"strings"

	"pinfeed/internal/input/linedata"
)

// signature is how a language that is not translated shows near the start of a file.
// Its pattern matches bytes, each as the character of the same number.
type signature struct {
	language string
	within   int
	pattern  *regexp.Regexp
	remedy   string
}

const (
	writePDF  = "have the program write PDF or plain text"
	pclEscape = `\x1B[&*()][a-z][-+]?[0-9][0-9.]*[@-Za-z]|\x1B\([0-9]{1,2}[A-Z]`
	scsFormat = `\x2B[\xC1\xC2\xC6\xC8\xD1-\xD4][\x01-\x1F]`
	scsRemedy = "have the host send it as IPDS or as line data"
)

var signatures = []signature{
	{"PCL", 512, regexp.MustCompile(`\x1B%-12345X|` + pclEscape), writePDF},
	{"PCL", 64 << 10, regexp.MustCompile(`\A\x1BE[^\x1B]*(` + pclEscape + `)`), writePDF},
	{
		"Star printer data", 4096, regexp.MustCompile(`\x1B\x1D[\x03ARSatxy]|\x1B\x1E[CFadr]|\x1B\*r[AR]|\x1Bi[\x01-\x05][\x00-\x05]`),
		"set the program to an Epson printer, or ESC/POS",
	},
	{"ZPL", 64 << 10, regexp.MustCompile(`\A\s*[^ ]*\^XA[^ ]*\s*\^[A-Z]`), writePDF},
	// A structured field, which may also stand among records of line data.
	{
		"AFP", 64 << 10, regexp.MustCompile(`(?s)(\x5A[\x00-\x7F]|\A\x00).\xD3[\xA6-\xB4\xEE].[\x00\x08]`),
		"have the host turn it into IPDS or PDF",
	},
	{"SCS", 8, regexp.MustCompile(`(?s)\A[\x00\x0C\x0D\x15]*(` + scsFormat + `|\x34[\xC0\xC4\xC8\x4C][\x00-\x1F]|\x03.\x1B)`), scsRemedy},
}

// scsInText finds SCS's formatting and positioning commands, in a file that is known to be EBCDIC.
var scsInText = signature{"SCS", 4096, regexp.MustCompile(scsFormat + `|\x34[\xC0\xC4\xC8\x4C]`), scsRemedy}

var postScript = signature{"PostScript", 8, regexp.MustCompile(`\A\x04?%!PS`), "print it without -o raw"}

func (s signature) check(head []byte) error {
	var characters strings.Builder
	for _, b := range head[:min(s.within, len(head))] {
		characters.WriteRune(rune(b))
	}
	if !s.pattern.MatchString(characters.String()) {
		return nil
	}
	return fmt.Errorf("the file is %s, which Pinfeed does not translate: %s", s.language, s.remedy)
}

// refuse names a language that cannot be printed.
func (j job) refuse() error {
	for _, s := range signatures {
		if err := s.check(j.head); err != nil {
			return err
		}
	}
	switch {
	case linedata.LooksEBCDIC(j.head) && !j.records().Counted:
		return scsInText.check(j.head)
	case j.sent == Raw:
		return postScript.check(j.head)
	}
	return nil
}
