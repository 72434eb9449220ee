package convert

import (
	"bufio"
	"bytes"
	"slices"
	"strings"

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
	case mayBeText && len(model.Fonts) > 0:
		return printText
	}
	return func(doc *document, input *bufio.Reader) error { return printRaster(doc, input) }
}
