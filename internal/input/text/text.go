// Package text reads plain text, as people and programs save it.
package text

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"

	"pinfeed/internal/charset"
	"pinfeed/internal/input/grid"
	"pinfeed/internal/page"
	"pinfeed/internal/ticket"
)

const (
	escape   = 0x1B
	nextLine = 0x85 // EBCDIC's line end
)

// ReadOn makes the pages of a text on the given paper, which is as grid.Paper returns it, or turned.
func ReadOn(ctx context.Context, in *bufio.Reader, job *ticket.Ticket, paper page.Paper, sink page.Sink) error {
	var source *charset.Decoder
	err := grid.Print(ctx, in, job, paper, sink, func(file io.Reader, carriage *grid.Carriage) (err error) {
		if source, err = charset.NewDecoder(file, charset.Of(job)); err != nil {
			return err
		}
		return typeAll(source, carriage)
	})
	if err == nil {
		source.ReportGuess(job)
	}
	return err
}

func typeAll(source *charset.Decoder, carriage *grid.Carriage) error {
	for carriage.Err() == nil {
		r, _, err := source.ReadRune()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return err
		}
		switch r {
		case '\n', '\v', nextLine, '\u2028', '\u2029':
			carriage.EndLine()
		case '\r':
			if source.ReturnEndsLine() {
				carriage.EndLine()
				skipLineFeed(source)
			} else {
				carriage.Return()
			}
		case '\f':
			carriage.EndPage()
		case escape:
			carriage.Type(r)
			skipColourCode(source)
		default:
			carriage.Type(r)
		}
	}
	return nil
}

func skipLineFeed(source *charset.Decoder) {
	if next, _ := source.Peek(1); string(next) == "\n" {
		_, _ = source.Discard(1) // It is in the buffer.
	}
}

// skipColourCode drops the rest of a terminal's ESC [ … m, which would push the columns along.
func skipColourCode(source *charset.Decoder) {
	const longest = 32
	ahead, _ := source.Peek(longest)
	parameters, isCode := bytes.CutPrefix(ahead, []byte("["))
	if rest := bytes.TrimLeft(parameters, "0123456789;"); isCode && bytes.HasPrefix(rest, []byte("m")) {
		_, _ = source.Discard(len(ahead) - len(rest) + 1) // It is in the buffer.
	}
}
