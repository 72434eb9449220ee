package pcosflow

import (
	"bytes"
	"slices"

	"pinfeed/pcos"
)

// grasp is how well a raw stream is understood.
type grasp int

const (
	followed   grasp = iota // inquiries can go between its commands
	talkative               // the printer may answer the data itself, until the next cut
	unfollowed              // where its commands end is no longer known
)

// hazard is something that raw data may do to the dialog.
type hazard uint8

const (
	endsInCommand hazard = 1 << iota // an inquiry would become part of it
	mutes                            // the printer may not answer afterwards
	resets
	resetsFromData // under the readings in which ENQ counts even inside a command
)

// hazards is those of a segment.
type hazards struct {
	found hazard
	undo  []byte // commands after which a muted printer answers again
}

// rawStream follows data that another program wrote.
type rawStream struct {
	grasp   grasp
	ipclOff bool
	// settings are the modes so far. Once they are too many to send again, cuts no longer end pages.
	settings [][]byte
}

// follow takes in a token, and returns the command that it is or spells.
func (r *rawStream) follow(t token, h *hazards) pcos.Command {
	c := t.Command
	if t.spelled.Op != 0 && !r.ipclOff {
		c = t.spelled
	}
	switch c.Op {
	case pcos.OpFeature:
		r.followFeature(pcos.Feature(c.Params[0]), h)
	case pcos.OpInitialize:
		r.ipclOff = false
	case pcos.OpUnknown:
		r.grasp = unfollowed
	case pcos.OpIncomplete:
		h.found |= endsInCommand
	case pcos.OpAddress, pcos.OpSelectPrinter, pcos.OpMICR, pcos.OpDiagnostics, pcos.OpEncoding:
		h.found |= mutes
	case pcos.OpGraphicSave:
		if c.Params[0] != 0 { // anything but a replay
			h.found |= mutes
		}
	}
	h.found |= resetIn(c, h)
	switch {
	case h.found&^resetsFromData != 0:
		r.grasp = unfollowed
	case c.Op == pcos.OpMarker || bytes.IndexByte(c.Bytes, byte(pcos.ENQ)) >= 0:
		r.grasp = max(r.grasp, talkative)
	}
	if isSetting(c.Op) && r.grasp != unfollowed && len(r.setUp()) <= longestSetUp {
		r.settings = append(slices.DeleteFunc(r.settings, func(s []byte) bool { return bytes.Equal(s, c.Bytes) }), bytes.Clone(c.Bytes))
	}
	return c
}

func (r *rawStream) followFeature(f pcos.Feature, h *hazards) {
	undo := map[pcos.Feature]pcos.Feature{pcos.EmulateEpson: pcos.Reinitialize, pcos.InquiriesOff: pcos.InquiriesOn}
	switch f {
	case pcos.IPCLOff, pcos.IPCLOn, pcos.Reinitialize:
		r.ipclOff = f == pcos.IPCLOff
	case pcos.EmulateEpson, pcos.InquiriesOff:
		if command := undo[f].Append(nil); !bytes.Contains(h.undo, command) {
			h.undo = append(command, h.undo...)
		}
		fallthrough
	case pcos.InquiriesOn, pcos.StandByOn: // some guides swap on and off
		h.found |= mutes
	}
}

// resetIn looks for ENQ 10, and after a change to the Epson emulation for its DLE ENQ 2 and 3.
func resetIn(c pcos.Command, h *hazards) hazard {
	const epsonRecover, epsonReset = 2, 3
	if c.Op == pcos.OpInquire {
		n := c.Params[0]
		if pcos.Inquiry(n) == pcos.AskReset || (n == epsonRecover || n == epsonReset) && bytes.Contains(h.undo, pcos.Reinitialize.Append(nil)) {
			return resets
		}
	} else if bytes.Contains(c.Bytes, pcos.AskReset.Append(nil)) {
		return resetsFromData
	}
	return 0
}

// endPage reports whether the page can end at the cut just read.
func (r *rawStream) endPage() bool {
	if r.grasp == unfollowed || len(r.setUp()) > longestSetUp {
		return false
	}
	r.grasp = followed
	return true
}

func (r *rawStream) setUp() []byte { return slices.Concat(r.settings...) }

// opensDrawer allows for the menu setting under which BEL and BS do. BS is a backspace where there is text to go back over.
func opensDrawer(op pcos.Op, line lineState) bool {
	return op == pcos.OpDrawer || op == pcos.OpBell || op == pcos.OpBackspace && line.ended()
}
