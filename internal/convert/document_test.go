package convert

import (
	"bytes"
	"context"
	"errors"
	"image"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pinfeed/internal/raster"
	"pinfeed/internal/render/spool"
)

func TestCopiesAreMadeExactlyOnce(t *testing.T) {
	for _, c := range []struct {
		name, file, options  string
		argument, header     int
		headerCollates       bool
		wantOrderOfPageMarks []int
	}{
		{"made upstream", "", "", 3, 1, false, []int{1, 2}},
		{"asked for by the header", "", "", 3, 3, false, []int{1, 1, 1, 2, 2, 2}},
		{"collated by the header", "", "", 2, 2, true, []int{1, 2, 1, 2}},
		{"a header's zero", "", "", 1, 0, false, []int{1, 2}},
		{"first in the chain", "spool", "", 2, 1, false, []int{1, 1, 2, 2}},
		{"first, and in the header too", "spool", "", 2, 2, false, []int{1, 1, 2, 2}},
		{"first, and in the header only", "spool", "", 1, 2, false, []int{1, 1, 2, 2}},
		{"first, collated", "spool", "collate", 3, 1, false, []int{1, 2, 1, 2, 1, 2}},
		{"first, collated as IPP says it", "spool", "multiple-document-handling=separate-documents-collated-copies", 2, 1, false, []int{1, 2, 1, 2}},
	} {
		for model, page := range map[string]func(int) raster.Page{
			serialModel:  func(n int) raster.Page { return pageWith(dpi144, 144, 144, image.Pt(n, 0)) },
			receiptModel: func(n int) raster.Page { return pageWith(dpi120x72, 144, 144, image.Pt(n, 0)) },
		} {
			pages := []raster.Page{page(1), page(2)}
			for i := range pages {
				pages[i].Copies, pages[i].Collate = c.header, c.headerCollates
			}
			tr := rasterTrial(model, "Cut=Page "+c.options, pages...)
			tr.Piped, tr.Copies = c.file == "", c.argument
			var got []int
			for _, sheet := range tr.mustRun(t).sheets(t, 144) {
				got = append(got, sheet.InkBounds().Min.X)
			}
			if !slices.Equal(got, c.wantOrderOfPageMarks) {
				t.Errorf("%s, %s: pages %v", model, c.name, got)
			}
		}
	}
}

func longReceipt() raster.Page { return noise(336, 60_000).Page(dpi120x72) }

func TestPagesThatOutgrowMemoryComeBackFromDisk(t *testing.T) {
	pages := []raster.Page{longReceipt(), pageWith(dpi120x72, 8, 8, image.Pt(1, 1))}
	want := rasterTrial(receiptModel, "", slices.Repeat(pages, 2)...).mustRun(t)
	got := rasterTrial(receiptModel, "Collate=True", pages...)
	got.Copies = 2
	if got.mustRun(t); got.stream.Len() < 2*spool.Memory || !bytes.Equal(got.stream.Bytes(), want.stream.Bytes()) {
		t.Errorf("collated copies have %d bytes, and repeated pages %d", got.stream.Len(), want.stream.Len())
	}
	got.commands(t)

	t.Setenv("TMPDIR", filepath.Join(t.TempDir(), "missing"))
	full := rasterTrial(receiptModel, "", pages...)
	if err := Run(t.Context(), full.Job); err == nil || !strings.Contains(err.Error(), "temporary directory") || full.stream.Len() > 0 {
		t.Errorf("without a disk: %d bytes and error %v", full.stream.Len(), err)
	}
}

func TestOnlyOtherBackendsHaveTheFilterCountPages(t *testing.T) {
	page := pageWith(dpi120x72, 8, 8)
	page.Copies = 2
	for backend, want := range map[Backend][]int{OtherBackend: {1, 2}, OwnBackend: nil} {
		var counted []int
		tr := rasterTrial(receiptModel, "", page)
		tr.Backend, tr.PageSent = backend, func(number int) { counted = append(counted, number) }
		if tr.mustRun(t); !slices.Equal(counted, want) {
			t.Errorf("backend %d: counted %v", backend, counted)
		}
	}
}

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

func TestACancelledFormStopsBetweenCommandsAndIsGivenBack(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	tr := rasterTrial(receiptModel, "InputSlot=Slip", longReceipt())
	tr.Output = writerFunc(func(p []byte) (int, error) {
		if cancel(); len(p) > 4096 {
			t.Errorf("a write of %d bytes, which a pipe may tear", len(p))
		}
		return tr.stream.Write(p)
	})
	if err := Run(ctx, tr.Job); !errors.Is(err, context.Canceled) {
		t.Fatalf("error %v", err)
	}
	tr.commands(t)
	if got := spelled(tr.stream.Bytes()); len(got) > 3*4096 || !strings.HasSuffix(got, "\r\x1bk") || strings.Contains(got, "end>") {
		t.Errorf("%d bytes that end in %q", len(got), got[len(got)-20:])
	}
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

func TestAPageIsSentBeforeTheNextIsRead(t *testing.T) {
	for _, format := range []raster.Format{raster.CUPSv3, raster.PWG} {
		tr := newTrial(serialModel, "", format.Encode(pageWith(dpi144, 100, 100, image.Pt(1, 1))))
		var sent []string
		tr.Input = io.MultiReader(tr.Input, readerFunc(func([]byte) (int, error) {
			sent = tr.commands(t)
			return 0, io.EOF
		}))
		if tr.mustRun(t); !slices.Contains(sent, "End Page") {
			t.Errorf("sent only %q", sent)
		}
	}
}
