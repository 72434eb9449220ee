// Package convert does the filter's work: it turns raster, plain text or a CUPS
// command file into a printer's language.
//
// Each kind of input lays out pages on a document. The document makes the
// copies and has its language frame the pages.
package convert

import (
	"bufio"
	"context"
	"io"

	"pinfeed/internal/cups"
	"pinfeed/internal/raster"
)

// Job is one file to convert.
type Job struct {
	cups.Invocation
	PPD    cups.PPD
	Input  io.Reader
	Output io.Writer
	Log    cups.Log
	Side   *cups.SideChannel // nil outside cupsd
}

// Run converts the job. If it fails, or ctx ends, the output stops between two
// commands and has no end mark. A page whose input is faulty is not written at all.
func Run(ctx context.Context, job Job) error {
	settings, err := resolveSettings(job)
	if err != nil {
		return err
	}
	doc, err := newDocument(ctx, job, settings)
	if err != nil {
		return err
	}
	defer doc.spool.close()
	input := bufio.NewReaderSize(job.Input, raster.BufferSize)
	if err := printerFor(job.ContentType, settings.model, input)(doc, input); err != nil {
		return err
	}
	return doc.finish()
}
