package pcosflow

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"io"

	"pinfeed/pcos"
)

// chunkKind says how a chunk is to be sent.
type chunkKind uint8

const (
	plain     chunkKind = iota // whole commands: an inquiry may follow
	opaque                     // raw bytes behind which nothing may be put
	pulse                      // opens a cash drawer
	loadForm                   // waits for a slip or validation form
	ejectForm                  // lets it go
)

// lineState is what has become of the last ink that was sent.
type lineState uint8

const (
	fed       lineState = iota // it is printed, and the head is on fresh paper
	printed                    // it is printed, and the paper has not moved
	composing                  // it waits for its line to end
	inPicture                  // it is a row, and more may follow
)

// after returns the state that a command leads to.
func (l lineState) after(op pcos.Op) lineState {
	switch op {
	case pcos.OpRow, pcos.OpRaster:
		return inPicture
	case pcos.OpLineFeed, pcos.OpFeed, pcos.OpFeedLines, pcos.OpFormFeed, pcos.OpVerticalTab, pcos.OpCut, pcos.OpEject:
		return fed
	case pcos.OpReturn:
		return min(l, printed)
	}
	if inks(op) {
		return composing
	}
	return l
}

// ended reports whether a progress marker, which ends a line, would change nothing.
func (l lineState) ended() bool { return l <= printed }

// chunkHead describes a chunk. It has a fixed size, to be stored in a segment's buffer.
type chunkHead struct {
	Kind   chunkKind
	Leaves lineState
	Inks   bool
	Pulse  int32 // its place among the job's drawer commands, from 1
	Size   int32
}

// chunk is as much of a stream as is sent in one go.
type chunk struct {
	chunkHead
	data []byte
}

func (c chunk) writeTo(w io.Writer) error {
	c.Size = int32(len(c.data))
	if err := binary.Write(w, binary.BigEndian, c.chunkHead); err != nil {
		return err
	}
	_, err := w.Write(c.data)
	return err
}

// readChunk reads a chunk onto the end of another.
func readChunk(r io.Reader, c chunk) (chunk, error) {
	inks, start := c.Inks, len(c.data)
	if err := binary.Read(r, binary.BigEndian, &c.chunkHead); err != nil {
		return c, err
	}
	c.Inks, c.data = c.Inks || inks, append(c.data, make([]byte, c.Size)...)
	_, err := io.ReadFull(r, c.data[start:])
	return c, err
}

func nextKind(r *bufio.Reader) chunkKind {
	head, err := r.Peek(1)
	if err != nil {
		return opaque // reading it will tell why
	}
	return chunkKind(head[0])
}

const (
	// longestLine holds a band across the widest print zone, with its return and feeds.
	longestLine = 368
	// fewestRowBytes groups short rows, each of which would otherwise wait for an answer.
	fewestRowBytes = 40
)

// splitter groups commands into chunks.
type splitter struct {
	kind chunkKind // of those to come: plain or opaque
	done []chunk
	open chunk
	wide bool // the open chunk holds graphics
}

// add puts a command in the open chunk, or starts the next with it.
func (s *splitter) add(command pcos.Command) {
	op, size, limit := command.Op, len(s.open.data), window
	if s.wide || isGraphics(op) {
		limit = longestLine
	}
	startsLine := inks(op) && s.open.Inks && s.open.Leaves.ended()
	startsRow := op == pcos.OpRow && s.open.Leaves == inPicture && size >= fewestRowBytes
	if startsLine || startsRow || size+len(command.Bytes) > limit {
		s.close()
	}
	s.open.data = append(s.open.data, command.Bytes...)
	s.open.Inks = s.open.Inks || inks(op) || op == pcos.OpUnknown
	s.open.Leaves, s.wide = s.open.Leaves.after(op), s.wide || isGraphics(op)
}

// addAlone makes a chunk of one command.
func (s *splitter) addAlone(head chunkHead, command []byte) {
	s.close()
	head.Leaves = s.open.Leaves
	s.done = append(s.done, chunk{head, bytes.Clone(command)})
}

func (s *splitter) close() {
	if len(s.open.data) > 0 {
		s.open.Kind = s.kind
		s.done = append(s.done, s.open)
		s.open, s.wide = chunk{chunkHead: chunkHead{Leaves: s.open.Leaves}}, false
	}
}

func isGraphics(op pcos.Op) bool {
	switch op {
	case pcos.OpGraphics60, pcos.OpGraphics120, pcos.OpGraphics120Fast, pcos.OpGraphics240, pcos.OpGraphicsMode,
		pcos.OpRow, pcos.OpRaster:
		return true
	}
	return false
}

func inks(op pcos.Op) bool {
	return op == pcos.OpText || op == pcos.OpGlyph || op == pcos.OpBarCode || isGraphics(op)
}

// isSetting reports whether a command only sets a mode, so that it may be sent again.
func isSetting(op pcos.Op) bool {
	switch op {
	case pcos.OpNull, pcos.OpBell, pcos.OpBackspace, pcos.OpTab, pcos.OpWideOn, pcos.OpWideOff, pcos.OpCancel, pcos.OpInquire,
		pcos.OpMarker, pcos.OpReverseLine, pcos.OpReverseLines, pcos.OpFeedToMark, pcos.OpPosition, pcos.OpDrawer, pcos.OpMICR,
		pcos.OpGraphicSave, pcos.OpOpenClamp, pcos.OpCloseClamp, pcos.OpRelease:
		return false
	}
	return op < pcos.OpText && !inks(op) && !selectsForm(op) && composing.after(op) == composing
}

func selectsForm(op pcos.Op) bool {
	return op == pcos.OpSelectSlip || op == pcos.OpSelectValidation || op == pcos.OpSelectValidationAt
}
