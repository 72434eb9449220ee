package escp

import (
	"slices"

	"pinfeed/internal/page"
	"pinfeed/ppd"
)

// ticks is a length in a unit of which every unit of these languages is a whole number.
type ticks int

const (
	inch ticks = 10800

	wideCarriage              = 136 * inch / 10
	shortestForm, longestForm = inch / 2, 22 * inch
	longSheet                 = 12 * inch
	characterHeight           = inch / 8
)

func (t ticks) points() ppd.Points { return ppd.Points(t) * ppd.Inch / ppd.Points(inch) }

func ticksOf(p ppd.Points) ticks { return ticks(p.In(int(inch))) }

// setup is what a real printer has from its make and its switches.
type setup struct {
	dialect Dialect
	pins    int // 9 or 24

	carriage    ticks // the longest line
	defaultForm ticks
	longestForm ticks

	codePage        *[256]rune // nil for UTF-8
	feedKeepsColumn bool
}

type justification uint8

const (
	centred    justification = 1
	flushRight justification = 2
)

// settings is what commands change and ESC @ puts back.
type settings struct {
	pitch       ticks
	motionIndex ticks // overrides the pitch, unless it is zero
	gap         ticks // after each character
	style       page.Style

	condensed, wide, wideLine, tall bool
	doubleStrike, letterQuality     bool

	tables        [4]*[256]rune // nil for Epson's italic table
	table         int
	national      map[byte]rune
	upperControls bool // the codes from 128 to 159 do not print

	spacing, storedSpacing    ticks
	doubleSpaced, returnFeeds bool
	feedUnit, pinPitch, unit  ticks

	left, right      ticks
	top, perforation ticks // the margins at the form's two ends
	justification    justification
	tabs             []ticks    // nil for every eighth column
	channels         [8][]ticks // of vertical tabs; nil if none were ever set
	channel          int

	letterModes [len(imageLetters)]byte
}

// printer does what a dot-matrix printer would, and hands over each form that it fills.
type printer struct {
	setup
	settings
	sheet
	eject func(*sheet) error
	err   error

	x, y      ticks
	lineStart int      // the first run that a carriage return has not printed yet
	arrival   arrival  // at the open form
	wrapped   bool     // a line has passed the end of the carriage
	lost      bool     // some ink has had no room
	skipped   []string // the commands that were not carried out
}

// arrival says how the paper came to a form.
type arrival uint8

const (
	atStart arrival = iota
	byOverflow
	byFormFeed
)

func newPrinter(s setup, eject func(*sheet) error) *printer {
	p := &printer{setup: s, eject: eject}
	p.initialise()
	return p
}

// initialise leaves the length of a form that is begun, since many files end so.
func (p *printer) initialise() {
	p.endLine()
	p.settings = settings{
		pitch: inch / 10, spacing: inch / 6, storedSpacing: inch / 6, feedUnit: inch / 216, pinPitch: inch / 72,
		right: p.carriage, table: 1, tables: [...]*[256]rune{nil, p.codePage, p.codePage, p.codePage},
		letterModes: [...]byte{0, 1, 2, 3},
	}
	if p.pins == 24 {
		p.feedUnit, p.pinPitch = inch/180, inch/60
	}
	if p.x = 0; p.y == 0 && p.blank() {
		p.form = p.defaultForm
	}
}

// skip notes a command that is not carried out.
func (p *printer) skip(what string) {
	const mostNamed = 12
	if len(p.skipped) == mostNamed {
		what = "and others"
	}
	if len(p.skipped) <= mostNamed && !slices.Contains(p.skipped, what) {
		p.skipped = append(p.skipped, what)
	}
}

// positions turns a list of stops, less its end, into lengths.
func positions(stops []byte, first int, step ticks) []ticks {
	list := []ticks{}
	for _, stop := range stops[:len(stops)-1] {
		list = append(list, ticks(int(stop)-first)*step)
	}
	return list
}

func evenly(step ticks) []ticks {
	list := make([]ticks, 32)
	for i := range list {
		list[i] = ticks(i+1) * step
	}
	return list
}

func (p *printer) setMargins(left, right ticks) {
	if right = min(right, p.carriage); left+inch/10 > right {
		return
	}
	if p.x == p.left || p.x < left {
		p.x = left
	}
	p.left, p.right = left, right
}

// moveTo stays where it is rather than pass a margin.
func (p *printer) moveTo(x ticks) {
	switch {
	case x >= p.left && x <= p.right:
		p.x = x
	case x > p.right && p.right == p.carriage:
		p.wrapped = true
	}
}

func (p *printer) backspace() { p.moveTo(p.x - p.advance()) }

// tab counts from the left margin on an Epson, and from the carriage's end on a Proprinter.
func (p *printer) tab() {
	origin := p.left
	if p.dialect == Proprinter {
		origin = 0
	}
	if p.tabs == nil {
		step := 8 * p.column()
		p.moveTo(p.x + step - (p.x-origin)%step)
	} else if i := slices.IndexFunc(p.tabs, func(stop ticks) bool { return origin+stop > p.x }); i >= 0 {
		p.moveTo(origin + p.tabs[i])
	}
}

func (p *printer) carriageReturn() {
	p.endLine()
	if p.x = p.left; p.dialect == Proprinter {
		p.wideLine = false
	}
	if p.returnFeeds {
		p.lineFeed()
	}
}

func (p *printer) lineFeed() {
	distance := p.spacing
	if p.doubleSpaced {
		distance *= 2
	}
	p.feed(distance)
	if p.wideLine = false; !p.feedKeepsColumn {
		p.x = p.left
	}
}

func (p *printer) verticalTab() {
	stops := p.channels[p.channel]
	next := slices.IndexFunc(stops, func(stop ticks) bool { return p.top+stop > p.y })
	switch {
	case stops == nil, next < 0 && p.dialect == Proprinter:
		p.lineFeed()
	case len(stops) == 0:
		p.carriageReturn()
	case next < 0 || p.top+stops[next] >= p.form-p.perforation:
		p.formFeed()
	default:
		p.feed(p.top + stops[next] - p.y)
		p.x, p.wideLine = p.left, false
	}
}

// feed moves the paper, though never back to the form before.
func (p *printer) feed(distance ticks) {
	p.endLine()
	p.y = max(0, p.y+distance)
	for p.y >= p.form-p.perforation && p.err == nil {
		rest := p.y - p.form
		if p.perforation > 0 || p.top > 0 {
			rest = p.top
		}
		p.nextForm(byOverflow)
		p.y = rest
	}
}

// formFeed wastes no form at the start of a job, or after a page that was just full.
func (p *printer) formFeed() {
	p.endLine()
	if p.y != p.top || !p.blank() || p.arrival == byFormFeed {
		p.nextForm(byFormFeed)
	} else if p.arrival == byOverflow {
		p.arrival = byFormFeed
	}
	p.x, p.y, p.wideLine = p.left, p.top, false
}

func (p *printer) nextForm(how arrival) {
	if p.end, p.fed = page.Break, p.y; how == byOverflow {
		p.end, p.fed = page.Full, p.form
	}
	if p.err == nil {
		p.err = p.eject(&p.sheet)
	}
	p.turnOver()
	p.lineStart, p.arrival = 0, how
}

// finish hands over the last form, and the next if an image runs on to it.
func (p *printer) finish() error {
	for p.endLine(); !p.blank(); p.y = 0 {
		p.nextForm(byFormFeed)
	}
	return p.err
}

func (p *printer) setFormLength(params []byte) {
	if params[0] == 0 {
		p.setForm(ticks(params[1]) * inch)
	} else {
		p.setForm(ticks(params[0]) * p.spacing)
	}
}

// setForm keeps the top of the form where it is, so that later forms stay in line,
// unless the paper is past the new length.
func (p *printer) setForm(length ticks) {
	if length < shortestForm || length > longestForm {
		p.skip("a form length that is not from 0.5 to 22 in")
		return
	}
	length = min(length, p.longestForm)
	if p.y >= length || p.lowest >= length {
		p.endLine()
		p.form = max(p.y, p.lowest+characterHeight)
		p.nextForm(byOverflow)
		p.y = 0
	}
	p.form, p.top, p.perforation = length, 0, 0
}

func (p *printer) setPerforationSkip(lines int) {
	if skip := ticks(lines) * p.spacing; skip < p.form {
		p.top, p.perforation = 0, skip
	}
}
