package ipdsflow

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"pinfeed/ipds"
)

// size is that of a sheet or form. A zero is left to the printer.
type size struct{ width, length ipds.Inches }

// slack allows for paper sizes rounded differently.
const slack = 0.06

func sizeOf(m ipds.Medium) size { return size{m.Width, m.Length} }

func (s size) String() string { return fmt.Sprintf("%.4g x %.4g in", s.width, s.length) }

// fits gives the benefit of the doubt to a tray that is empty or open.
func (s size) fits(m ipds.Medium) bool {
	return !m.Available || m.Width == 0 || (s.width <= m.Width+slack && s.length <= m.Length+slack)
}

func (s size) matches(m ipds.Medium) bool {
	return math.Abs(float64(s.width-m.Width)) <= slack && math.Abs(float64(s.length-m.Length)) <= slack
}

// mediaSize returns the size that the job sets, if it does so in inches.
func (s settings) mediaSize() size {
	set := s.data(mediaSize)
	if len(set) < 7 || set[0] != 0 || binary.BigEndian.Uint16(set[1:]) == 0 {
		return size{}
	}
	extent := func(field []byte) ipds.Inches {
		if units := binary.BigEndian.Uint16(field); units != panelSetting {
			return 10 * ipds.Inches(units) / ipds.Inches(binary.BigEndian.Uint16(set[1:]))
		}
		return 0
	}
	return size{extent(set[3:]), extent(set[5:])}
}

// panelSetting in a field of a command leaves the value to the printer.
const panelSetting = 0xFFFF

func (r Report) continuous() bool {
	return slices.ContainsFunc(r.Media, func(m ipds.Medium) bool { return m.Continuous })
}

func (r Report) mechanism() mechanism {
	const coarsestLaser = 240
	switch {
	case len(r.Media) > 0 && !r.continuous():
		return cutSheetLaser
	case r.PelsPerInchX >= coarsestLaser:
		return continuousLaser
	}
	return impact
}

// defaults undo what an earlier job may have set, for a job that is silent on it.
func (r Report) defaults() []ipds.Command {
	const topLeft = 0
	commands := []ipds.Command{ipds.Simplex.Command(), ipds.PrintQualityControl.Command(panelSetting & 0xFF)}
	if r.can(ipds.PropertyMediaOrigin) {
		commands = append(commands, ipds.SetMediaOrigin.Command(topLeft))
	}
	if r.can(ipds.PropertyMediaSize) {
		commands = append(commands, ipds.MediaSize{Width: panelSetting, Length: panelSetting}.Command())
	}
	return commands
}

// doesWithout reports whether a command of a set-up is one that this printer lacks and does not need.
func (r Report) doesWithout(command ipds.Command) bool {
	order, parameters := command.Order()
	return order == ipds.SelectInputMediaSource && len(parameters) > 0 && r.hasNoChoiceFor(parameters[0]) ||
		order == ipds.PrintQualityControl && !r.can(ipds.PropertyPrintQuality)
}

// hasNoChoiceFor reports whether the job asks for the first source of a printer
// that has just one, under an ID of its own or with no order to select it.
func (r Report) hasNoChoiceFor(id uint8) bool {
	const lastNumbered = 4
	return id == 0 && len(r.Media) == 1 && (r.Media[0].Source > lastNumbered || !r.can(ipds.PropertySelectSource))
}

// media returns the trays or tractors that a page may be fed from.
func (r Report) media(s settings) []ipds.Medium {
	id, selected := s.source()
	if !selected || r.hasNoChoiceFor(id) {
		return r.Media
	}
	return slices.DeleteFunc(slices.Clone(r.Media), func(m ipds.Medium) bool { return m.Source != id })
}

// trayFor chooses for a job that selects no tray. Best is one with paper of the
// job's size, then one that has run out of it, and only then larger paper.
func (r Report) trayFor(s settings) (tray ipds.Medium, chosen bool) {
	if _, selected := s.source(); selected || len(r.Media) < 2 || r.continuous() || !r.can(ipds.PropertySelectSource) {
		return ipds.Medium{}, false
	}
	wanted := s.mediaSize()
	for _, suits := range []func(ipds.Medium) bool{
		func(m ipds.Medium) bool { return wanted.matches(m) && m.Available && !m.Manual },
		func(m ipds.Medium) bool { return wanted.matches(m) && !m.Manual },
		wanted.matches,
		func(m ipds.Medium) bool { return wanted.fits(m) && m.Available && !m.Manual },
		wanted.fits,
	} {
		if i := slices.IndexFunc(r.Media, suits); i >= 0 {
			return r.Media[i], true
		}
	}
	return ipds.Medium{}, false
}

// tooSmall returns a medium that a page does not fit, if it fits none.
func (r Report) tooSmall(s settings) (ipds.Medium, bool) {
	if media := r.media(s); len(media) > 0 && !slices.ContainsFunc(media, s.mediaSize().fits) {
		return media[0], true
	}
	return ipds.Medium{}, false
}

func (r Report) sourceName(id uint8) string {
	if tractors := []string{"the front tractor", "the rear tractor"}; r.continuous() && int(id) < len(tractors) {
		return tractors[id]
	}
	return fmt.Sprint("tray ", int(id)+1)
}
