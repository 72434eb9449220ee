package deliver

import (
	"bufio"
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"hash"
	"io"
	"slices"
	"sync"
	"sync/atomic"

	"pinfeed/internal/mark"
)

// PageNumber counts a job's pages from 1, across its documents and copies.
type PageNumber int

// Position identifies a job's stream up to some byte. A start banner is left
// out, since it shows the time and so differs from run to run.
type Position struct {
	Offset int64  `json:"offset"`
	SHA256 string `json:"sha256"`
}

// Page is a page of the job and where it ends in the stream.
type Page struct {
	Number PageNumber
	End    Position
}

// Input is a job's stream, buffered. One goroutine reads it; any may ask Pages.
type Input struct {
	source *bufio.Reader
	marks  mark.Scanner
	digest hash.Hash
	offset int64
	// bannerFirst says that the first document is a banner.
	bannerFirst bool

	pages     atomic.Int64
	undivided PageNumber // as in Checkpoint
	inPart    bool       // of a page up to undivided

	mu     sync.Mutex
	parts  []PageNumber
	starts []Position // after each Begin and End mark
}

// NewInput returns the Input that reads source.
func NewInput(source io.Reader) *Input {
	return &Input{source: bufio.NewReaderSize(source, 16<<10), digest: sha256.New()}
}

// Read consumes bytes of the stream.
func (in *Input) Read(data []byte) (int, error) {
	n, err := in.source.Read(data)
	for rest := data[:n]; len(rest) > 0; {
		inBanner := in.bannerFirst && in.marks.InFirstDocument()
		size, boundary := in.marks.Scan(rest)
		if !inBanner {
			in.digest.Write(rest[:size])
			in.offset += int64(size)
		}
		if rest = rest[size:]; boundary {
			in.mu.Lock()
			in.starts = append(in.starts, in.Position())
			in.mu.Unlock()
		}
	}
	return n, err
}

// Peek waits for the next n bytes, at most 16 KiB, without consuming them.
func (in *Input) Peek(n int) ([]byte, error) { return in.source.Peek(n) }

// Buffered returns how many bytes Peek can give without waiting.
func (in *Input) Buffered() int { return in.source.Buffered() }

// Position returns how far the stream has been consumed.
func (in *Input) Position() Position {
	return Position{in.offset, hex.EncodeToString(in.digest.Sum(nil))}
}

// documentStart returns where the document began that holds the byte before end.
func (in *Input) documentStart(end Position) Position {
	in.mu.Lock()
	defer in.mu.Unlock()
	i, _ := slices.BinarySearchFunc(in.starts, end, func(a, b Position) int { return cmp.Compare(a.Offset, b.Offset) })
	if i == 0 {
		return Position{}
	}
	return in.starts[i-1]
}

// EndPage numbers the page whose last byte has just been consumed. Call it for
// every page, also those that an earlier run printed, before reading on.
func (in *Input) EndPage() Page {
	if in.inPart {
		in.inPart = false
		return Page{in.Pages() + 1, in.Position()}
	}
	return Page{PageNumber(in.pages.Add(1)), in.Position()}
}

// Pages returns the number of the last page read.
func (in *Input) Pages() PageNumber { return PageNumber(in.pages.Load()) }

// NextIsPart notes that the page being read is only a part, and not the last, of
// a page of the document. It is kept and confirmed on its own, but not counted.
func (in *Input) NextIsPart() {
	next := in.Pages() + 1
	if in.inPart = next <= in.undivided; in.inPart {
		return
	}
	in.mu.Lock()
	defer in.mu.Unlock()
	if len(in.parts) == 0 || in.parts[len(in.parts)-1] != next {
		in.parts = append(in.parts, next)
	}
}

func (in *Input) partsUpTo(page PageNumber) int {
	in.mu.Lock()
	defer in.mu.Unlock()
	count, _ := slices.BinarySearch(in.parts, page+1)
	return count
}

// Shown returns the number by which the user knows a page.
func (in *Input) Shown(page PageNumber) PageNumber { return page - PageNumber(in.partsUpTo(page-1)) }
