package convert

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"pinfeed/internal/charset"
	"pinfeed/internal/mark"
	"pinfeed/ppd"
)

// printData prints text, or data in some printer's language.
func (c *conversion) printData() error {
	start, _ := c.input.Peek(sampleSize) // Whoever reads the input meets any error again.
	if c.Type == rawType {
		return c.passOn()
	}
	if c.Type != unknownType && c.Type != "" {
		return c.printTypeset(readText)
	}
	if language, model := languageOf(start), c.ticket.Model; language == model.Language {
		return c.passOn()
	} else if language != "" {
		return fmt.Errorf("the file is %s printer data, which the %s does not speak: print it on another queue", language, model.Title())
	}
	if decoder, err := charset.NewDecoder(bytes.NewReader(start), charset.Of(c.ticket)); err == nil && decoder.Binary() {
		return errors.New("the file is neither text nor of a type that CUPS can print: " +
			"convert it to PDF, or print ready-made printer data with -o raw")
	}
	return c.printTypeset(readText)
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
