package device

import (
	"slices"

	"pinfeed/internal/deliver"
	"pinfeed/internal/deliver/pcosflow"
	"pinfeed/pcos"
)

func pcosReport(said pcosflow.Report) Report {
	report := Report{
		Language: PcOS, DeviceID: ID(said.ID.Text), Firmware: said.ID.Revision,
		Conditions: append([]deliver.Condition{}, said.Conditions...),
		PcOSFacts:  &PcOSFacts{Sensors: map[string]bool{}},
	}
	if said.ID.HasOptions {
		// The same flag means another zone on a model that has no narrow one.
		model, _ := report.Model()
		narrow := said.ID.NarrowZone && !said.Dialect.Thermal || said.Status.NarrowPaper
		report.Fittings = &Fittings{said.ID.Cutter, said.ID.Forms, narrow && model.NarrowPrintWidth > 0}
	}
	if !said.Answered {
		return report
	}
	s := said.Status
	for _, sensor := range []struct {
		name   string
		value  bool
		toldBy []pcos.Inquiry
	}{
		{"paper_out", s.PaperOut, []pcos.Inquiry{pcos.AskPaperPresent}},
		{"paper_low", s.PaperLow, []pcos.Inquiry{pcos.AskPaperPlenty}},
		{"cover_open", s.CoverOpen, []pcos.Inquiry{pcos.AskCoverClosed}},
		{"drawer_1_open", s.Drawer1Open, []pcos.Inquiry{pcos.AskDrawer1Closed}},
		{"drawer_2_open", s.Drawer2Open, []pcos.Inquiry{pcos.AskDrawer2Closed}},
		{"form_at_front", s.FormAtFront, []pcos.Inquiry{pcos.AskNoSlip}},
		{"form_at_top", s.FormAtTop, []pcos.Inquiry{pcos.AskNoForm}},
		{"clamp_closed", s.ClampClosed, []pcos.Inquiry{pcos.AskClampClosed}},
		{"buffer_empty", s.BufferEmpty, []pcos.Inquiry{pcos.AskBufferEmpty}},
		{"waiting_for_form", s.WaitingForForm, []pcos.Inquiry{pcos.AskNoForm}},
		{"knife_fault", s.KnifeFault, []pcos.Inquiry{pcos.AskErrors}},
		{"error", s.Error, []pcos.Inquiry{pcos.AskStatus, pcos.AskState}},
	} {
		if slices.ContainsFunc(sensor.toldBy, said.Dialect.Knows) {
			report.Sensors[sensor.name] = sensor.value
		}
	}
	return report
}
