// Package legibility prints specimens and reads them back from the simulated
// paper, for the tests and for the figures of docs/legibility.md.
package legibility

import (
	"bytes"
	"errors"
	"image"
	"image/jpeg"
	"image/png"
	"os"
	"os/exec"
	"slices"

	"pinfeed/internal/sim/paper"
	"pinfeed/internal/testbed"
	"pinfeed/internal/testbed/sample"
	"pinfeed/ppd"
)

// scanPPI is the resolution at which paper is read: an office scanner's.
const scanPPI = 300

// Press prints specimens on one printer with one set of options.
type Press struct {
	T testbed.T
	// Page is the printer's default page.
	Page sample.Size
	// Print prints a document that fills one sheet or one receipt.
	Print func(document []byte, options ...string) paper.Sheet
}

// NewPress prints through a printer's queue, with the options on every job.
func NewPress(t testbed.T, printer *testbed.Printer, queue testbed.Queue, options ...string) Press {
	model, _ := ppd.Lookup(printer.Model)
	page := sample.Size{Width: float64(model.Sizes[0].Width), Length: float64(model.Sizes[0].Length)}
	return Press{t, page, func(document []byte, more ...string) paper.Sheet {
		t.Helper()
		before := len(printer.Sheets())
		queue.Print(document, slices.Concat(options, more)...).Await(testbed.Completed)
		sheets := printer.Sheets()[before:]
		if len(sheets) != 1 {
			t.Fatalf("%s printed %d sheets, not one", printer.Model, len(sheets))
		}
		return sheets[0]
	}}
}

// margin keeps a specimen inside the printable area. A receipt's page is all printable.
func (p Press) margin() sample.Points {
	if p.Page.Width < 4*72 {
		return 4
	}
	return 36
}

// Score is how many of a specimen's items were read back.
type Score struct{ Read, Printed int }

// Plus adds two scores.
func (s Score) Plus(other Score) Score { return Score{s.Read + other.Read, s.Printed + other.Printed} }

// Percent is the share that was read.
func (s Score) Percent() float64 { return 100 * float64(s.Read) / float64(s.Printed) }

// run returns a tool's output. Exit statuses other than 0 fail unless allowed.
func run(t testbed.T, input []byte, allowed int, tool string, arguments ...string) string {
	t.Helper()
	command := exec.Command(tool, arguments...)
	command.Env = append(os.Environ(), "OMP_THREAD_LIMIT=1")
	var complaints bytes.Buffer
	command.Stdin, command.Stderr = bytes.NewReader(input), &complaints
	output, err := command.Output()
	if exit, exited := errors.AsType[*exec.ExitError](err); err != nil && (!exited || exit.ExitCode() != allowed) {
		t.Fatalf("%s: %v\n%s", tool, err, &complaints)
	}
	return string(output)
}

func encodePNG(t testbed.T, picture image.Image) []byte {
	t.Helper()
	var file bytes.Buffer
	if err := (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(&file, picture); err != nil {
		t.Fatalf("%v", err)
	}
	return file.Bytes()
}

// EncodeJPEG adds the JFIF segment that Go leaves out and by which CUPS knows a JPEG.
func EncodeJPEG(t testbed.T, picture image.Image) []byte {
	t.Helper()
	var file bytes.Buffer
	if err := jpeg.Encode(&file, picture, nil); err != nil {
		t.Fatalf("%v", err)
	}
	return slices.Insert(file.Bytes(), 2, []byte("\xFF\xE0\x00\x10JFIF\x00\x01\x01\x00\x00\x01\x00\x01\x00\x00")...)
}
