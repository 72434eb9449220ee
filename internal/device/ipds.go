package device

import (
	"fmt"
	"math"
	"slices"

	"pinfeed/internal/deliver"
	"pinfeed/internal/deliver/ipdsflow"
	"pinfeed/ipds"
	"pinfeed/ppd"
)

// IPDSReport puts what an IPDS printer has said in the common form.
func IPDSReport(said ipdsflow.Report) Report {
	report := Report{Language: IPDS, Conditions: append([]deliver.Condition{}, said.Conditions...)}
	if said.Sets == nil {
		return report
	}
	report.DeviceID, report.Serial, report.Firmware = ID(said.DeviceID()), said.Product.Serial, said.Product.Firmware
	report.IPDSFacts = &IPDSFacts{
		Type:         typeName(said.Type),
		ModelNumber:  fmt.Sprintf("%02X", said.Model),
		ImageFormats: imageFormats(said.TypeAndModel),
		Duplex:       said.DuplexInstalled || slices.ContainsFunc(said.Media, func(m ipds.Medium) bool { return m.Duplex }),
		StorageBytes: said.Storage,
		Trays:        []Tray{}, Fonts: []FontGroup{}, Resources: []Resource{},
	}
	if said.PelsPerInchX > 0 {
		report.Resolution = ppd.Resolution{X: said.PelsPerInchX, Y: said.PelsPerInchY}.String()
	}
	for _, m := range said.Media {
		report.Trays = append(report.Trays, Tray{m.Source, toThousandth(m.Width), toThousandth(m.Length), m.Available, m.Continuous})
	}
	for _, group := range said.Fonts {
		report.Fonts = append(report.Fonts, FontGroup(group))
	}
	for _, resource := range said.Resources {
		report.Resources = append(report.Resources, Resource{resource.Kind.String(), resource.ID})
	}
	return report
}

func typeName(deviceType uint16) string { return fmt.Sprintf("%04X", deviceType) }

func toThousandth(length ipds.Inches) float64 { return math.Round(float64(length)*1000) / 1000 }

func imageFormats(printer ipds.TypeAndModel) []string {
	formats := []string{}
	if printer.Has(ipds.SetIOImage, ipds.PropertyG4) {
		formats = append(formats, ppd.ImageG4)
	}
	if printer.HasSet(ipds.SetIOImage) {
		formats = append(formats, ppd.ImageUncompressed)
	}
	if printer.HasSet(ipds.SetIMImage) {
		formats = append(formats, ppd.ImageIM)
	}
	return formats
}
