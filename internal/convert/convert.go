// Package convert turns a ticket and a file into a printer's stream. It picks the reader by the
// file's bytes, has drawings laid out, and gives the chosen pages to the renderer.
package convert

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
	"maps"
	"os/exec"
	"strings"
	"syscall"

	"pinfeed/internal/input/pdf"
	"pinfeed/internal/input/picture"
	"pinfeed/internal/input/selftest"
	"pinfeed/internal/raster"
	"pinfeed/internal/render"
	"pinfeed/internal/ticket"
	"pinfeed/ppd"
)

// sampleSize is how much of a file readers may look at before they begin.
const sampleSize = 1 << 20

// pdfSampleSize is enough to recognise a PDF, and spares a receipt a collection of garbage.
const pdfSampleSize = 64 << 10

// Job is one file to convert.
type Job struct {
	ticket.Request
	Input io.Reader
	// Type is the MIME type of the file that was submitted, which may have been converted since.
	Type string
	// Piped says that Input is another program's output, and not the file itself.
	Piped bool

	Output  io.Writer
	Backend Backend
	Log     ticket.Log

	// These may be nil.
	Identify     func() selftest.Identity
	PageSent     func(number int) // is for a backend that counts no pages
	AwaitPrinted func() error     // is called after a document's end mark
}

// Backend says who takes the stream.
type Backend uint8

// The backends.
const (
	OwnBackend   Backend = iota
	OtherBackend         // one that only copies bytes to the printer
)

// Refusal is a fault in the file itself, which trying again cannot mend.
type Refusal struct{ error }

func (r Refusal) Unwrap() error { return r.error }

// conversion is a job in progress.
type conversion struct {
	Job
	ctx    context.Context
	ticket *ticket.Ticket
	input  *bufio.Reader
}

// Run converts the job. If it fails, or ctx ends, the output stops between two
// commands and has no end mark. A page whose input is faulty is not written at all.
func Run(ctx context.Context, job Job) error {
	job.Options = maps.Collect(maps.All(job.Options))
	t, err := ticket.New(job.Request, job.Log)
	if err != nil {
		return err
	}
	size := sampleSize
	if job.Type == pdfType {
		size = pdfSampleSize
	}
	c := &conversion{Job: job, ctx: ctx, ticket: t, input: bufio.NewReaderSize(job.Input, size)}
	err = c.convert()
	if err != nil && c.blamesFile(err) {
		return Refusal{err}
	}
	return err
}

// errOfQueue marks a fault that the administrator can mend, after which the job can go on.
type errOfQueue struct{ error }

func (e errOfQueue) Unwrap() error { return e.error }

// blamesFile tells bad input from a bad option, a full disk and a program that died before this one.
func (c *conversion) blamesFile(err error) bool {
	_, isSystem := errors.AsType[syscall.Errno](err)
	_, isKilled := errors.AsType[*exec.ExitError](err)
	_, isOfQueue := errors.AsType[errOfQueue](err)
	return !isSystem && !isKilled && !isOfQueue && !errors.Is(err, exec.ErrNotFound) && c.ctx.Err() == nil && c.ticket.Err() == nil
}

func (c *conversion) convert() error {
	// A rasteriser's first page must not wait for a megabyte of those after it.
	const enoughForRaster, magicSize = 64, 4
	start, _ := c.input.Peek(enoughForRaster) // Whoever reads the input meets any error again.
	native := c.Type == rawType && c.ticket.Value(ppd.OptionDataLanguage) == ppd.DataNative
	switch {
	case c.Type == commandType, c.Type == "" && bytes.HasPrefix(start, []byte(commandHeader)):
		return c.runCommands()
	case native:
		return c.printData()
	case raster.Sniff(c.input) && (len(start) == magicSize || bytes.Contains(start, []byte{0})): // Text too may begin with "RaSt".
		return c.printRaster()
	case len(start) == 0 && (c.Type == "" || c.Piped):
		return c.printRaster()
	}
	start, _ = c.input.Peek(sampleSize)
	switch {
	case len(start) == 0 && !c.mayBeData():
		return errors.New("the file is empty: there is nothing to print, so check the program that wrote it")
	case pdf.Sniff(start):
		return c.printPDF()
	case picture.Sniff(start):
		return c.printPicture()
	case c.mayBeData():
		return c.printData()
	case c.Type == pdfType:
		return c.printPDF()
	case c.Type == "image/png", c.Type == "image/jpeg":
		return c.printPicture()
	default:
		return c.printRaster()
	}
}

const (
	commandType = "application/vnd.cups-command"
	pdfType     = "application/pdf"
	rawType     = "application/vnd.cups-raw"
	unknownType = "application/octet-stream"
)

// mayBeData reports whether the type leaves room for text or a printer's language.
// CUPS finds its many x- types by a few bytes at the start.
func (c *conversion) mayBeData() bool {
	return c.Type == "" || c.Type == unknownType || c.Type == rawType || strings.HasPrefix(c.Type, "text/") ||
		strings.Contains(c.Type, "/x-") && (!c.Piped || !strings.HasPrefix(c.Type, "image/"))
}

// withStream gives fill a stream, and finishes that if fill succeeds.
func (c *conversion) withStream(fill func(*render.Stream) error) error {
	stream, err := render.NewStream(c.ctx, c.ticket, c.Output)
	if err != nil {
		return err
	}
	defer stream.Close()
	stream.Order = render.Order{Copies: c.ticket.Copies, Collate: c.ticket.Collates()}
	if c.Backend == OtherBackend {
		c.countPages(stream)
	}
	if err := fill(stream); err != nil {
		return err
	}
	if err := stream.Finish(); err != nil || stream.Pages() == 0 || c.AwaitPrinted == nil {
		return err
	}
	if err := c.AwaitPrinted(); err != nil {
		return errOfQueue{err}
	}
	return nil
}

// countPages does for another backend what ours does itself.
func (c *conversion) countPages(stream *render.Stream) {
	sent := 0
	stream.OtherBackend = true
	stream.BeforePage = func() error {
		if sent > 0 && c.ticket.Source.Requires == ppd.OptionForms && !c.ticket.Model.Has(ppd.FormSettings) {
			return errOfQueue{errors.New("this backend cannot wait for a form to be taken out, so the next page would print on the same one: " +
				"print one form a job, or give the queue a pcos: device URI")}
		}
		return nil
	}
	stream.AfterPage = func() {
		if sent++; c.PageSent != nil {
			c.PageSent(sent)
		}
	}
}
