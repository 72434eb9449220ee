package pcossim

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"pinfeed/pcos"
)

// The encodings of a row.
const (
	rawRow     = 0x00
	bitRuns    = 0x01
	byteRuns   = 0x08
	difference = 0xFE
	sameRow    = 0xFF
)

const (
	rowLength   = 72 // bytes
	everyPlane  = 7
	fullDensity = 13
	// mostHeld is how many rows the printer gathers before the paper moves.
	mostHeld = 12
)

// rowState is a thermal printer's picture in the making.
type rowState struct {
	selected  bool // ESC * has set the density
	printing  bool // a row has come since the last line ended
	afterBand bool // the paper has not moved since a band was printed

	previous []byte // the last row's data, as it was sent
	planes   []byte // the ink of a row of which some planes have come
	given    byte   // those planes
	held     [][]byte
}

func (p *Printer) selectRows(c pcos.Command) {
	if p.rows.selected = c.Params[0] == fullDensity && len(c.Data) == 0; !p.rows.selected {
		p.violate("only rows at full density are simulated, not % .5X", c.Bytes)
	}
	p.rows.previous = nil
}

func (p *Printer) addRow(c pcos.Command) {
	r, readings, color := &p.rows, p.config.Rows, c.Params[0]
	data, err := decodeRow(c.Data, r.previous)
	switch {
	case err != nil:
	case !r.selected:
		err = errors.New("no ESC * has set the density")
	case color > everyPlane:
		err = fmt.Errorf("there is no colour %d", color)
	case len(data) > rowLength:
		err = fmt.Errorf("it passes the print zone by %d bytes", len(data)-rowLength)
	case p.line.inked():
		err = errors.New("a line of text has not been ended")
	}
	if err != nil {
		p.violate("graphics row: %v", err)
		return
	}
	r.previous, r.printing = data, true
	ink := make([]byte, rowLength)
	copy(ink, data)
	if color != 0 && readings.Selector != BlackOnly || readings.Selector == PlanesOnly {
		if !readings.ShortBlack {
			ink = ink[:len(data)]
		}
		for i := range ink {
			ink[i] = ^ink[i]
		}
	}
	p.addPlanes(color, ink)
	if len(r.held) > mostHeld {
		p.printHeld()
	}
}

// addPlanes takes ink for some of a row's planes. On black paper a dot prints if any plane asks for it.
func (p *Printer) addPlanes(color byte, ink []byte) {
	r := &p.rows
	if color == 0 {
		color = everyPlane
	}
	if r.planes != nil && r.given&color != 0 {
		r.endRow()
	}
	if r.planes == nil {
		r.planes, r.given = make([]byte, rowLength), 0
	}
	for i, b := range ink {
		r.planes[i] |= b
	}
	if r.given |= color; r.given == everyPlane && !p.config.Rows.PlaneRecurs {
		r.endRow()
	}
}

func (r *rowState) endRow() {
	if r.planes != nil {
		r.held, r.planes = append(r.held, r.planes), nil
	}
}

// printRows prints all that is held, as any end of a line does.
func (p *Printer) printRows() {
	p.rows.endRow()
	p.printHeld()
	p.rows.printing = false
}

func (p *Printer) printHeld() {
	held := p.rows.held
	if p.rows.held = nil; len(held) == 0 {
		return
	}
	p.advance(rows(len(held)))
	p.then(func() {
		s, inked := p.media.roll, false
		for _, row := range held {
			if p.clip(row); slices.ContainsFunc(row, func(b byte) bool { return b != 0 }) {
				s.sheet.SetRow(0, int(s.y), row)
				s.inkEnd, inked = s.y+1, true
			}
			s.moveTo(s.y + 1)
		}
		if inked {
			s.lines++
			p.strikeAtPage()
		}
	})
}

// clip drops the dots that the head does not print, or that miss narrow paper.
func (p *Printer) clip(row []byte) {
	profile := p.config.Profile
	end := profile.zone()
	if p.config.Rows.Clip507 {
		end = min(end, profile.head.bandZone)
	}
	for x := end; int(x) < 8*len(row); x++ {
		if row[x/8]&(0x80>>(x%8)) != 0 && profile.Narrow {
			p.violate("a row has ink beyond the narrow paper")
		}
		row[x/8] &^= 0x80 >> (x % 8)
	}
}

func decodeRow(command, previous []byte) (row []byte, err error) {
	if len(command) == 0 || len(command) > 254 {
		return nil, fmt.Errorf("its length of %d is outside 1 to 254", len(command))
	}
	switch encoding, data := command[0], command[1:]; {
	case encoding == rawRow:
		return slices.Clone(data), nil
	case encoding == bitRuns:
		return decodeBitRuns(data), nil
	case encoding == byteRuns && len(data)%2 == 0:
		for pair := range slices.Chunk(data, 2) {
			row = append(row, bytes.Repeat(pair[1:], int(pair[0]))...)
		}
		return row, nil
	case encoding == sameRow && len(data) == 0 && previous != nil:
		return previous, nil
	case encoding == difference:
		return nil, errors.New("no guide says from where a difference counts its bytes")
	default:
		return nil, fmt.Errorf("encoding %02X with %d bytes makes no sense here", encoding, len(data))
	}
}

func decodeBitRuns(runs []byte) (row []byte) {
	x := 0
	for _, run := range runs {
		for range run & 0x7F {
			if x%8 == 0 {
				row = append(row, 0)
			}
			row[x/8] |= run & 0x80 >> (x % 8)
			x++
		}
	}
	return row
}
