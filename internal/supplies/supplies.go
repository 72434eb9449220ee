// Package supplies reads a printer's supply levels and error flags over SNMP,
// as the Printer MIB (RFC 3805) and the Host Resources MIB (RFC 2790) define them.
package supplies

import "slices"

// A Level is the percentage of a supply that is left, or of a waste container
// that is full. A printer that does not measure gives one of the constants.
type Level int

// The levels that are not percentages, numbered alike in the MIB and in CUPS.
const (
	LevelUnavailable Level = -1
	LevelUnknown     Level = -2
	LevelSomeLeft    Level = -3
)

// A Supply is a ribbon, a toner cartridge or the like.
type Supply struct {
	Name  string `json:"name"`
	Type  string `json:"type"`            // A marker-types keyword, such as "ink-ribbon".
	Color string `json:"color,omitempty"` // As #RRGGBB.
	Level Level  `json:"level"`
}

// A Reading is what a printer's agent told. Whatever it does not offer is left empty.
type Reading struct {
	Supplies []Supply
	// ErrorState is hrPrinterDetectedErrorState.
	ErrorState []byte
}

// errorFlags gives the state reason for each bit of the error state, from the top bit on.
var errorFlags = []string{
	"media-low", "media-empty", "marker-supply-low", "marker-supply-empty",
	"cover-open", "media-jam", "offline-report", "other",
	"input-tray-missing", "output-tray-missing", "marker-supply-empty", "output-area-almost-full",
	"output-area-full",
	// An empty spare tray and overdue maintenance, which follow, stop nothing.
}

var tonerReasons = map[string]string{"marker-supply-low": "toner-low", "marker-supply-empty": "toner-empty"}

// Reasons translates the error state into printer-state-reasons.
func (r Reading) Reasons() []string {
	usesToner := slices.ContainsFunc(r.Supplies, func(s Supply) bool { return s.Type == "toner" || s.Type == "toner-cartridge" })
	var reasons []string
	for bit, reason := range errorFlags {
		if bit/8 >= len(r.ErrorState) || r.ErrorState[bit/8]&(0x80>>(bit%8)) == 0 {
			continue
		}
		if tonerReason, ok := tonerReasons[reason]; ok && usesToner {
			reason = tonerReason
		}
		if !slices.Contains(reasons, reason) {
			reasons = append(reasons, reason)
		}
	}
	return reasons
}
