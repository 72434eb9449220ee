package main

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"pinfeed/internal/cups"
	"pinfeed/internal/device"
	"pinfeed/ppd"
)

// chooseDefaults takes the printer's word, but for the options given as
// NAME=VALUE. The remarks are what the administrator should check.
func chooseDefaults(model ppd.Model, report device.Report, options []string) (defaults []device.Default, remarks []string, err error) {
	var given []device.Default
	for _, text := range options {
		option, choice, err := parseDefault(model, text)
		if err != nil {
			return nil, nil, err
		}
		given = append(given, device.DefaultsFor(option, choice)...)
	}
	doubted := doubtFullWidth(model, report)
	// The form size, for one, depends on the tractor that was given.
	for _, implied := range report.Defaults(cups.ParsePPD(string(ppdWith(model, given)))) {
		i := slices.IndexFunc(given, func(g device.Default) bool { return g.Option == implied.Option })
		_, isOption := model.Option(implied.Option)
		isGuess := doubted && implied.Option == ppd.OptionPageSize
		switch {
		case i < 0 && isGuess:
			remarks = append(remarks, "The panel is set to the full carriage width, which says little of the paper. For wide forms, change PageSize.")
		case i < 0 && implied.Option == ppd.OptionResolution && report.IsTooSlowForRows(model):
			remarks = append(remarks, fmt.Sprintf("At %d baud, graphics at full resolution would crawl, so the queue has Resolution=%s. "+
				"Text in the printer's fonts is as sharp as ever; Fonts=Printer uses them wherever it can.", report.Baud, implied.Choice))
		case i >= 0 && isOption && !isGuess && given[i] != implied:
			remarks = append(remarks, fmt.Sprintf("Check %s=%s: the printer's answers call for %s.", implied.Option, given[i].Choice, implied.Choice))
		}
		if i < 0 {
			defaults = append(defaults, implied)
		}
	}
	return append(defaults, given...), remarks, nil
}

// doubtFullWidth narrows each tractor that is set to the whole carriage, and
// reports whether there was one. That is how a panel stands if nobody has set
// it, and CUPS would centre an ordinary page on it, beyond the edge of the paper.
func doubtFullWidth(model ppd.Model, report device.Report) (doubted bool) {
	if report.IPDSFacts == nil {
		return false
	}
	for i, tray := range report.Trays {
		if tray.Continuous && ppd.Points(tray.Width)*ppd.Inch >= model.PrintWidth-1 {
			report.Trays[i].Width, doubted = float64(model.Sizes[0].Width/ppd.Inch), true
		}
	}
	return doubted
}

// parseDefault gives the option and choice as the PPD spells them.
func parseDefault(model ppd.Model, text string) (keyword, choice string, err error) {
	name, value, _ := strings.Cut(text, "=")
	option, found := model.Option(name)
	if !found {
		var keywords []string
		for _, option := range model.Options() {
			keywords = append(keywords, option.Keyword)
		}
		return "", "", fmt.Errorf("the %s has no option %q: choose from %s", model.Title(), name, strings.Join(keywords, ", "))
	}
	var choices []string
	for _, choice := range option.Choices {
		if strings.EqualFold(choice.Name, value) {
			return option.Keyword, choice.Name, nil
		}
		choices = append(choices, choice.Name)
	}
	if typed, is := typedValues[option.Keyword]; is {
		if !typed.form.MatchString(ppd.Typed(value)) {
			return "", "", fmt.Errorf("%s=%s is not understood: give %s", option.Keyword, value, typed.example)
		}
		return option.Keyword, "Custom." + ppd.Typed(value), nil
	}
	if option.Keyword == ppd.OptionPageSize {
		if isCustomSize(model.Custom, value) {
			return option.Keyword, value, nil
		}
		c := model.Custom
		choices = append(choices, fmt.Sprintf("or from Custom.%gx%gin to Custom.%gx%gin",
			c.MinWidth/ppd.Inch, c.MinLength/ppd.Inch, c.MaxWidth/ppd.Inch, c.MaxLength/ppd.Inch))
	}
	return "", "", fmt.Errorf("the %s has no %s=%s: choose from %s", model.Title(), option.Keyword, value, strings.Join(choices, ", "))
}

// isCustomSize checks a value such as Custom.8.5x6in, whose unit serves both sides.
func isCustomSize(limits ppd.CustomSize, value string) bool {
	sides, isCustom := strings.CutPrefix(value, "Custom.")
	widthText, lengthText, _ := strings.Cut(sides, "x")
	width, widthErr := ppd.ParseLength(widthText + strings.TrimLeft(lengthText, "0123456789."))
	length, lengthErr := ppd.ParseLength(lengthText)
	return isCustom && widthErr == nil && lengthErr == nil &&
		width >= limits.MinWidth && width <= limits.MaxWidth && length >= limits.MinLength && length <= limits.MaxLength
}

// ppdWith returns the model's PPD with other defaults.
func ppdWith(model ppd.Model, defaults []device.Default) []byte {
	model.Defaults = maps.Clone(model.Defaults)
	for _, d := range defaults {
		model.Defaults[d.Option] = d.Choice
	}
	return model.PPD()
}

// typedValues are the forms of the values that need not be among an option's choices.
var typedValues = map[string]struct {
	form    *regexp.Regexp
	example string
}{
	ppd.OptionRecordLength: {regexp.MustCompile(`^[1-9]\d{0,4}$`), "Auto or a number of bytes"},
	ppd.OptionChannels: {
		regexp.MustCompile(`^([2-9]|1[0-2]):[1-9]\d{0,2}(,([2-9]|1[0-2]):[1-9]\d{0,2})*$`), "None, or channels and their lines as in 2:10,12:60",
	},
}
