package pcosflow

import (
	"bytes"
	"errors"
	"io"

	"pinfeed/internal/deliver"
	"pinfeed/internal/mark"
	"pinfeed/pcos"
)

const (
	// longestSetUp bounds the commands that are kept to be sent again after a power cycle.
	longestSetUp = 400
	// batchSize is about the most that the reader hands over at a time.
	batchSize = 16 << 10
)

// errAllRead stands for the input's io.EOF, which a lost connection's must not be taken for.
var errAllRead = errors.New("the job has been read")

// origin is where a segment comes from.
type origin int

const (
	raw           origin = iota // another program wrote it; a cut ends its page
	documentStart               // our filter wrote it, and its set-up has to be sent in any case
	documentRest
)

// heading is what is known of a segment so far.
type heading struct {
	origin   origin
	setUp    []byte       // what the printer must have been told before it
	page     deliver.Page // whose number is 0 while it has not turned out to be a page
	complete bool
	hazards  hazards
}

// batch is the next chunks of a segment.
type batch struct {
	heading
	chunks []chunk
}

type section int

const (
	outside section = iota // of any document, so that data is raw
	inSetUp
	inBody
	inForm
)

// reader turns a job's stream into batches.
type reader struct {
	tokens
	section  section
	splitter splitter
	heading  heading
	started  bool // a raw segment has a byte
	raw      rawStream

	pulses int32
	// The drawers that earlier documents have opened, and that this one has asked for.
	opened, askedFor [2]bool
}

func newReader(input *deliver.Input) *reader { return &reader{tokens: tokens{input: input}} }

// next returns the next batch, errAllRead after the last, or deliver.ErrTruncated.
func (r *reader) next() (batch, error) {
	for size := 0; size < batchSize; {
		// A raw stream's writer may be waiting for the printer's answer to what it has written.
		if size > 0 && r.section == outside && !r.ready() {
			r.splitter.close()
			break
		}
		t, err := r.tokens.next()
		if err != nil {
			return r.end(err)
		}
		size += len(t.Bytes)
		switch begins := t.isMark && t.mark == mark.Begin; {
		case r.section == outside && begins:
			if b, ended := r.beginDocument(t); ended {
				return b, nil
			}
		case r.section == outside:
			if r.takeRaw(t) {
				return r.endRaw(), nil
			}
		case begins || t.isMark && t.mark.IsRequest(): // the next file's filter has started
			return batch{}, deliver.ErrTruncated
		case r.takeDocument(t):
			return r.endOfDocumentSegment(t.mark), nil
		}
	}
	return r.batch(), nil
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
		return r.endRaw(), nil
	}
	return batch{}, errAllRead
}

// beginDocument also returns the end of any raw data before it.
func (r *reader) beginDocument(begin token) (b batch, ended bool) {
	if ended = r.started; ended {
		b = r.endRaw()
	}
	r.section, r.splitter, r.heading = inSetUp, splitter{}, heading{origin: documentStart, setUp: bytes.Clone(begin.Bytes)}
	return b, ended
}

// takeDocument reports whether the token ends a segment.
func (r *reader) takeDocument(t token) (ends bool) {
	ends = t.isMark && t.mark != mark.Body
	if r.section == inSetUp {
		belongs := !ends && isSetting(t.Op) && len(r.heading.setUp)+len(t.Bytes) <= longestSetUp
		if !belongs || t.isMark {
			r.section = inBody
		}
		if belongs {
			r.heading.setUp = append(r.heading.setUp, t.Bytes...)
			return false
		}
	}
	switch op := t.Op; {
	case op == pcos.OpDrawer:
		// Each file and banner of a job asks for the queue's drawer, which is to open once.
		drawer := t.Params[0] & 1
		if r.askedFor[drawer] || !r.opened[drawer] {
			r.addPulse(t.Bytes)
		}
		r.opened[drawer], r.askedFor[drawer] = true, true
	case selectsForm(op):
		r.section = inForm
		r.splitter.addAlone(chunkHead{Kind: loadForm}, t.Bytes)
	case r.section == inForm && (op == pcos.OpEject || op == pcos.OpRelease || op == pcos.OpOpenClamp):
		r.section = inBody
		r.splitter.close()
		r.splitter.open.Leaves = fed
		r.splitter.addAlone(chunkHead{Kind: ejectForm}, t.Bytes)
	default:
		r.splitter.add(t.Command)
	}
	return ends
}

func (r *reader) endOfDocumentSegment(m mark.Mark) batch {
	if m == mark.PageEnd {
		r.becomePage()
	}
	b := r.lastBatch()
	r.heading = heading{origin: documentRest, setUp: b.setUp}
	if m == mark.End {
		r.section, r.splitter, r.heading, r.raw, r.askedFor = outside, splitter{}, heading{}, rawStream{}, [2]bool{}
	}
	return b
}

// takeRaw reports whether the token is a cut that ends a page.
func (r *reader) takeRaw(t token) (ends bool) {
	command := r.raw.follow(t, &r.heading.hazards)
	if r.started = true; r.raw.grasp != followed && r.splitter.kind == plain {
		r.splitter.close()
		r.splitter.kind = opaque
	}
	if opensDrawer(command.Op, r.splitter.open.Leaves) {
		r.addPulse(command.Bytes)
		return false
	}
	if r.splitter.add(command); r.splitter.open.Inks {
		r.becomePage()
	}
	return command.Op == pcos.OpCut && r.heading.page.Number != 0 && r.raw.endPage()
}

func (r *reader) endRaw() batch {
	// A last line that nothing ends would be confirmed unprinted, and then struck over.
	if !r.splitter.open.Leaves.ended() && r.heading.hazards.found&(endsInCommand|resets) == 0 {
		r.splitter.add(pcos.Split([]byte{byte(pcos.CR)}))
		r.splitter.add(pcos.Split([]byte{byte(pcos.LF)}))
	}
	b := r.lastBatch()
	r.heading, r.started, r.splitter.kind = heading{setUp: r.raw.setUp()}, false, plain
	return b
}

func (r *reader) addPulse(command []byte) {
	r.pulses++
	head := chunkHead{Kind: pulse, Pulse: r.pulses}
	if r.splitter.kind == opaque {
		head.Kind = opaque
	}
	r.splitter.addAlone(head, command)
}

func (r *reader) becomePage() { r.heading.page.Number = r.input.Pages() + 1 }

func (r *reader) batch() batch {
	b := batch{r.heading, r.splitter.done}
	b.page.End, r.splitter.done = r.input.Position(), nil
	return b
}

func (r *reader) lastBatch() batch {
	r.splitter.close()
	b := r.batch()
	if b.complete = true; b.page.Number != 0 {
		r.input.EndPage()
	}
	return b
}
