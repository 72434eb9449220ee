package convert

import (
	"fmt"
	"io"
	"strings"

	"pinfeed/internal/input/detect"
	"pinfeed/internal/input/escp"
	"pinfeed/internal/input/escpos"
	"pinfeed/internal/input/linedata"
	"pinfeed/internal/input/text"
)

// readers holds the reader of each language that is translated.
var readers = map[detect.Language]reader{
	detect.Text:       turning(text.ReadOn),
	detect.LineData:   turning(linedata.ReadOn),
	detect.ESCPOS:     escpos.Read,
	detect.ESCP:       turning(escp.Epson.ReadOn),
	detect.ESCP24:     turning(escp.Epson24.ReadOn),
	detect.Proprinter: turning(escp.Proprinter.ReadOn),
}

// printData prints text, or data in some printer's language.
func (c *conversion) printData() error {
	sentAs := detect.AsText
	switch {
	case c.Type == rawType:
		sentAs = detect.Raw
	case c.Type == unknownType, c.Type == "", strings.HasPrefix(c.Type, "image/"): // It is no picture, so that type was chance.
		sentAs = detect.Untyped
	}
	switch language, err := detect.Choose(c.input, c.ticket, sentAs); {
	case err != nil:
		return err
	case language == detect.Native:
		return c.passOn()
	default:
		return c.printTypeset(readers[language])
	}
}

// passOn sends ready-made printer data as it is.
func (c *conversion) passOn() error {
	for copies := 1; ; copies++ {
		if _, err := io.Copy(c.Output, c.input); err != nil {
			return fmt.Errorf("cannot pass the job on to the backend (%w): check the printer, then restart the job", err)
		}
		file, rewinds := c.Input.(io.Seeker)
		if !rewinds || c.Piped || copies >= c.ticket.Copies {
			return nil
		}
		if _, err := file.Seek(0, io.SeekStart); err != nil {
			return fmt.Errorf("cannot read the print file again for its copies (%w): print one copy at a time", err)
		}
		c.input.Reset(c.Input)
	}
}
