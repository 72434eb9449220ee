package ipdssim

// action is the code in 24-byte sense data that says what became of the pages.
// A printer with 3-byte sense data does the same without saying so.
type action byte

const (
	actionDataError       action = 0x01
	actionOperatorLogged  action = 0x02
	actionOperator        action = 0x03
	actionEndDialog       action = 0x05
	actionUnavailable     action = 0x06
	actionJam             action = 0x08
	actionUnprintable     action = 0x09
	actionPagesLost       action = 0x0A
	actionStorageFull     action = 0x0C
	actionRestart         action = 0x0D
	actionCancel          action = 0x15
	actionPrintError      action = 0x16
	actionMechanism       action = 0x17
	actionBuffersDropped  action = 0x1A
	actionGroupBroken     action = 0x1B
	actionChanged         action = 0x1D
	actionSecureDataError action = 0x1F
	actionInoperative     action = 0x22
	actionTemporary       action = 0x23
	actionGroupSuspended  action = 0x2B
)

var actionsByID = map[exceptionID]action{
	0x40E000: actionJam, 0x40E500: actionJam, 0x40C000: actionJam, 0x407C01: actionJam,
	0x40E400: actionCancel, 0x01E400: actionCancel,
	0x010000: actionRestart, 0x018F00: actionRestart,
	0x018000: actionEndDialog,
	0x011000: actionBuffersDropped, 0x011100: actionBuffersDropped, 0x011300: actionBuffersDropped, 0x01E800: actionBuffersDropped,
	0x401400: actionUnprintable, 0x011400: actionUnprintable, 0x50F200: actionUnprintable, 0x10F200: actionUnprintable,
	0x403500: actionPagesLost, 0x407D00: actionPagesLost, 0x407D01: actionPagesLost,
	0x404000: actionGroupBroken, 0x014000: actionGroupBroken,
	0x50F600: actionMechanism, 0x50F700: actionMechanism, 0x50F800: actionMechanism,
	0x10F300: actionTemporary, 0x10F400: actionTemporary, 0x10F500: actionTemporary,
	0x021202: actionStorageFull, 0x026301: actionStorageFull, 0x026401: actionStorageFull, 0x028101: actionStorageFull,
	0x02AB01: actionStorageFull, pageTooBig: actionStorageFull, 0x02AF01: actionStorageFull,
}

var actionsByClass = map[byte]action{
	0x50: actionPrintError, 0x40: actionBuffersDropped, 0x10: actionInoperative, 0x01: actionChanged,
}

func usualAction(id exceptionID) action {
	if a, ok := actionsByID[id]; ok {
		return a
	}
	if a, ok := actionsByClass[id.class()]; ok {
		return a
	}
	return actionDataError
}

// inPage reports whether the exception comes while a page is being received.
func (a action) inPage() bool {
	return a == actionDataError || a == actionSecureDataError || a == actionStorageFull || a == actionUnavailable
}

// losesPath reports whether committed pages are lost as well as buffered ones.
func (a action) losesPath() bool {
	return a == actionJam || a == actionPagesLost || a == actionGroupBroken || a == actionGroupSuspended || a == actionInoperative
}

func (a action) keepsPages() bool {
	return a == actionOperator || a == actionOperatorLogged || a == actionEndDialog
}

// needsOperator reports whether the printer stays stopped until it is cured.
func (s sense) needsOperator() bool {
	intervention := s.id.class() == 0x40 || s.id.class() == 0x50
	return s.action == actionInoperative || intervention && s.action != actionCancel && s.action != actionUnprintable
}
