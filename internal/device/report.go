package device

import (
	"slices"

	"pinfeed/internal/deliver"
	"pinfeed/ppd"
)

// A Report is what a printer says of itself; whatever it does not say is left
// empty. The JSON names are those of "pinfeed status --json", and must stay.
type Report struct {
	Language   Language            `json:"language"`
	DeviceID   ID                  `json:"device_id"`
	Serial     string              `json:"serial,omitempty"`
	Firmware   string              `json:"firmware,omitempty"`
	Conditions []deliver.Condition `json:"conditions"`

	Link `json:"-"`

	// One of these holds the rest, if the printer told more than its conditions.
	*IPDSFacts
	*PcOSFacts
}

// Link is what asking showed of the way to a PcOS printer.
type Link struct {
	Answered        bool
	Baud            int // of a serial line, and otherwise 0
	USBSerialNumber string
}

// IsTooSlowForRows reports whether a thermal head would wait for its serial line. A millimetre
// of rows takes five times the bytes of a millimetre of bands: 3 mm a second at 19200 baud.
func (l Link) IsTooSlowForRows(model ppd.Model) bool {
	const fastEnough = 115200
	return model.Has(ppd.DotRows) && l.Baud > 0 && l.Baud < fastEnough
}

// IPDSFacts come from Sense Type and Model, Obtain Printer Characteristics and Request Resource List.
type IPDSFacts struct {
	Type         string      `json:"type"`  // in hexadecimal, such as "4247"
	ModelNumber  string      `json:"model"` // likewise
	Resolution   string      `json:"resolution,omitempty"`
	ImageFormats []string    `json:"image_formats"` // choices of ppd.OptionImageFormat, the best first
	Duplex       bool        `json:"duplex"`
	StorageBytes int64       `json:"storage_bytes,omitempty"`
	Trays        []Tray      `json:"trays"`
	Fonts        []FontGroup `json:"fonts"`
	Resources    []Resource  `json:"resources"`
}

// A Tray is a source of paper, tractors included.
type Tray struct {
	ID     byte    `json:"id"`
	Width  float64 `json:"width_inches"` // without tractor strips
	Length float64 `json:"length_inches"`
	// Available is false if the tray is empty or open; its size may then be wrong.
	Available  bool `json:"available"`
	Continuous bool `json:"continuous"`
}

// A FontGroup lists resident fonts: each typeface exists in each code page.
type FontGroup struct {
	CodePages []uint16 `json:"code_pages"`
	Typefaces []uint16 `json:"typefaces"`
}

// A Resource is a font, overlay or page segment that is stored in the printer.
type Resource struct {
	Kind string `json:"kind"`
	ID   uint16 `json:"id"`
}

// PcOSFacts come from a PcOS printer's ID and its answers to inquiries.
type PcOSFacts struct {
	Fittings *Fittings `json:"fittings,omitempty"`
	// Sensors holds only those that the printer has, by names such as "cover_open".
	Sensors map[string]bool `json:"sensors"`
}

// Fittings are the options that a PcOS printer was built with.
type Fittings struct {
	Cutter     bool `json:"cutter"`
	Forms      bool `json:"forms"`
	NarrowZone bool `json:"narrow_zone"`
}

// Model finds the catalogue's entry for the printer.
func (r Report) Model() (ppd.Model, bool) {
	if r.IPDSFacts == nil {
		return r.DeviceID.Model(r.Language)
	}
	// Print servers and emulations borrow the type of another printer, so the
	// kind of paper comes first.
	models := modelsOf(IPDS)
	if len(r.Trays) > 0 {
		isImpact := slices.ContainsFunc(r.Trays, func(t Tray) bool { return t.Continuous }) && !r.hasLaserResolution()
		models = slices.DeleteFunc(models, func(m ppd.Model) bool { return m.Has(ppd.Impact) != isImpact })
	}
	for _, model := range models {
		if slices.ContainsFunc(model.Types, func(t uint16) bool { return typeName(t) == r.Type }) {
			return model, true
		}
	}
	if len(models) == 1 {
		return models[0], true
	}
	model, found := r.DeviceID.Model(IPDS)
	return model, found && slices.ContainsFunc(models, func(m ppd.Model) bool { return m.Name == model.Name })
}

// hasLaserResolution tells a laser for continuous forms from an impact printer.
func (f *IPDSFacts) hasLaserResolution() bool {
	return slices.ContainsFunc(modelsOf(IPDS), func(m ppd.Model) bool {
		return !m.Has(ppd.Impact) && hasResolution(m, f.Resolution)
	})
}

func hasResolution(model ppd.Model, name string) bool {
	return slices.ContainsFunc(model.Resolutions, func(r ppd.Resolution) bool { return r.String() == name })
}
