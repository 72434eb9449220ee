package main

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"pinfeed/internal/device"
	"pinfeed/internal/supplies"
	"pinfeed/ppd"
)

// A table is lines of a label and a value.
type table struct{ out io.Writer }

// row leaves out an empty value.
func (t table) row(label, value string) {
	if value != "" {
		say(t.out, "  %-13s %s", label, value)
	}
}

func (s printerStatus) write(out io.Writer) {
	t := table{out}
	if queue := s.Queue; queue != nil {
		say(out, "Queue %s: %s", queue.Name, describeQueue(*queue))
		if len(queue.Members) > 0 {
			t.row("Members", strings.Join(queue.Members, ", "))
		} else {
			t.row("Device", queue.DeviceURI)
			t.row("Driver", queue.MakeAndModel)
		}
		t.row("Location", queue.Location)
		for _, job := range s.Jobs {
			say(out, "  %s", describeJob(job))
		}
		if len(s.Jobs) == 0 {
			t.row("Jobs", "none")
		}
		if len(queue.Members) > 0 {
			return
		}
	}
	if s.Printer == nil {
		say(out, "Printer: no answers, because %s", s.NoAnswer)
		return
	}
	t.writePrinter(*s.Printer)
	for _, supply := range s.Supplies {
		t.row("Supply", supply.Name+": "+describeLevel(supply.Level))
	}
}

func (t table) writePrinter(report device.Report) {
	say(t.out, "Printer: %s", cmp.Or(nameOf(report), "it does not give its name"))
	for _, condition := range report.Conditions {
		t.row("State", fmt.Sprintf("%s (%s)", condition.Sentence, condition.Reason))
	}
	switch {
	case len(report.Conditions) > 0:
	case report.PcOSFacts != nil && len(report.Sensors) == 0:
		t.row("State", "not known: this port carries no replies")
	default:
		t.row("State", "no fault reported")
	}
	model, _ := report.Model()
	t.row("Pinfeed model", model.Name)
	t.row("Serial number", report.Serial)
	t.row("Firmware", report.Firmware)
	if report.IPDSFacts != nil {
		t.writeIPDS(report.IPDSFacts, model)
	}
	if report.PcOSFacts != nil {
		t.writePcOS(report.PcOSFacts)
	}
}

func (t table) writeIPDS(facts *device.IPDSFacts, model ppd.Model) {
	t.row("IPDS type", facts.Type+", model "+facts.ModelNumber)
	t.row("Resolution", facts.Resolution)
	t.row("Images", strings.Join(facts.ImageFormats, ", "))
	t.row("Duplex", yesOrNo(facts.Duplex))
	if facts.StorageBytes > 0 {
		t.row("Storage", fmt.Sprintf("%d KiB", facts.StorageBytes/1024))
	}
	for _, tray := range facts.Trays {
		t.row("Paper", describeTray(tray, model))
	}
	for _, group := range facts.Fonts {
		t.row("Fonts", fmt.Sprintf("typefaces %v in code pages %v", group.Typefaces, group.CodePages))
	}
	var resources []string
	for _, resource := range facts.Resources {
		resources = append(resources, fmt.Sprint(resource.Kind, " ", resource.ID))
	}
	t.row("Resources", cmp.Or(strings.Join(resources, ", "), "none listed"))
}

func (t table) writePcOS(facts *device.PcOSFacts) {
	if fittings := facts.Fittings; fittings != nil {
		t.row("Cutter", yesOrNo(fittings.Cutter))
		t.row("Takes forms", yesOrNo(fittings.Forms))
		t.row("Narrow zone", yesOrNo(fittings.NarrowZone))
	}
	for _, name := range slices.Sorted(maps.Keys(facts.Sensors)) {
		t.row("Sensor", strings.ReplaceAll(name, "_", " ")+": "+yesOrNo(facts.Sensors[name]))
	}
}

func nameOf(report device.Report) string {
	return strings.TrimSpace(report.DeviceID.Maker() + " " + report.DeviceID.Product())
}

func describeTray(tray device.Tray, model ppd.Model) string {
	name := fmt.Sprintf("Source %02X", tray.ID)
	if i := slices.IndexFunc(model.Sources, func(s ppd.Source) bool { return s.ID == tray.ID && !s.Automatic }); i >= 0 {
		name = model.Sources[i].Title
	}
	text := fmt.Sprintf("%s: %.4g x %.4g in", name, tray.Width, tray.Length)
	if tray.Continuous {
		text += ", continuous"
	}
	if !tray.Available {
		text += ", empty or open"
	}
	return text
}

func describeLevel(level supplies.Level) string {
	switch {
	case level >= 0:
		return fmt.Sprintf("%d%%", level)
	case level == supplies.LevelSomeLeft:
		return "some left"
	}
	return "level not known"
}

func yesOrNo(fact bool) string {
	if fact {
		return "yes"
	}
	return "no"
}
