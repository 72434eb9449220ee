package grid

import (
	"math"
	"slices"
	"strings"

	"pinfeed/internal/page"
	"pinfeed/internal/ticket"
	"pinfeed/ppd"
)

// pitchTolerance lets cpi=17, CUPS's usual name for condensed print, choose 16.7 or 17.1.
const pitchTolerance = 0.021

func isAuto(cpi string) bool { return strings.EqualFold(cpi, ppd.CPIAuto) }

// choosesPitch reports whether the text is to decide its pitch.
func choosesPitch(job *ticket.Ticket) bool {
	_, given := job.Given(ppd.OptionCPI)
	return isAuto(job.Value(ppd.OptionCPI)) && (given || !job.FirstRelease)
}

// namedFont returns the font of the pitch that the job names, or else of the model's usual one.
// It has only a Pitch if the queue has no such font.
func namedFont(job *ticket.Ticket) ppd.Font {
	name, pitch := job.Value(ppd.OptionCPI), job.Model.UsualPitch
	if !isAuto(name) {
		pitch = job.Number(ppd.OptionCPI, 1, 24)
	}
	found := ppd.Font{Pitch: pitch}
	for _, font := range job.Fonts() {
		if font.Name() == name {
			return font
		}
		if math.Abs(pitch/font.Pitch-1) < pitchTolerance {
			found = font
		}
	}
	if math.Abs(pitch/found.Pitch-1) > pitchTolerance/2 {
		job.Infof("Printing cpi=%g in the printer's font of %.3g characters per inch", pitch, found.Pitch)
	}
	return found
}

// holding returns the widest font, from the usual one down, in which a line of some length
// fits. A pitch whose font is not installed prints slowly, so it comes last.
func holding(job *ticket.Ticket, paper page.Paper, length int) (ppd.Font, bool) {
	for _, font := range slices.Concat(job.Fonts(), job.Model.Fonts) {
		if font.Pitch >= job.Model.UsualPitch && newForm(job, paper, font).columns >= length {
			return font, true
		}
	}
	return ppd.Font{}, false
}

// fitting returns the font that holds every line or, since prose may be broken, every line of a table.
func fitting(job *ticket.Ticket, paper page.Paper, text extent) (font ppd.Font, length int, found bool) {
	for _, length = range []int{text.longestLine, text.longestTabular} {
		if font, found = holding(job, paper, length); found {
			break
		}
	}
	return font, length, found
}

// warnOfLongLines says what would have kept a text's lines whole. Prose that wraps needs no warning.
func warnOfLongLines(job *ticket.Ticket, paper page.Paper, f form, text extent) {
	fate := "continue on the next line"
	if f.overflow == cutOff {
		fate = "were cut off"
	}
	font, length, found := fitting(job, paper, text)
	switch {
	case text.longestLine <= f.columns:
	case found && length > f.columns:
		job.Warnf("Lines of up to %d characters %s, because %d fit at cpi=%s: print with cpi=%s",
			length, fate, f.columns, f.font.Name(), font.Name())
	case f.overflow == cutOff || text.longestTabular > f.columns:
		job.Warnf("Lines of up to %d characters %s, because no pitch fits them on this paper: choose a wider PageSize, or shorten them",
			text.longestLine, fate)
	}
}
