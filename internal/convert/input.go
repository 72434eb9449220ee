package convert

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"

	"pinfeed/internal/mark"
	"pinfeed/internal/raster"
	"pinfeed/ppd"
)

const (
	commandType = "application/vnd.cups-command"
	unknownType = "application/octet-stream"
)

// scriptTypes are the types outside text/ that CUPS passes on as plain text.
var scriptTypes = []string{"application/x-cshell", "application/x-csource", "application/x-perl", "application/x-shell"}

// printerFor chooses how to read the input. The content type is that of the submitted
// file, which CUPS may have rasterised since.
func printerFor(contentType string, model ppd.Model, input *bufio.Reader) func(*document, *bufio.Reader) error {
	start, _ := input.Peek(len(commandHeader) + 64) // Whoever reads the input meets any error again.
	mayBeText := strings.HasPrefix(contentType, "text/") || contentType == unknownType || slices.Contains(scriptTypes, contentType)
	switch {
	case contentType == commandType, contentType == "" && bytes.HasPrefix(start, []byte(commandHeader)):
		return runCommands
	case raster.Sniff(input) && bytes.Contains(start, []byte{0}): // Text too may begin with "RaSt".
	case contentType == unknownType && languageOf(start) != "":
		return passOn
	case mayBeText && len(model.Fonts) > 0:
		return printText
	}
	return func(doc *document, input *bufio.Reader) error { return printRaster(doc, input) }
}

// languageOf recognises printer data that no text resembles: IPDS that opens with a short
// command, and the filter's own PcOS.
func languageOf(start []byte) ppd.Language {
	const ipdsCodeClass = 0xD6
	if _, marked := mark.FromPcOS(start); marked {
		return ppd.PcOS
	}
	if len(start) > 2 && start[0] == 0 && start[2] == ipdsCodeClass {
		return ppd.IPDS
	}
	return ""
}

// passOn serves ready-made printer data that came without -o raw, as it does
// from another computer's Pinfeed queue.
func passOn(doc *document, input *bufio.Reader) error {
	start, _ := input.Peek(mark.PcOSSize)
	if language, model := languageOf(start), doc.settings.model; language != model.Language {
		return fmt.Errorf("the file is %s printer data, which the %s does not speak: print it on another queue", language, model.Title())
	}
	for copies := 1; ; copies++ {
		if _, err := io.Copy(doc.Output, input); err != nil {
			return fmt.Errorf("cannot pass the job on to the backend: %w", err)
		}
		file, rewinds := doc.Input.(io.Seeker)
		if !rewinds || copies >= doc.OwnCopies() {
			return nil
		}
		if _, err := file.Seek(0, io.SeekStart); err != nil {
			return fmt.Errorf("cannot read the print file again for its copies: %w", err)
		}
		input.Reset(doc.Input)
	}
}
