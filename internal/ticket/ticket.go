// Package ticket says what a job asks for, and takes what its user must be told.
// It is all that readers, layout and renderers know of the spooler.
package ticket

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"pinfeed/ppd"
)

// Request is a job as the spooler states it. Option names are in lower case.
type Request struct {
	Model   string            // the catalogue name
	Options map[string]string // the job's own
	Queue   map[string]string // the queue's defaults and installed options
	Copies  int

	// FirstRelease is true of a queue that still has a PPD of version 1.0, and so must print as it did.
	FirstRelease bool
}

// Ticket answers each option from the job, else from the queue, else from the
// catalogue, which may be newer than the queue. It keeps the first faulty
// option for Err, so that callers read straight down.
type Ticket struct {
	Request
	*Report

	Model            ppd.Model
	Source           ppd.Source
	Quality          ppd.Quality
	Resolution       ppd.Resolution
	OffsetX, OffsetY ppd.Points

	options []ppd.Option
	err     error
}

// New checks the options that every job depends on.
func New(request Request, log Log) (*Ticket, error) {
	model, found := ppd.Lookup(request.Model)
	switch {
	case request.Model == "":
		return nil, errors.New("the queue's PPD is missing or names no Pinfeed model: choose one for the queue with lpadmin -m")
	case !found:
		return nil, fmt.Errorf("the queue's PPD names the unknown model %q: upgrade Pinfeed, or choose another model for the queue", request.Model)
	}
	t := &Ticket{Request: request, Report: &Report{Log: log}, Model: model, options: model.Options()}
	t.Copies = max(t.Copies, 1)
	t.Source, _ = model.Source(t.Choice(ppd.OptionInputSlot))
	t.Quality, _ = model.Quality(t.Choice(ppd.OptionQuality))
	t.OffsetX, t.OffsetY = t.Length(ppd.OptionHorizontalOffset), t.Length(ppd.OptionVerticalOffset)
	t.resolveResolution()
	if !t.Installed(t.Source.Requires) {
		t.Fail(fmt.Errorf("the queue says that InputSlot=%s is not installed: choose another, or set %s=True on the queue",
			t.Source.Name, t.Source.Requires))
	}
	return t, t.err
}

// resolveResolution only warns, because a rasteriser before the filter has then taken the default too.
func (t *Ticket) resolveResolution() {
	option, _ := t.option(ppd.OptionResolution)
	wanted := t.Value(ppd.OptionResolution)
	for _, name := range []string{wanted, t.QueueValue(option.Keyword), option.Default} {
		for _, t.Resolution = range t.Model.Resolutions {
			if !strings.EqualFold(name, t.Resolution.String()) && name != fmt.Sprintf("%dx%ddpi", t.Resolution.X, t.Resolution.Y) {
				continue
			}
			if name != wanted {
				t.Warnf("The %s has no Resolution=%s, so %s is used: choose %s", t.Model.Title(), wanted, name, choiceNames(option))
			}
			return
		}
	}
}

// UsePDFQuality takes the model's quicker quality as Normal for the text of a PDF.
// Print dialogs name Normal in every job, so naming it must change nothing.
func (t *Ticket) UsePDFQuality() {
	if t.Quality.Name == ppd.QualityNormal && t.Model.PDFQuality != 0 {
		t.Quality.Code = t.Model.PDFQuality
	}
}

// Fail notes a faulty option, unless one is noted already.
func (t *Ticket) Fail(err error) {
	if t.err == nil {
		t.err = err
	}
}

// Err returns the first faulty option.
func (t *Ticket) Err() error { return t.err }

func (t *Ticket) option(keyword string) (ppd.Option, bool) {
	if i := slices.IndexFunc(t.options, func(o ppd.Option) bool { return o.Keyword == keyword }); i >= 0 {
		return t.options[i], true
	}
	return ppd.Option{}, false
}

// Value returns an option unchecked. It is empty if nothing sets it.
func (t *Ticket) Value(keyword string) string {
	if value, given := t.Given(keyword); given {
		return value
	}
	return t.QueueValue(keyword)
}

// QueueValue returns what an option is where the job does not give it.
func (t *Ticket) QueueValue(keyword string) string {
	if value := t.Queue[strings.ToLower(keyword)]; value != "" {
		return value
	}
	option, _ := t.option(keyword)
	return option.Default
}

// ippChoices holds the IPP attributes that stand for PPD options.
var ippChoices = []struct{ attribute, value, keyword, choice string }{
	{"sides", "one-sided", ppd.OptionDuplex, ppd.None},
	{"sides", "two-sided-long-edge", ppd.OptionDuplex, ppd.DuplexLongEdge},
	{"sides", "two-sided-short-edge", ppd.OptionDuplex, ppd.DuplexShortEdge},
	{"print-quality", "3", ppd.OptionQuality, ppd.QualityDraft},
	{"print-quality", "4", ppd.OptionQuality, ppd.QualityNormal},
	{"print-quality", "5", ppd.OptionQuality, ppd.QualityHigh},
	{"finishings", "11", ppd.OptionCut, ppd.CutJob},
	{"finishings", "60", ppd.OptionCut, ppd.CutPage},
	{"finishings", "63", ppd.OptionCut, ppd.CutJob},
}

// Given returns what the job itself says of an option, under any of its names.
func (t *Ticket) Given(keyword string) (string, bool) {
	if value, given := t.Options[strings.ToLower(keyword)]; given {
		return value, true
	}
	for _, alias := range ippChoices {
		if alias.keyword == keyword && t.Options[alias.attribute] == alias.value {
			return alias.choice, true
		}
	}
	switch keyword {
	case ppd.OptionResolution:
		return t.Given("printer-resolution")
	case ppd.OptionPageSize, ppd.OptionInputSlot:
		option, _ := t.option(keyword)
		for name := range strings.SplitSeq(t.Options["media"], ",") {
			if _, found := findChoice(option, name); found || keyword == ppd.OptionPageSize && isMeasured(name) {
				return name, true
			}
		}
	}
	return "", false
}

// Choice returns an option as the catalogue spells it, or "" if the model has no such option.
func (t *Ticket) Choice(keyword string) string {
	option, has := t.option(keyword)
	if !has {
		return ""
	}
	value := t.Value(keyword)
	if name, found := findChoice(option, value); found {
		return name
	}
	if strings.EqualFold(value, "Auto") || strings.EqualFold(value, "Default") { // as print dialogs send them
		if name, found := findChoice(option, t.QueueValue(keyword)); found {
			return name
		}
	}
	t.Fail(fmt.Errorf("the %s has no %s=%s: choose %s", t.Model.Title(), keyword, value, choiceNames(option)))
	return option.Default
}

func findChoice(option ppd.Option, name string) (string, bool) {
	for _, choice := range option.Choices {
		if strings.EqualFold(choice.Name, name) {
			return choice.Name, true
		}
	}
	return "", false
}

func choiceNames(option ppd.Option) string {
	names := make([]string, len(option.Choices))
	for i, choice := range option.Choices {
		names[i] = choice.Name
	}
	last := len(names) - 1
	if last == 0 {
		return names[0]
	}
	return strings.Join(names[:last], ", ") + " or " + names[last]
}

// Length returns an option that is a length, or 0 if nothing sets it.
func (t *Ticket) Length(keyword string) ppd.Points {
	value := t.Value(keyword)
	if value == "" {
		return 0
	}
	length, err := ppd.ParseLength(value)
	if err != nil {
		t.Fail(fmt.Errorf("%s: %w", keyword, err))
	}
	return length
}

// Number returns an option that must lie from least to most.
func (t *Ticket) Number(keyword string, least, most float64) float64 {
	value := t.Value(keyword)
	if number, err := strconv.ParseFloat(value, 64); err == nil && number >= least && number <= most {
		return number
	}
	t.Fail(fmt.Errorf("%s=%s cannot be printed: give a number from %g to %g", keyword, value, least, most))
	return least
}

// Flag reports whether an option is switched on, in any of the usual spellings.
func (t *Ticket) Flag(keyword string) bool {
	return slices.Contains([]string{"true", "yes", "on"}, strings.ToLower(t.Value(keyword)))
}

// Installed reports whether an installable option is true. So is the empty keyword.
func (t *Ticket) Installed(keyword string) bool {
	return keyword == "" || strings.EqualFold(t.Value(keyword), ppd.True)
}

// Collates reports whether each copy is to be whole before the next begins.
func (t *Ticket) Collates() bool {
	if _, given := t.Given("Collate"); given {
		return t.Flag("Collate")
	}
	return t.Options["multiple-document-handling"] == "separate-documents-collated-copies"
}

// LacksCourier reports whether the printer is a laser without its scalable font, so that all text must be drawn.
func (t *Ticket) LacksCourier() bool {
	return t.Model.Has(ppd.ScalableFonts) && !t.Installed(ppd.OptionCourier)
}

// Fonts returns the resident fonts that the queue has, widest first.
func (t *Ticket) Fonts() []ppd.Font {
	return slices.DeleteFunc(slices.Clone(t.Model.Fonts), func(f ppd.Font) bool { return !t.Installed(f.Requires) })
}
