package pcos

// Steps is a length of paper in the unit of the feed commands, 1/216 inch.
type Steps int

// Lengths that the mechanism fixes.
const (
	StepsPerInch Steps = 216
	// WirePitch is the distance between two wires of the head, 1/72 inch.
	WirePitch Steps = 3
)

// Wires is the height of a graphics band in dots. Bit 7 of a column is the top one.
const Wires = 8

// Inches converts the length.
func (s Steps) Inches() float64 { return float64(s) / float64(StepsPerInch) }
