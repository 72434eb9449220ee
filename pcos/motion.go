package pcos

// ipclLead and ipclSecond start every IPCL command. Though jobs turn IPCL off,
// a reset may turn it on again, so the encoders never put the two together.
const (
	ipclLead   = '&'
	ipclSecond = '%'
)

// AppendFeed appends commands that move the paper forward. None holds ENQ or
// could start an IPCL command with the text that follows.
func AppendFeed(dst []byte, distance Steps) []byte {
	const longest = 255
	for distance > 0 {
		step := min(distance, longest)
		if step == Steps(ENQ) || step == ipclLead {
			step = WirePitch
		}
		dst = OpFeed.Append(dst, byte(step))
		distance -= step
	}
	return dst
}

// Drawer is the number of a cash drawer, 1 or 2.
type Drawer byte

// AppendOpen appends the pulse that opens the drawer.
func (d Drawer) AppendOpen(dst []byte) []byte { return OpDrawer.Append(dst, byte(d)) }

// AppendPatientForms appends settings under which the printer waits without
// limit for a form, and afterwards for its removal. After a time-out it would
// print the form's data on the roll, or a receipt on the form. The Series 150
// has no such settings.
func AppendPatientForms(dst []byte) []byte {
	const (
		slipWait, validationWait = 'S', 'V'
		clampOpen, removalWait   = 'U', 'W'
		forever                  = 0
	)
	for _, setting := range []byte{slipWait, validationWait, clampOpen, removalWait} {
		dst = OpSetting.Append(dst, setting, forever)
	}
	return dst
}
