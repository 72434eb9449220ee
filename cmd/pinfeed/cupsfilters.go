package main

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"

	"pinfeed/internal/raster"
	"pinfeed/ppd"
)

const (
	cupsRaster = "application/vnd.cups-raster"
	rawType    = "application/vnd.cups-raw"
	untyped    = "application/octet-stream"
)

// convertedTo lists the types that the filter cannot read, and what CUPS makes of them first.
var convertedTo = map[string]string{"application/postscript": "application/pdf", "image/gif": cupsRaster, "image/tiff": cupsRaster}

var signatures = map[string]string{
	"%PDF-": "application/pdf", "%!": "application/postscript",
	"\x89PNG": "image/png", "\xFF\xD8\xFF": "image/jpeg", "GIF87a": "image/gif", "GIF89a": "image/gif",
	"II*\x00": "image/tiff", "MM\x00*": "image/tiff",
}

// documentType returns the MIME type that a file shows by its start.
func documentType(head []byte) string {
	for signature, mimeType := range signatures {
		if bytes.HasPrefix(head, []byte(signature)) {
			return mimeType
		}
	}
	if raster.Sniff(bufio.NewReader(bytes.NewReader(head))) {
		return cupsRaster
	}
	return untyped
}

// cupsJob is a document on its way through CUPS's own filters.
type cupsJob struct {
	model    ppd.Model
	mimeType string
	result   string // the type wanted
	copies   int
	options  string
}

// run starts the filters as cupsd would, and hands their output to use. They get
// a scratch directory for a home, and no way to the system's services.
func (j cupsJob) run(ctx context.Context, input io.Reader, use func(io.Reader) error) error {
	scratch, err := os.MkdirTemp("", "pinfeed-preview-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	ppdPath, file := filepath.Join(scratch, "model.ppd"), filepath.Join(scratch, "document")
	if err := errors.Join(os.WriteFile(ppdPath, j.model.PPD(), 0o600), saveAs(file, input)); err != nil {
		return err
	}
	filters, err := j.filters(ctx, file)
	if err != nil {
		return err
	}
	env := []string{
		"PPD=" + ppdPath, "CONTENT_TYPE=" + j.mimeType, "FINAL_CONTENT_TYPE=application/vnd.pinfeed-" + string(j.model.Language),
		"PRINTER=preview", "CHARSET=utf-8", "LANG=C", "PATH=" + os.Getenv("PATH"),
		"HOME=" + scratch, "TMPDIR=" + scratch, "CUPS_CACHEDIR=" + scratch,
		"DBUS_SYSTEM_BUS_ADDRESS=unix:path=" + filepath.Join(scratch, "no-bus"),
	}
	args := []string{"1", "preview", "preview", strconv.Itoa(j.copies), j.options}
	// Only the first filter is given the file by name, and so makes the copies.
	first := exec.CommandContext(ctx, filters[0], append(args, file)...)
	chain := []*exec.Cmd{first}
	for _, filter := range filters[1:] {
		chain = append(chain, exec.CommandContext(ctx, filter, args...))
	}
	return runChain(chain, env, use)
}

// filters asks CUPS which of its programs turn the document into the result.
func (j cupsJob) filters(ctx context.Context, file string) ([]string, error) {
	program, err := exec.LookPath("cupsfilter")
	if err != nil {
		program = "/usr/sbin/cupsfilter" // not on an ordinary user's PATH
	}
	names, err := exec.CommandContext(ctx, program, "--list-filters", "-c", os.DevNull, "-i", j.mimeType, "-m", j.result, file).Output()
	filters := strings.Fields(string(names))
	if err != nil || len(filters) == 0 {
		return nil, fmt.Errorf("CUPS cannot convert %s here: install cups, cups-filters and ghostscript", j.mimeType)
	}
	for i, name := range filters {
		if !filepath.IsAbs(name) {
			filters[i] = filepath.Join(cmp.Or(os.Getenv("CUPS_SERVERBIN"), "/usr/lib/cups"), "filter", name)
		}
	}
	return filters, nil
}

// runChain pipes each filter into the next, and the last into use. The fault of
// a filter comes before that of use, which may only follow from it.
func runChain(chain []*exec.Cmd, env []string, use func(io.Reader) error) error {
	filter := chain[0]
	var messages bytes.Buffer
	filter.Env, filter.Stderr = env, &messages
	output, err := filter.StdoutPipe()
	if err == nil {
		err = filter.Start()
	}
	if err != nil {
		return fmt.Errorf("start CUPS's filter: %w", err)
	}
	if len(chain) > 1 {
		chain[1].Stdin = output
		err = runChain(chain[1:], env, use)
	} else {
		err = use(output)
	}
	unread, _ := io.CopyN(io.Discard, output, 1)
	output.Close()
	if failure := filter.Wait(); failure != nil && unread == 0 {
		return fmt.Errorf("CUPS's %s could not read the document (%s): check that it opens elsewhere", filepath.Base(filter.Path), complaint(messages.String(), failure))
	}
	return err
}

// complaint picks a filter's first error message.
func complaint(messages string, failure error) string {
	for line := range strings.Lines(messages) {
		if text, found := strings.CutPrefix(line, "ERROR:"); found {
			return strings.TrimSpace(text)
		}
	}
	return failure.Error()
}

func saveAs(path string, content io.Reader) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	_, err = io.Copy(file, content)
	return errors.Join(err, file.Close())
}
