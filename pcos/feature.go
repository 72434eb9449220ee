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
func (f Feature) Append(dst []byte) []byte { return OpFeature.Append(dst, byte(f)) }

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
