// Package fault names the mishaps that a simulated printer can be given, and
// says when they strike.
package fault

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Kind is a mishap, spelled as on the command line.
type Kind string

// The kinds of fault. A printer ignores those that it cannot have.
const (
	PaperOut   Kind = "paper-out"
	PaperLow   Kind = "paper-low"
	Jam        Kind = "jam"
	CoverOpen  Kind = "cover-open"
	Offline    Kind = "offline"
	PowerCycle Kind = "power-cycle"
	LinkCut    Kind = "link-cut"
	CancelKey  Kind = "cancel-key"
	Exception  Kind = "exception" // any IPDS exception, by its ID
	Knife      Kind = "knife"
	StandBy    Kind = "stand-by" // which only the host ends
)

// Kinds lists every Kind.
var Kinds = []Kind{PaperOut, PaperLow, Jam, CoverOpen, Offline, PowerCycle, LinkCut, CancelKey, Exception, Knife, StandBy}

// Lasts reports whether the fault stays until it is cured. The others are over
// at once, or after CureAfter, during which the printer cannot be reached.
func (k Kind) Lasts() bool { return k != PowerCycle && k != LinkCut && k != CancelKey && k != StandBy }

// Fault is a mishap, when it strikes and how it ends.
type Fault struct {
	Kind Kind

	// Page makes a planned fault strike at the printer's Nth page, counted from
	// 1 over its whole life: that is, when N-1 whole pages have been printed.
	Page int
	// Byte, if Page is 0, makes it strike once this many bytes have been received.
	Byte int64

	// CureAfter is how long the operator takes; 0 leaves a lasting fault to Cure.
	CureAfter time.Duration

	ID     uint32 // of an Exception: three bytes, such as 0x40E000
	Action byte   // its action code; 0 takes the usual one for the ID
}

// Parse reads KIND[@PAGE][+DELAY], such as "jam@3" or "paper-out@2+10s". An
// exception is written "exception:ID[:ACTION]" in hex. Without a page the fault
// strikes at the first.
func Parse(text string) (Fault, error) {
	f := Fault{Page: 1}
	rest, delay, hasDelay := strings.Cut(text, "+")
	rest, page, hasPage := strings.Cut(rest, "@")
	kind, codes, hasCodes := strings.Cut(rest, ":")
	var err error
	if f.Kind = Kind(kind); !slices.Contains(Kinds, f.Kind) {
		return Fault{}, fmt.Errorf("unknown fault %q: use one of %v", kind, Kinds)
	}
	if hasDelay {
		if f.CureAfter, err = time.ParseDuration(delay); err != nil || f.CureAfter <= 0 {
			return Fault{}, fmt.Errorf("fault %q: write the delay as in jam@3+10s", text)
		}
	}
	if hasPage {
		if f.Page, err = strconv.Atoi(page); err != nil || f.Page < 1 {
			return Fault{}, fmt.Errorf("fault %q: write a page number from 1 up, as in jam@3", text)
		}
	}
	if hasCodes != (f.Kind == Exception) || hasCodes && !f.parseCodes(codes) {
		return Fault{}, fmt.Errorf("fault %q: an exception, and no other fault, takes an ID, as in exception:40E000 or exception:40E000:08", text)
	}
	return f, nil
}

func (f *Fault) parseCodes(codes string) bool {
	idText, actionText, hasAction := strings.Cut(codes, ":")
	id, err := strconv.ParseUint(idText, 16, 24)
	if err != nil || len(idText) != 6 {
		return false
	}
	f.ID = uint32(id)
	if !hasAction {
		return true
	}
	action, err := strconv.ParseUint(actionText, 16, 8)
	f.Action = byte(action)
	return err == nil
}

// Plan is the faults that have yet to strike. Each strikes once.
type Plan []Fault

// AtPage takes out the first fault that is due when the given page is next.
func (p *Plan) AtPage(page int) (Fault, bool) {
	return p.take(func(f Fault) bool { return f.Page > 0 && f.Page <= page })
}

// AtByte takes out the first fault that is due after so many bytes.
func (p *Plan) AtByte(received int64) (Fault, bool) {
	return p.take(func(f Fault) bool { return f.Page == 0 && f.Byte <= received })
}

func (p *Plan) take(due func(Fault) bool) (Fault, bool) {
	i := slices.IndexFunc(*p, due)
	if i < 0 {
		return Fault{}, false
	}
	f := (*p)[i]
	*p = slices.Concat((*p)[:i], (*p)[i+1:]) // a copy, since the caller may share the plan
	return f, true
}
