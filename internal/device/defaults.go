package device

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"pinfeed/internal/cups"
	"pinfeed/ppd"
)

const (
	// widthSlack allows for the rounding of paper sizes. The length of a
	// continuous form gets next to none, since an error adds up from form to form.
	widthSlack      = ppd.Inch / 16
	formLengthSlack = ppd.Inch / 144

	euroCodePage = 1140
)

var bandResolution = ppd.Resolution{X: 120, Y: 72}

// A Default is the choice for one of a PPD's *Default keywords.
type Default struct{ Option, Choice string }

// Defaults lists, by option, what the printer's answers imply for a queue with
// the given PPD. A present default that needs a part which the printer lacks is
// replaced, so that no conflict is left. Nothing follows from a PPD that is not ours.
func (r Report) Defaults(queue cups.PPD) []Default {
	model, found := ppd.Lookup(queue.Value(ppd.ModelKeyword))
	if !found || model.Language != r.Language {
		return nil
	}
	c := choices{model: model, queue: queue, made: map[string]string{}}
	if r.IPDSFacts != nil {
		c.fromImages(r.IPDSFacts)
		c.fromTrays(r.IPDSFacts)
		c.fromFonts(r.Fonts)
		c.fromLimits(r.IPDSFacts)
	}
	// cupsd gives a new queue the system's paper, and applications would lay receipts out for that.
	if size, _ := model.Size(c.get(ppd.OptionPageSize)); r.PcOSFacts != nil && size.Width > 2*model.PrintWidth {
		c.set(ppd.OptionPageSize, model.Sizes[0].Name)
	}
	if r.PcOSFacts != nil && r.Fittings != nil {
		c.fromFittings(*r.Fittings)
	}
	if r.Answered {
		c.set(ppd.OptionAnswers, ppd.True)
	}
	if r.IsTooSlowForRows(model) && c.get(ppd.OptionResolution) == model.Defaults[ppd.OptionResolution] {
		c.set(ppd.OptionResolution, bandResolution.String())
	}
	var defaults []Default
	for _, option := range slices.Sorted(maps.Keys(c.made)) {
		defaults = append(defaults, DefaultsFor(option, c.made[option])...)
	}
	return defaults
}

// Corrections lists those of the Defaults without which a job from the given
// source of paper would be made for more storage or fonts, or other envelopes, than there are.
func (r Report) Corrections(queue cups.PPD, slot string) []Default {
	model, _ := ppd.Lookup(queue.Value(ppd.ModelKeyword))
	return slices.DeleteFunc(r.Defaults(queue), func(d Default) bool {
		switch present := queue.Default(d.Option); d.Option {
		case ppd.OptionStorage:
			return model.StorageUnder(d.Choice) >= model.StorageUnder(present)
		case ppd.OptionCourier:
			return d.Choice == ppd.True || strings.EqualFold(present, ppd.False)
		case ppd.OptionWideEnvelopes:
			return strings.EqualFold(d.Choice, present) || !strings.EqualFold(slot, ppd.SlotEnvelope)
		default:
			return true
		}
	})
}

// DefaultsFor lists the keywords that make a choice the default. A page size has four.
func DefaultsFor(option, choice string) []Default {
	defaults := []Default{{option, choice}}
	if option == ppd.OptionPageSize {
		defaults = append(defaults, Default{"PageRegion", choice}, Default{"ImageableArea", choice}, Default{"PaperDimension", choice})
	}
	return defaults
}

// choices gathers the defaults for one queue.
type choices struct {
	model ppd.Model
	queue cups.PPD
	made  map[string]string
}

// set passes over an option that the queue's PPD does not have.
func (c choices) set(option, choice string) {
	if c.queue.Default(option) != "" {
		c.made[option] = choice
	}
}

func (c choices) get(option string) string {
	if choice, ok := c.made[option]; ok {
		return choice
	}
	return c.queue.Default(option)
}

func (c choices) setInstalled(option string, installed bool) {
	c.set(option, map[bool]string{true: ppd.True, false: ppd.False}[installed])
}

func (c choices) lacks(installable string) bool { return c.get(installable) == ppd.False }

func (c choices) fromImages(facts *IPDSFacts) {
	if hasResolution(c.model, facts.Resolution) {
		c.set(ppd.OptionResolution, facts.Resolution)
	}
	if len(facts.ImageFormats) > 0 {
		c.set(ppd.OptionImageFormat, facts.ImageFormats[0])
	}
}

func (c choices) fromLimits(facts *IPDSFacts) {
	if facts.StorageBytes > 0 {
		c.set(ppd.OptionStorage, c.model.StorageChoice(facts.StorageBytes))
	}
	if feed, exists := c.model.Source(ppd.SlotEnvelope); exists {
		if trays := traysOf(feed, facts.Trays); len(trays) > 0 && trays[0].Available {
			c.setInstalled(ppd.OptionWideEnvelopes, trays[0].Width > trays[0].Length)
		}
	}
}

func (c choices) fromTrays(facts *IPDSFacts) {
	if len(facts.Trays) == 0 {
		return
	}
	if c.setInstalled(ppd.OptionDuplexer, facts.Duplex); !facts.Duplex {
		c.set(ppd.OptionDuplex, ppd.None)
	}
	var usable []ppd.Source
	for _, source := range c.model.Sources {
		present := len(traysOf(source, facts.Trays)) > 0
		if c.setInstalled(source.Requires, present); present {
			usable = append(usable, source)
		}
	}
	trays := facts.Trays
	if len(usable) > 0 {
		chosen := max(0, slices.IndexFunc(usable, func(s ppd.Source) bool { return s.Name == c.get(ppd.OptionInputSlot) }))
		c.set(ppd.OptionInputSlot, usable[chosen].Name)
		trays = traysOf(usable[chosen], trays)
	}
	if loaded := slices.IndexFunc(trays, func(t Tray) bool { return t.Available }); loaded >= 0 {
		if size, ok := sizeOf(c.model, trays[loaded]); ok {
			c.set(ppd.OptionPageSize, size)
		}
	}
}

// traysOf lists the trays that a choice of source may draw on.
func traysOf(source ppd.Source, trays []Tray) []Tray {
	return slices.DeleteFunc(slices.Clone(trays), func(t Tray) bool { return !source.Automatic && t.ID != source.ID })
}

// sizeOf names the paper in a tray, as a custom size if the model has no name for it.
func sizeOf(model ppd.Model, tray Tray) (string, bool) {
	width, length := ppd.Points(tray.Width)*ppd.Inch, ppd.Points(tray.Length)*ppd.Inch
	near := func(a, b, slack ppd.Points) bool { return math.Abs(float64(a-b)) <= float64(slack) }
	for _, size := range model.Sizes {
		var matches bool
		if tray.Continuous {
			// A panel may be set to the paper's width, to that between the strips, or to the print line's.
			line := min(size.Width-2*size.Strip, model.PrintWidth)
			matches = near(size.Length, length, formLengthSlack) &&
				(near(size.Width, width, widthSlack) || near(line, min(width, model.PrintWidth), widthSlack))
		} else {
			matches = near(size.Width, min(width, length), widthSlack) && near(size.Length, max(width, length), widthSlack)
		}
		if matches {
			return size.Name, true
		}
	}
	limits := model.Custom
	fits := width >= limits.MinWidth && width <= limits.MaxWidth && length >= limits.MinLength && length <= limits.MaxLength
	return customSize(width, length), fits
}

// customSize uses inches where they are exact, and otherwise points, which hold thirds and sixths of an inch.
func customSize(width, length ppd.Points) string {
	w, l := math.Round(float64(width)*10)/10, math.Round(float64(length)*10)/10
	if eighth := float64(ppd.Inch / 8); math.Mod(w, eighth) == 0 && math.Mod(l, eighth) == 0 {
		return fmt.Sprintf("Custom.%gx%gin", w/float64(ppd.Inch), l/float64(ppd.Inch))
	}
	return fmt.Sprintf("Custom.%gx%g", w, l)
}

func (c choices) fromFonts(groups []FontGroup) {
	if len(groups) == 0 || len(c.model.Fonts) == 0 {
		return
	}
	has := func(codePage int, font ppd.Font) bool {
		return slices.ContainsFunc(groups, func(g FontGroup) bool {
			return slices.Contains(g.CodePages, uint16(codePage)) && slices.Contains(g.Typefaces, font.ID)
		})
	}
	count := func(codePage int) int {
		return len(slices.DeleteFunc(slices.Clone(c.model.Fonts), func(f ppd.Font) bool { return !has(codePage, f) }))
	}
	// The code page with the most fonts wins, and the one with the euro sign on a tie.
	best := c.model.CodePages[0]
	for _, codePage := range c.model.CodePages {
		if count(codePage) > count(best) || count(codePage) == count(best) && codePage == euroCodePage {
			best = codePage
		}
	}
	if c.setInstalled(ppd.OptionCourier, count(best) > 0); count(best) == 0 {
		return
	}
	c.set(ppd.OptionCodePage, strconv.Itoa(best))
	for _, font := range c.model.Fonts {
		c.setInstalled(font.Requires, has(best, font))
		if c.lacks(font.Requires) && c.get(ppd.OptionCPI) == fmt.Sprintf("%.3g", font.Pitch) {
			c.set(ppd.OptionCPI, ppd.CPIAuto)
		}
	}
}

func (c choices) fromFittings(fittings Fittings) {
	if c.setInstalled(ppd.OptionCutter, fittings.Cutter); !fittings.Cutter {
		c.set(ppd.OptionCut, ppd.None)
	}
	if c.setInstalled(ppd.OptionForms, fittings.Forms); !fittings.Forms {
		c.set(ppd.OptionInputSlot, ppd.SlotRoll)
	}
	c.setInstalled(ppd.OptionNarrowZone, fittings.NarrowZone)
	// Each size of the wide zone has a narrow twin.
	const narrow = "Narrow"
	size := strings.TrimSuffix(c.get(ppd.OptionPageSize), narrow)
	if fittings.NarrowZone {
		size += narrow
	}
	if _, exists := c.model.Size(size); exists {
		c.set(ppd.OptionPageSize, size)
	}
}
