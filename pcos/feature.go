package pcos

// Feature is a parameter of ESC y.
type Feature byte

// The features. Only thermal printers have stand-by.
const (
	Reinitialize Feature = 2 // and change to PcOS from any other emulation
	EmulateEpson Feature = 3
	IPCLOff      Feature = 4
	IPCLOn       Feature = 5
	InquiriesOff Feature = 6
	InquiriesOn  Feature = 7
	StandByOn    Feature = 17
	StandByOff   Feature = 18
)

// Append adds the command that selects the feature to dst.
func (f Feature) Append(dst []byte) []byte {
	if dst = OpFeature.Append(dst, byte(f)); Control(f) == ENQ {
		// A printer may take the parameter and the next byte for an inquiry, and may then lack a parameter.
		dst = append(dst, byte(NUL), byte(NUL))
	}
	return dst
}

// AppendEnd appends commands that leave the printer as its menu has it, with IPCL on, for the next program.
func AppendEnd(dst []byte) []byte { return IPCLOn.Append(Reinitialize.Append(dst)) }

// AppendStart appends commands that undo whatever modes another program has left,
// and those of the printer's menu that would spoil a page. They leave IPCL off.
func (d Dialect) AppendStart(dst []byte) []byte {
	const off, flushLeft = 0, 0
	if d.Thermal {
		dst = StandByOff.Append(dst)
	}
	dst = IPCLOff.Append(Reinitialize.Append(dst))
	return OpJustify.Append(OpAutoLineFeed.Append(dst, off), flushLeft)
}
