// Command demo prints through a private cupsd to two simulated printers, and
// draws their paper. With a file as its argument it prints that on both.
package main

import (
	_ "embed"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"

	"pinfeed/internal/sim/paper"
	"pinfeed/internal/testbed"
	"pinfeed/internal/testbed/sample"
)

const outputDir = "demo-output"

// receiptOnA4 is what Chromium prints for receipt.html when nothing is chosen: a
// receipt in the corner of A4, with the browser's own header and footer.
//
//go:embed receipt.pdf
var receiptOnA4 []byte

type showing struct {
	queue, model string
	fileName     string
	document     []byte
}

func main() {
	flag.Parse()
	if err := run(flag.Arg(0)); err != nil {
		fmt.Fprintln(os.Stderr, "demo:", err)
		os.Exit(1)
	}
}

func run(file string) error {
	showings := []showing{
		{queue: "invoice", model: "printronix-s828", fileName: "invoice.pdf", document: sample.Invoice()},
		{queue: "receipt", model: "ithaca-90plus", fileName: "receipt.pdf", document: receiptOnA4},
	}
	if file != "" {
		document, err := os.ReadFile(file)
		if err != nil {
			return fmt.Errorf("%w; FILE must name a document to print", err)
		}
		for i := range showings {
			showings[i].fileName, showings[i].document = filepath.Base(file), document
		}
	}
	if err := os.MkdirAll(outputDir, 0o755); err != nil {
		return err
	}
	return testbed.Run(func(t testbed.T) {
		fmt.Println("Building Pinfeed and starting a private cupsd")
		server := testbed.Start(t, testbed.Options{})
		for _, s := range showings {
			if err := savePictures(s.queue, s.print(t, server)); err != nil {
				t.Fatalf("%v", err)
			}
		}
	})
}

func (s showing) print(t testbed.T, server *testbed.Server) []paper.Sheet {
	printer := testbed.StartPrinter(t, s.model)
	queue := server.AddQueue(s.queue, printer.URI(), s.model)
	fmt.Printf("\nSimulated %s on %s\n  lp -d %s %s\n", s.model, printer.Port, s.queue, s.fileName)
	job := queue.LP(server.File(s.fileName, s.document))
	status := job.Status()
	for running(status) {
		counted := status.Pages
		server.Await("the next page", func() bool {
			status = job.Status()
			return status.Pages > counted || !running(status)
		})
	}
	if status.State != testbed.Completed {
		t.Fatalf("%s did not print; its job is %v: %s", s.fileName, status.State, status.Message)
	}
	fmt.Printf("  job %d completed; pages confirmed by the printer: %d\n", job.ID, status.Pages)
	if violations := printer.Violations(); len(violations) > 0 {
		t.Fatalf("a real printer might have rejected the job: %q", violations)
	}
	return printer.Sheets()
}

func running(status testbed.JobStatus) bool {
	return status.State == testbed.Pending || status.State == testbed.Processing
}

// savePictures replaces the pictures of an earlier run.
func savePictures(name string, sheets []paper.Sheet) error {
	earlier, err := filepath.Glob(filepath.Join(outputDir, name+"-*.png"))
	for _, path := range earlier {
		err = errors.Join(err, os.Remove(path))
	}
	if err != nil {
		return err
	}
	for i, sheet := range sheets {
		path := filepath.Join(outputDir, fmt.Sprintf("%s-%d.png", name, i+1))
		if err := paper.SavePNG(path, sheet.Picture()); err != nil {
			return err
		}
		fmt.Println("  drew", path)
	}
	return nil
}
