package convert

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"pinfeed/internal/cups"
	"pinfeed/ppd"
)

// settings answers each option from the job, else from the queue's PPD, else
// from the catalogue, which may be newer than that PPD.
type settings struct {
	model   ppd.Model
	options []ppd.Option
	job     cups.Options
	queue   cups.PPD

	source           ppd.Source
	quality          ppd.Quality
	resolution       ppd.Resolution
	offsetX, offsetY ppd.Points

	err error // the first faulty option, so that callers read straight down
}

func resolveSettings(job Job) (*settings, error) {
	name := job.PPD.Value(ppd.ModelKeyword)
	model, found := ppd.Lookup(name)
	switch {
	case name == "":
		return nil, errors.New("the queue's PPD is missing or names no Pinfeed model: choose one for the queue with lpadmin -m")
	case !found:
		return nil, fmt.Errorf("the queue's PPD names the unknown model %q: upgrade Pinfeed, or choose another model for the queue", name)
	}
	s := &settings{model: model, options: model.Options(), job: job.Options, queue: job.PPD}
	s.source, _ = model.Source(s.choice(ppd.OptionInputSlot))
	s.quality, _ = model.Quality(s.choice(ppd.OptionQuality))
	s.offsetX, s.offsetY = s.length(ppd.OptionHorizontalOffset), s.length(ppd.OptionVerticalOffset)
	s.resolveResolution(job.Log)
	if !s.installed(s.source.Requires) {
		s.fail(fmt.Errorf("the queue says that InputSlot=%s is not installed: choose another, or set %s=True on the queue",
			s.source.Name, s.source.Requires))
	}
	return s, s.err
}

// resolveResolution only warns, because CUPS's rasteriser has then taken the default too.
func (s *settings) resolveResolution(log cups.Log) {
	option, _ := s.option(ppd.OptionResolution)
	wanted := s.value(ppd.OptionResolution)
	for _, name := range []string{wanted, s.queue.Default(option.Keyword), option.Default} {
		for _, s.resolution = range s.model.Resolutions {
			if !strings.EqualFold(name, s.resolution.String()) && name != fmt.Sprintf("%dx%ddpi", s.resolution.X, s.resolution.Y) {
				continue
			}
			if name != wanted {
				log.Warnf("The %s has no Resolution=%s, so %s is used: choose %s", s.model.Title(), wanted, name, choiceNames(option))
			}
			return
		}
	}
}

func (s *settings) fail(err error) {
	if s.err == nil {
		s.err = err
	}
}

func (s *settings) option(keyword string) (ppd.Option, bool) {
	if i := slices.IndexFunc(s.options, func(o ppd.Option) bool { return o.Keyword == keyword }); i >= 0 {
		return s.options[i], true
	}
	return ppd.Option{}, false
}

// value returns an option unchecked. It is empty if nothing sets it.
func (s *settings) value(keyword string) string {
	if value, given := s.given(keyword); given {
		return value
	}
	return s.queueValue(keyword)
}

func (s *settings) queueValue(keyword string) string {
	if value := s.queue.Default(keyword); value != "" {
		return value
	}
	option, _ := s.option(keyword)
	return option.Default
}

// ippChoices holds the IPP attributes that libcups reads as PPD options.
var ippChoices = []struct{ attribute, value, keyword, choice string }{
	{"sides", "one-sided", ppd.OptionDuplex, ppd.None},
	{"sides", "two-sided-long-edge", ppd.OptionDuplex, ppd.DuplexLongEdge},
	{"sides", "two-sided-short-edge", ppd.OptionDuplex, ppd.DuplexShortEdge},
	{"print-quality", "3", ppd.OptionQuality, ppd.QualityDraft},
	{"print-quality", "4", ppd.OptionQuality, ppd.QualityNormal},
	{"print-quality", "5", ppd.OptionQuality, ppd.QualityHigh},
}

// given returns what the job itself says of an option, under any of its names.
func (s *settings) given(keyword string) (string, bool) {
	if value, given := s.job.Get(keyword); given {
		return value, true
	}
	for _, alias := range ippChoices {
		if alias.keyword == keyword && s.job[alias.attribute] == alias.value {
			return alias.choice, true
		}
	}
	switch keyword {
	case ppd.OptionResolution:
		return s.job.Get("printer-resolution")
	case ppd.OptionPageSize, ppd.OptionInputSlot:
		option, _ := s.option(keyword)
		for name := range strings.SplitSeq(s.job["media"], ",") {
			if _, found := findChoice(option, name); found || keyword == ppd.OptionPageSize && isCustom(name) {
				return name, true
			}
		}
	}
	return "", false
}

// choice returns an option as the catalogue spells it, or "" if the model has no such option.
func (s *settings) choice(keyword string) string {
	option, has := s.option(keyword)
	if !has {
		return ""
	}
	value := s.value(keyword)
	if name, found := findChoice(option, value); found {
		return name
	}
	if strings.EqualFold(value, "Auto") || strings.EqualFold(value, "Default") { // as print dialogs send them
		if name, found := findChoice(option, s.queueValue(keyword)); found {
			return name
		}
	}
	s.fail(fmt.Errorf("the %s has no %s=%s: choose %s", s.model.Title(), keyword, value, choiceNames(option)))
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

// length returns an option that is a length, or 0 if nothing sets it.
func (s *settings) length(keyword string) ppd.Points {
	value := s.value(keyword)
	if value == "" {
		return 0
	}
	length, err := ppd.ParseLength(value)
	if err != nil {
		s.fail(fmt.Errorf("%s: %w", keyword, err))
	}
	return length
}

// installed reports whether an installable option is true. So is the empty keyword.
func (s *settings) installed(keyword string) bool {
	return keyword == "" || strings.EqualFold(s.value(keyword), ppd.True)
}

func (s *settings) collates() bool {
	if value, given := s.job.Get("Collate"); given {
		return slices.Contains([]string{"true", "yes", "on"}, strings.ToLower(value))
	}
	return s.job["multiple-document-handling"] == "separate-documents-collated-copies"
}
