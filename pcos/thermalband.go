package pcos

import (
	"bytes"
	"io"
)

// MaxThermalColumns is the width to which a thermal printer takes bands, 2.5 in, at Density120.
const MaxThermalColumns = 300

// PictureWriter prints a picture a row at a time. [GraphicsWriter] and [RowWriter] describe the methods.
type PictureWriter interface {
	WriteRow(y int, dots []byte) error
	Finish(y int) error
}

// NewBandWriter returns a writer of bands. A thermal printer has only 72 rows to the inch.
func (d Dialect) NewBandWriter(out io.Writer, density Density, rowsPerInch int) PictureWriter {
	if !d.Thermal {
		return NewGraphicsWriter(out, density, rowsPerInch)
	}
	return &thermalBandWriter{out: out, density: density, enqIsData: d.ENQIsData}
}

// thermalBandWriter prints each band once and follows it with a feed of its own
// height, because a line head cannot go over the same paper again.
type thermalBandWriter struct {
	out       io.Writer
	density   Density
	enqIsData bool

	head     int // the row that the head is on
	top      int // the first row of the band in hand
	columns  [MaxThermalColumns]byte
	commands []byte
	err      error
}

func (w *thermalBandWriter) WriteRow(y int, dots []byte) error {
	if y >= w.top+Wires {
		w.printBand()
	}
	if w.columns == [MaxThermalColumns]byte{} {
		w.top = y
	}
	for x := range min(8*len(dots), MaxThermalColumns*int(w.density)/int(Density120)) {
		w.columns[x] |= dots[x/8] << (x % 8) & 0x80 >> (y - w.top)
	}
	return w.err
}

func (w *thermalBandWriter) Finish(y int) error {
	w.printBand()
	w.write(AppendFeed(w.commands[:0], Steps(y-w.head)*WirePitch))
	w.head, w.top = 0, 0
	return w.err
}

func (w *thermalBandWriter) printBand() {
	columns := bytes.TrimRight(w.columns[:], "\x00")
	if len(columns) == 0 {
		return
	}
	if !w.enqIsData {
		dropENQ(columns)
	}
	commands, pass := appendPass(AppendFeed(w.commands[:0], Steps(w.top-w.head)*WirePitch), w.density, len(columns))
	copy(pass, columns)
	w.write(AppendFeed(commands, Wires*WirePitch))
	w.head = w.top + Wires
	clear(columns)
}

func (w *thermalBandWriter) write(commands []byte) {
	if w.commands = commands; w.err == nil && len(commands) > 0 {
		_, w.err = w.out.Write(commands)
	}
}
