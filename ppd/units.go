package ppd

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Points is a length in 1/72 in.
type Points float64

// Common lengths.
const (
	Inch       Points = 72
	Millimetre        = Inch / 25.4
)

// maxLength keeps a parsed length far from overflow in any printer's units.
const maxLength = 100_000 * Inch

// In returns the length as the nearest whole number of units of 1/perInch in.
func (p Points) In(perInch int) int {
	return int(math.Round(float64(p) * float64(perInch) / float64(Inch)))
}

// ParseLength reads the value of a length option: a number followed by
// "in", "ft", "mm", "cm", "m" or "pt". A bare number is in points.
func ParseLength(value string) (Points, error) {
	units := map[string]Points{
		"": 1, "pt": 1, "in": Inch, "ft": 12 * Inch,
		"mm": Millimetre, "cm": 10 * Millimetre, "m": 1000 * Millimetre,
	}
	text := strings.ToLower(value)
	digits := strings.TrimRight(text, "abcdefghijklmnopqrstuvwxyz")
	unit, known := units[text[len(digits):]]
	number, err := strconv.ParseFloat(digits, 64)
	if err != nil || !known || math.Abs(number) > float64(maxLength/unit) {
		return 0, fmt.Errorf("%q is not a length such as 3mm, 0.25in or 18 (points)", value)
	}
	return Points(number) * unit, nil
}

// Resolution is a raster resolution in dots per inch.
type Resolution struct{ X, Y int }

// String returns the resolution as a choice of OptionResolution: "144dpi" or "120x72dpi".
func (r Resolution) String() string {
	if r.X == r.Y {
		return fmt.Sprintf("%ddpi", r.X)
	}
	return fmt.Sprintf("%dx%ddpi", r.X, r.Y)
}
