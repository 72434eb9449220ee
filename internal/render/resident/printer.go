package resident

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"pinfeed/internal/charset"
	"pinfeed/internal/page"
	"pinfeed/internal/render/resident/shape"
	"pinfeed/internal/ticket"
	"pinfeed/ppd"
)

// choice is what ppd.OptionFonts asks for.
type choice uint8

const (
	graphics choice = iota
	faithful        // fonts of the text's own pitch and size
	nearest         // any font
)

const (
	// capitalHeight is that of a resident capital or digit: seven rows of a cell's nine.
	capitalHeight ppd.Points = 7
	// closestLines lets a descender reach the top row of the line below, and no further.
	closestLines ppd.Points = 7.9

	// The heights of a digit for which a resident one stands, from 7 pt Courier up.
	leastHeight ppd.Points = 3.8
	tallHeight  ppd.Points = 11 // from here it takes a double-high one
	mostHeight  ppd.Points = 17
)

// font is a resident font, perhaps doubled in width.
type font struct {
	advance ppd.Points
	wide    uint8
}

// printer is what a queue's printer can set, and what the job wants of it.
type printer struct {
	choice   choice
	fonts    []font // the single ones first, each kind from the widest
	codePage charset.CodePage
	model    *ppd.Model
	doubles  bool // it may use double-wide and double-high characters
	hasRules bool
	freeTop  bool // the paper has no top edge for a cell to pass
}

func printerOf(job *ticket.Ticket) printer {
	p := printer{model: &job.Model, hasRules: job.Model.Language == ppd.IPDS}
	p.choice = map[string]choice{ppd.Auto: faithful, ppd.FontsPrinter: nearest}[job.Choice(ppd.OptionFonts)]
	if _, given := job.Given(ppd.OptionFonts); job.FirstRelease && !given {
		p.choice = graphics
	}
	// A thermal line starts only at whole columns of a pitch that no typeface has.
	if p.choice == faithful && job.Model.Has(ppd.DotRows) || len(job.Fonts()) == 0 || job.LacksCourier() {
		p.choice = graphics
	}
	number, err := strconv.Atoi(job.Choice(ppd.OptionCodePage))
	if err != nil {
		number = 37
	}
	if p.codePage, err = charset.NewCodePage(number); err != nil {
		job.Fail(err)
		p.choice = graphics
	}
	p.freeTop = job.PaperKind() == page.Roll && job.Choice(ppd.OptionTrimBlank) == ppd.TrimBoth
	p.doubles = job.Model.Language == ppd.PcOS || p.choice == nearest && job.Model.Has(ppd.FontFlags)
	for wide := uint8(1); wide == 1 || wide == 2 && p.doubles; wide++ {
		for _, f := range job.Fonts() {
			p.fonts = append(p.fonts, font{ppd.Points(wide) * ppd.Inch / ppd.Points(f.Pitch), wide})
		}
	}
	return p
}

// darkest returns the tone from which type counts as black.
func (p *printer) darkest() byte {
	if p.choice == nearest {
		return 128
	}
	return 200 // which takes in the #333 of many web pages
}

// prints reports whether a character can be both checked and set.
func (p *printer) prints(r rune) bool {
	if !shape.Known(r) {
		return false
	}
	_, has := p.codePage.Code(shape.Plain(r))
	return has || ligatures[r] != ""
}

// ligatures are drawn as one glyph and set as two.
var ligatures = map[rune]string{'ﬁ': "fi", 'ﬂ': "fl"}

// pitchTolerance is the difference of pitch that is worth making good by starting a run afresh every few characters.
func (p *printer) pitchTolerance() float64 {
	if p.model.Language == ppd.PcOS { // Each run costs a pass of the head.
		return 0.02
	}
	return 0.03 // which takes in the 13 px of a browser's monospaced text
}

// fontOf returns the font whose advance is nearest to some type's, if it lies within a tolerance.
func (p *printer) fontOf(advance ppd.Points, tolerance float64) (font, bool) {
	off := func(f font) float64 { return math.Abs(float64(advance/f.advance) - 1) }
	// Rounding lets a single font win over a doubled one of the same advance.
	best := slices.MinFunc(p.fonts, func(a, b font) int { return cmp.Compare(round(1000*off(a)), round(1000*off(b))) })
	return best, off(best) <= tolerance
}

// tall returns how many times a resident character is heightened to stand for a word's, or 0 if none can.
func (p *printer) tall(w *word) uint8 {
	const courierLeast, courierMost = 0.9, 1.3 // a digit's height over its advance
	switch ratio := w.height / w.advance(); {
	case p.choice == nearest && w.height >= tallHeight && p.doubles:
		return 2
	case p.choice == nearest:
		return 1
	case p.model.Has(ppd.ScalableFonts) && (ratio < courierLeast || ratio > courierMost):
		return 0
	case w.height >= leastHeight && w.height < tallHeight:
		return 1
	case w.height >= tallHeight && w.height <= mostHeight && p.doubles:
		return 2
	}
	return 0
}

// baseline returns how far below the top of its cell the renderers put a character's baseline.
func (p *printer) baseline(tall uint8) ppd.Points {
	if p.model.Language == ppd.IPDS {
		return page.CharacterHeight*ppd.Points(tall) - 1
	}
	return capitalHeight * ppd.Points(tall)
}
