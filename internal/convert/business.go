package convert

import (
	"fmt"
	"io"

	"pinfeed/internal/input/detect"
	"pinfeed/internal/input/escp"
	"pinfeed/internal/input/linedata"
)

// readers holds the reader of each language that is translated.
var readers = map[detect.Language]reader{
	detect.Text: readText, detect.LineData: linedata.Read,
	detect.ESCP: escp.Epson.Read, detect.ESCP24: escp.Epson24.Read, detect.Proprinter: escp.Proprinter.Read,
}

// printData prints text, or data in some printer's language.
func (c *conversion) printData() error {
	sentAs := detect.AsText
	switch c.Type {
	case rawType:
		sentAs = detect.Raw
	case unknownType, "":
		sentAs = detect.Untyped
	}
	language, err := detect.Choose(c.input, c.ticket, sentAs)
	if err != nil {
		return err
	}
	if read, translated := readers[language]; translated {
		return c.printTypeset(read)
	}
	return c.passOn()
}

// passOn sends ready-made printer data as it is.
func (c *conversion) passOn() error {
	for copies := 1; ; copies++ {
		if _, err := io.Copy(c.Output, c.input); err != nil {
			return fmt.Errorf("cannot pass the job on to the backend: %w", err)
		}
		file, rewinds := c.Input.(io.Seeker)
		if !rewinds || c.Piped || copies >= c.ticket.Copies {
			return nil
		}
		if _, err := file.Seek(0, io.SeekStart); err != nil {
			return fmt.Errorf("cannot read the print file again for its copies: %w", err)
		}
		c.input.Reset(c.Input)
	}
}
