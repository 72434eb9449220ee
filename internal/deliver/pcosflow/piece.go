package pcosflow

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"io"
	"slices"

	"pinfeed/pcos"
)

// pieceKind says what may follow a piece on the wire, or what it does.
type pieceKind uint8

const (
	fragment pieceKind = iota // whole commands: an inquiry may follow
	line                      // ends a printed line: a progress marker may follow too
	opaque                    // raw bytes that were not understood: nothing may follow
	pulse                     // opens a cash drawer
	loadForm                  // waits for a slip or validation form
	freeForm                  // ejects it
)

// pieceHead describes a piece. It has a fixed size, to be stored in a page's buffer.
type pieceHead struct {
	Kind  pieceKind
	Inks  bool  // it may put something on paper
	Feeds bool  // it leaves the head on fresh paper
	Pulse int32 // its place among the job's drawer commands, from 1
	Size  int32
}

// piece is as much of a stream as is sent in one go.
type piece struct {
	pieceHead
	data []byte
}

func (p piece) writeTo(w io.Writer) error {
	p.Size = int32(len(p.data))
	if err := binary.Write(w, binary.BigEndian, p.pieceHead); err != nil {
		return err
	}
	_, err := w.Write(p.data)
	return err
}

func readPiece(r *bufio.Reader) (p piece, err error) {
	if err := binary.Read(r, binary.BigEndian, &p.pieceHead); err != nil {
		return p, err
	}
	p.data = make([]byte, p.Size)
	_, err = io.ReadFull(r, p.data)
	return p, err
}

// longestLine holds a band across the widest print zone, with its return and feeds.
const longestLine = 368

// cutter groups commands into pieces.
type cutter struct {
	// raw is set for a stream that our filter did not write. It gets no markers,
	// which could spoil its lines, and its forms are its own business.
	raw bool
	// lost is set once a raw stream has stopped making sense.
	lost bool

	done     []piece
	open     piece
	returned bool // a carriage return has printed all of open's ink
	graphics bool
	inForm   bool
}

func (c *cutter) add(command pcos.Command) {
	op := command.Op
	if c.raw && !c.lost && blinds(command) {
		c.close()
		c.lost = true
	}
	switch {
	case !c.raw && (op == pcos.OpSelectSlip || op == pcos.OpSelectValidation || op == pcos.OpSelectValidationAt):
		c.inForm = true
		c.addAlone(pieceHead{Kind: loadForm}, command.Bytes)
	case c.inForm && (op == pcos.OpEject || op == pcos.OpRelease || op == pcos.OpOpenClamp):
		c.inForm = false
		c.addAlone(pieceHead{Kind: freeForm}, command.Bytes)
	default:
		c.extend(command)
	}
}

// extend adds a command to the open piece, or starts the next with it.
func (c *cutter) extend(command pcos.Command) {
	op := command.Op
	inks, limit := c.lost || inks(op), window
	if c.graphics || isGraphics(op) {
		limit = longestLine
	}
	if inks && c.returned && !c.raw || len(c.open.data)+len(command.Bytes) > limit {
		c.close()
	}
	c.open.data = append(c.open.data, command.Bytes...)
	c.graphics = c.graphics || isGraphics(op)
	c.open.Inks = c.open.Inks || inks
	c.open.Feeds = feeds(op) || c.open.Feeds && !inks
	c.returned = op == pcos.OpReturn || c.returned && !inks
}

// addAlone makes a piece of one command.
func (c *cutter) addAlone(head pieceHead, command []byte) {
	c.close()
	c.done = append(c.done, piece{head, bytes.Clone(command)})
}

func (c *cutter) close() {
	if len(c.open.data) == 0 {
		return
	}
	switch {
	case c.lost:
		c.open.Kind = opaque
	case !c.raw && (c.returned || !c.open.Inks):
		c.open.Kind = line
	}
	c.done = append(c.done, c.open)
	c.open, c.returned, c.graphics = piece{}, false, false
}

// take returns the finished pieces.
func (c *cutter) take() (pieces []piece) {
	pieces, c.done = c.done, nil
	return pieces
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

func feeds(op pcos.Op) bool {
	switch op {
	case pcos.OpLineFeed, pcos.OpFeed, pcos.OpFeedLines, pcos.OpFormFeed, pcos.OpVerticalTab:
		return true
	}
	return false
}

// isSetting reports whether a command only sets a mode, so that it may be sent again.
func isSetting(op pcos.Op) bool {
	switch op {
	case pcos.OpNull, pcos.OpBell, pcos.OpBackspace, pcos.OpTab, pcos.OpReturn, pcos.OpWideOn, pcos.OpWideOff, pcos.OpCancel,
		pcos.OpReverseLine, pcos.OpFeedToMark, pcos.OpPosition, pcos.OpCut, pcos.OpDrawer, pcos.OpMICR, pcos.OpOpenClamp,
		pcos.OpCloseClamp, pcos.OpSelectValidation, pcos.OpSelectValidationAt, pcos.OpSelectSlip, pcos.OpEject, pcos.OpRelease:
		return false
	}
	return op < pcos.OpText && !inks(op) && !feeds(op)
}

// blinds reports whether, after a command, we can no longer be sure where
// commands end or that a reply is meant for us.
func blinds(command pcos.Command) bool {
	return mutes(command) || command.Op == pcos.OpUnknown || command.Op == pcos.OpMarker ||
		bytes.IndexByte(command.Bytes, byte(pcos.ENQ)) >= 0
}

// mutes reports whether a command may stop the printer from answering for good.
func mutes(command pcos.Command) bool {
	const otherEmulation, inquiriesOff, inquiriesOn = 3, 6, 7 // the guides disagree on the last two
	switch command.Op {
	case pcos.OpIncomplete, pcos.OpAddress, pcos.OpSelectPrinter, pcos.OpMICR, pcos.OpDiagnostics:
		return true
	case pcos.OpGraphicSave:
		return command.Params[0] != 0 // anything but a replay
	case pcos.OpFeature:
		n := command.Params[0]
		return n == otherEmulation || n == inquiriesOff || n == inquiriesOn
	}
	return false
}

// resets looks for the reset of either emulation, which may be obeyed even inside a command.
func resets(command []byte) bool {
	const eposRecover, eposReset = 2, 3
	return slices.ContainsFunc([]pcos.Inquiry{pcos.AskReset, eposRecover, eposReset}, func(q pcos.Inquiry) bool {
		return bytes.Contains(command, []byte{byte(pcos.ENQ), byte(q)})
	})
}
