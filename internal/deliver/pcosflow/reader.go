package pcosflow

import (
	"bytes"
	"errors"
	"io"
	"slices"

	"pinfeed/internal/deliver"
	"pinfeed/internal/mark"
	"pinfeed/pcos"
)

const (
	// longestSetup bounds the commands that are kept to be sent again after a power cycle.
	longestSetup = 400
	// batchSize is about the most that the reader hands over at a time.
	batchSize = 16 << 10
)

// errAllRead stands for the input's io.EOF, which a lost connection's must not be taken for.
var errAllRead = errors.New("the job has been read")

// batch is some of a part of the job. A part is a page, or what follows a
// document's last page, or a raw stream up to a cut.
type batch struct {
	pieces []piece
	setup  []byte // what the printer must have been told before the part
	first  bool   // the part starts a document, whose set-up has to be sent in any case
	raw    bool
	torn   bool // it is raw and ends in mid-command
	mutes  bool // it is raw and may leave the printer unable to answer
	resets bool // it is raw and may reset the printer

	last bool // the part ends here
	// number is the part's page number, or 0 while it has not turned out to be a page.
	number   deliver.PageNumber
	position deliver.Position
}

type section int

const (
	outside section = iota // of any document, so that data is raw
	inSetup
	inBody
)

// reader turns a job's stream into batches.
type reader struct {
	tokens
	section section
	cutter  cutter
	part    batch // what all batches of the present part share
	started bool  // the present part has a byte

	// settings are a raw stream's modes so far. Once they are too many to keep, it is no longer split at cuts.
	settings     [][]byte
	settingsLost bool
	ipclOff      bool

	pulses  int32
	drawers [2]bool // that a document has opened
}

func newReader(input *deliver.Input) *reader {
	r := &reader{tokens: tokens{input: input}}
	r.leaveDocument()
	return r
}

func (r *reader) leaveDocument() {
	r.section, r.cutter, r.part = outside, cutter{raw: true}, batch{raw: true}
	r.settings, r.settingsLost, r.ipclOff = nil, false, false
}

// next returns the next batch, errAllRead after the last, or deliver.ErrTruncated.
func (r *reader) next() (batch, error) {
	for size := 0; ; {
		// A raw stream's writer may be waiting for the printer's answer to what it has written.
		if size >= batchSize || size > 0 && r.section == outside && !r.ready() {
			if r.section == outside {
				r.cutter.close()
			}
			return r.batch(false), nil
		}
		t, err := r.tokens.next()
		if err != nil {
			return r.end(err)
		}
		size += len(t.Bytes)
		if b, ended, err := r.take(t); ended || err != nil {
			return b, err
		}
	}
}

func (r *reader) end(err error) (batch, error) {
	switch {
	case !errors.Is(err, io.EOF):
		if _, ok := errors.AsType[*deliver.Failure](err); !ok {
			err = deliver.Failf(deliver.Retry, "cannot read the print data: %w", err)
		}
		return batch{}, err
	case r.section != outside:
		return batch{}, deliver.ErrTruncated
	case r.started:
		return r.batch(true), nil
	}
	return batch{}, errAllRead
}

// take deals with a token, and returns a batch if the token ends a part.
func (r *reader) take(t token) (b batch, ended bool, err error) {
	begins := t.isMark && t.mark == mark.Begin
	switch {
	case r.section == outside && begins:
		if ended = r.started; ended {
			b = r.batch(true)
		}
		r.section, r.cutter, r.part = inSetup, cutter{}, batch{first: true, setup: bytes.Clone(t.Bytes)}
		return b, ended, nil
	case r.section == outside:
		return r.takeRaw(t.Command)
	case begins || t.isMark && t.mark.IsRequest(): // the next file's filter has started
		return b, false, deliver.ErrTruncated
	}
	b, ended = r.takeDocument(t)
	return b, ended, nil
}

func (r *reader) takeDocument(t token) (b batch, ended bool) {
	closes := t.isMark && t.mark != mark.Body
	if r.section == inSetup {
		if !closes && isSetting(t.Op) && len(r.part.setup)+len(t.Bytes) <= longestSetup {
			r.part.setup = append(r.part.setup, t.Bytes...)
			if t.isMark {
				r.section = inBody
			}
			return b, false
		}
		r.section = inBody
	}
	if t.Op != pcos.OpDrawer {
		r.cutter.add(t.Command)
	} else if opened := &r.drawers[t.Params[0]&1]; !*opened {
		// Each file and banner of a job is a document, and each asks for the drawer.
		*opened = true
		r.addPulse(t.Bytes)
	}
	if !closes {
		return b, false
	}
	if t.mark == mark.PageEnd {
		r.becomePage()
	}
	b = r.batch(true)
	if t.mark == mark.End {
		r.leaveDocument()
	}
	return b, true
}

func (r *reader) takeRaw(command pcos.Command) (b batch, ended bool, err error) {
	r.started, r.part.torn = true, command.Op == pcos.OpIncomplete
	r.part.mutes = r.part.mutes || mutes(command)
	r.part.resets = r.part.resets || resets(command.Bytes)
	text := string(command.Bytes)
	if command.Op == pcos.OpDrawer || !r.ipclOff && (text == "&%D1" || text == "&%D2") {
		r.addPulse(command.Bytes)
		return b, false, nil
	}
	r.cutter.add(command)
	if r.cutter.open.Inks {
		r.becomePage()
	}
	if command.Op == pcos.OpFeature || command.Op == pcos.OpInitialize {
		r.ipclOff = bytes.HasPrefix(command.Bytes, []byte(mark.PcOSLead))
	}
	if isSetting(command.Op) && !r.settingsLost {
		r.remember(command.Bytes)
	}
	if command.Op != pcos.OpCut || r.part.number == 0 || r.cutter.lost || r.settingsLost {
		return b, false, nil
	}
	b = r.batch(true)
	r.part.setup = slices.Concat(r.settings...)
	return b, true, nil
}

func (r *reader) remember(setting []byte) {
	size := len(setting)
	r.settings = slices.DeleteFunc(r.settings, func(earlier []byte) bool { return bytes.Equal(earlier, setting) })
	for _, earlier := range r.settings {
		size += len(earlier)
	}
	r.settings = append(r.settings, bytes.Clone(setting))
	r.settingsLost = size > longestSetup
}

func (r *reader) addPulse(command []byte) {
	r.pulses++
	head := pieceHead{Kind: pulse, Pulse: r.pulses}
	if r.cutter.lost {
		head.Kind = opaque
	}
	r.cutter.addAlone(head, command)
}

func (r *reader) becomePage() { r.part.number = r.input.Pages() + 1 }

func (r *reader) batch(last bool) batch {
	if last {
		r.cutter.close()
	}
	b := r.part
	b.pieces, b.last, b.position = r.cutter.take(), last, r.input.Position()
	if last {
		if b.number != 0 {
			r.input.EndPage()
		}
		r.part.number, r.part.first, r.started = 0, false, false
	}
	return b
}
