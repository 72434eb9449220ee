package ppd

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Option is one option of a model's PPD.
type Option struct {
	Keyword string
	Title   string
	Default string
	Choices []Choice

	typed parameter // set if a value may be typed in place of a choice
}

// parameter describes a typed value in the words of a PPD's *ParamCustom line.
type parameter struct {
	title, kind string
	least, most int
}

// Typed returns the value of an option that may be typed in. Print dialogs and a queue's
// PPD put "Custom." before such a value, and lp need not.
func Typed(value string) string {
	const prefix = "Custom."
	if len(value) > len(prefix) && sameName(value[:len(prefix)], prefix) {
		return value[len(prefix):]
	}
	return value
}

// Choice is one value of an Option.
type Choice struct {
	Name  string
	Title string

	code string // PostScript that tells CUPS's rasteriser of the choice
}

type group struct {
	name, title string
	options     []Option
}

// Option returns the option with the given keyword, if the model has it.
func (m Model) Option(keyword string) (Option, bool) {
	return find(m.Options(), func(o Option) bool { return sameName(o.Keyword, keyword) })
}

// Options returns the model's options, installable ones included, in the order of its PPD.
func (m Model) Options() []Option {
	var options []Option
	for _, g := range m.groups() {
		options = append(options, g.options...)
	}
	return options
}

// sameName compares option and choice names as CUPS does.
func sameName(a, b string) bool { return strings.EqualFold(a, b) }

func (m Model) groups() []group {
	groups := []group{
		{"InstallableOptions", "Installed Options", m.installableOptions()},
		{"General", "General", m.generalOptions()},
		{"Receipts", "Receipts and Cash Drawer", m.receiptOptions()},
		{"Alignment", "Form Alignment", alignmentOptions()},
		{"Text", "Plain Text", m.textOptions()},
		{"ProgramData", "Data from Business Programs", programDataOptions()},
		{"DataStream", "Data Stream", m.streamOptions()},
	}
	for _, g := range groups {
		for i, option := range g.options {
			if choice, ok := m.Defaults[option.Keyword]; ok {
				g.options[i].Default = choice
			}
			if option.Keyword == OptionResolution {
				g.options[i].listDefaultFirst() // cupsd offers driverless clients raster at the first only.
			}
		}
	}
	return slices.DeleteFunc(groups, func(g group) bool { return len(g.options) == 0 })
}

// pick returns an option from pairs of choice name and title. The first is the default.
func pick(keyword, title string, pairs ...string) Option {
	option := Option{Keyword: keyword, Title: title}
	for pair := range slices.Chunk(pairs, 2) {
		option.add(pair[0], pair[1], "")
	}
	return option
}

func (o *Option) add(name, title, code string) {
	if len(o.Choices) == 0 {
		o.Default = name
	}
	o.Choices = append(o.Choices, Choice{Name: name, Title: title, code: code})
}

func (o *Option) listDefaultFirst() {
	if i := slices.IndexFunc(o.Choices, func(c Choice) bool { return sameName(c.Name, o.Default) }); i > 0 {
		o.Choices = slices.Concat(o.Choices[i:i+1], o.Choices[:i], o.Choices[i+1:])
	}
}

// installableOptions default to installed, so that every choice works on a new queue.
func (m Model) installableOptions() []Option {
	var options []Option
	installable := func(keyword, title string) {
		options = append(options, pick(keyword, title, True, "Installed", False, "Not installed"))
	}
	if m.Has(Cutter) {
		installable(OptionCutter, "Cutter")
	}
	if m.Has(Duplex) {
		installable(OptionDuplexer, "Duplex unit")
	}
	if slices.ContainsFunc(m.Sources, func(s Source) bool { return s.Requires == OptionForms }) {
		installable(OptionForms, "Station for inserted forms")
	}
	for _, source := range m.Sources {
		if source.Requires != "" && source.Requires != OptionForms {
			installable(source.Requires, source.Title)
		}
	}
	if _, has := m.Source(SlotEnvelope); has {
		options = append(options, pick(OptionWideEnvelopes, "Envelopes are fed", False, "Short edge first", True, "Long edge first"))
	}
	if m.Has(ScalableFonts) {
		installable(OptionCourier, "Scalable Courier font")
	}
	for _, font := range m.Fonts {
		if font.Requires != "" {
			installable(font.Requires, fmt.Sprintf("Font for %.3g characters per inch", font.Pitch))
		}
	}
	if m.Language == PcOS {
		options = append(options, pick(OptionAnswers, "The printer answers on its cable", False, "Not known yet", True, "Yes"))
	}
	if m.Storage > 0 {
		options = append(options, m.storageOption())
	}
	if m.NarrowPrintWidth > 0 {
		options = append(options, pick(OptionNarrowZone, "Print zone",
			False, fmt.Sprintf("Standard (%.1f in)", m.PrintWidth/Inch),
			True, fmt.Sprintf("Narrow (%.1f in)", m.NarrowPrintWidth/Inch)))
	}
	return options
}

func (m Model) generalOptions() []Option {
	sizes := pick(OptionPageSize, "Page size")
	for _, s := range m.Sizes {
		sizes.add(s.Name, s.Title, pageDevice("/PageSize[%s %s]/ImagingBBox null", number(s.Width), number(s.Length)))
	}
	sources := pick(OptionInputSlot, "Paper source")
	for _, s := range m.Sources {
		sources.add(s.Name, s.Title, "")
	}
	resolutions := pick(OptionResolution, "Resolution")
	for _, r := range m.Resolutions {
		resolutions.add(r.String(), fmt.Sprintf("%d x %d dpi", r.X, r.Y), pageDevice("/HWResolution[%d %d]", r.X, r.Y))
	}
	shading := pick(OptionColorModel, "Shading")
	shading.add(ColorBlack, "Black and white, dot for dot", pageDevice("/cupsColorOrder 0/cupsColorSpace 3/cupsBitsPerColor 1"))
	shading.add(ColorGray, "Grays, with sharp text and bar codes", pageDevice("/cupsColorOrder 0/cupsColorSpace 0/cupsBitsPerColor 8"))
	quality := pick(OptionQuality, "Print quality")
	for _, q := range m.Qualities {
		quality.add(q.Name, q.Title, "")
	}
	quality.Default = QualityNormal

	fonts := pick(OptionFonts, "Text in PDFs", Auto, "Printer's fonts where they look the same",
		FontsPrinter, "Printer's fonts wherever possible (fastest)", FontsGraphics, "Always drawn as graphics")

	options := []Option{sizes, sources, resolutions, shading, quality, fonts}
	if m.Has(Duplex) {
		sides := pick(OptionDuplex, "Two-sided printing")
		sides.add(None, "Off", pageDevice("/Duplex false"))
		sides.add(DuplexLongEdge, "Turn on the long edge", pageDevice("/Duplex true/Tumble false"))
		sides.add(DuplexShortEdge, "Turn on the short edge", pageDevice("/Duplex true/Tumble true"))
		options = append(options, sides)
	}
	return options
}

func pageDevice(format string, args ...any) string {
	return "<<" + fmt.Sprintf(format, args...) + ">>setpagedevice"
}

func (m Model) receiptOptions() []Option {
	var options []Option
	if m.Has(Cutter) {
		feed := pick(OptionCutFeed, "Feed before cutting or tearing off")
		for _, inches := range []float64{0, 0.5, 0.75, 1, 1.25, 1.5, 1.75, 2, 2.5, 3, 4} {
			feed.add(fmt.Sprintf("%gin", inches), fmt.Sprintf("%g in (%.0f mm)", inches, inches*25.4), "")
		}
		feed.Default = "1in"
		options = append(options,
			pick(OptionCut, "Cut the roll", CutJob, "After the job", CutPage, "After each page", None, "Never"),
			feed,
			pick(OptionTrimBlank, "Leave out blank paper on the roll",
				TrimBoth, "Above and below the print", TrimBottom, "Below the print", None, "Never"))
	}
	if m.Has(CashDrawers) {
		options = append(options, pick(OptionCashDrawer, "Open a cash drawer", None, "Never",
			DrawerBefore1, "Drawer 1, before printing", DrawerAfter1, "Drawer 1, after printing",
			DrawerBefore2, "Drawer 2, before printing", DrawerAfter2, "Drawer 2, after printing",
			DrawerBeforeBoth, "Both drawers, before printing", DrawerAfterBoth, "Both drawers, after printing"))
	}
	if m.Has(Buzzer) {
		options = append(options, pick(OptionBuzzer, "Sound the buzzer", None, "Never",
			BuzzerBefore, "Before printing", BuzzerAfter, "After printing"))
	}
	return options
}

func alignmentOptions() []Option {
	return []Option{
		offsetOption(OptionHorizontalOffset, "Move the print sideways", "left", "right"),
		offsetOption(OptionVerticalOffset, "Move the print up or down", "up", "down"),
	}
}

func offsetOption(keyword, title, negative, positive string) Option {
	steps := []float64{0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4, 4.5, 5, 6, 7, 8, 9, 10, 11, 12, 13, 15, 20, 25}
	option := pick(keyword, title)
	for _, mm := range slices.Backward(steps) {
		option.add(fmt.Sprintf("-%gmm", mm), fmt.Sprintf("%g mm %s", mm, negative), "")
	}
	option.add("0mm", "Not at all", "")
	for _, mm := range steps {
		option.add(fmt.Sprintf("%gmm", mm), fmt.Sprintf("%g mm %s", mm, positive), "")
	}
	option.Default = "0mm"
	return option
}

func (m Model) textOptions() []Option {
	pitches := pick(OptionCPI, "Characters per inch", CPIAuto, "Automatic (fits the longest line)")
	for _, font := range m.Fonts {
		pitches.add(font.Name(), font.Name(), "")
	}
	titles := map[int]string{
		37: "US and Canada", 500: "International", 1140: "US with euro, if the printer has it",
		437: "US", 850: "Western Europe",
	}
	codePages := pick(OptionCodePage, "Code page of the printer's fonts")
	for _, page := range m.CodePages {
		codePages.add(strconv.Itoa(page), fmt.Sprintf("%d (%s)", page, titles[page]), "")
	}
	return []Option{
		pitches,
		pick(OptionLPI, "Lines per inch", "3", "3", "4", "4", "6", "6", "8", "8", "9", "9"),
		marginOption(OptionLeftMargin, "Left margin"),
		marginOption(OptionRightMargin, "Right margin"),
		marginOption(OptionTopMargin, "Top margin"),
		marginOption(OptionBottomMargin, "Bottom margin"),
		pick(OptionWrap, "Lines that are too long", True, "Continue on the next line", False, "Cut off"),
		pick(OptionCharset, "Encoding of text files",
			CharsetAuto, "Automatic (UTF-8, UTF-16 or Windows-1252)", "utf-8", "UTF-8",
			"windows-1252", "Windows Western", "windows-1250", "Windows Central European",
			"windows-1251", "Windows Cyrillic", "iso-8859-2", "ISO Latin 2", "iso-8859-15", "ISO Latin 9",
			"cp437", "DOS US (437)", "cp850", "DOS Western (850)", "cp852", "DOS Central European (852)",
			"IBM037", "EBCDIC US (37)", "IBM500", "EBCDIC International (500)", "IBM01140", "EBCDIC US with euro (1140)"),
		codePages,
	}
}

// marginOption names its choices in points, as CUPS's own margin options are given.
func marginOption(keyword, title string) Option {
	return pick(keyword, title, "0", "None", "9", "0.125 in", "12", "0.167 in", "18", "0.25 in",
		"24", "0.333 in", "36", "0.5 in", "54", "0.75 in", "72", "1 in", "108", "1.5 in", "144", "2 in")
}

func programDataOptions() []Option {
	// lpadmin passes over a default that is not a choice without a word, so every length
	// that a print line is likely to have is one.
	records := pick(OptionRecordLength, "Bytes in each record of line data", Auto, "Automatic")
	for length := 40; length <= 256; length++ {
		records.add(strconv.Itoa(length), strconv.Itoa(length), "")
	}
	records.typed = parameter{"Bytes", "int", 1, 32767}

	// CUPS's web pages keep no more than 40 characters of a default, "Custom." included.
	channels := pick(OptionChannels, "Lines of channels 2 to 12", None, "Not set")
	channels.typed = parameter{"Channels and lines, such as 2<3A>10,12<3A>60", "string", 0, 33}

	return []Option{
		pick(OptionDataLanguage, "Language of raw jobs", Auto, "Automatic", DataNative, "The printer's own, sent unchanged",
			DataESCPOS, "Epson ESC/POS (tills)", DataESCP, "Epson ESC/P (dot matrix)", DataESCP24, "Epson ESC/P, 24 pins",
			DataProprinter, "IBM Proprinter"),
		pick(OptionCarriageControl, "Carriage control in the first column", None, "None",
			CarriageASA, "ASA (ANSI)", CarriageMachine, "Machine codes"),
		records,
		channels,
	}
}

func (m Model) streamOptions() []Option {
	var options []Option
	if m.Language == IPDS {
		options = append(options, pick(OptionDataErrors, "When the printer rejects part of a page",
			DataErrorsStop, "Stop the job", DataErrorsContinue, "Skip that part and warn"))
	}
	if m.Has(IOImages) {
		options = append(options, pick(OptionImageFormat, "Send pages as",
			ImageG4, "IO images, G4 compressed", ImageUncompressed, "IO images, uncompressed",
			ImageIM, "IM images (oldest printers)"))
	}
	if m.Has(DotRows) {
		options = append(options, pick(OptionRowFormat, "Send rows of dots as",
			RowsPlanes, "Color planes (usual)", RowsBlack, "Black print (if pictures come out negative)"))
	}
	// Scripts and older queues set this for Ghostscript, which no longer draws the pages.
	return append(options, pick(OptionCenterOfPixel, "Fine detail (no longer has any effect)", False, "Off", True, "On"))
}

// conflict names two choices that cannot be made together.
type conflict struct{ option, choice, otherOption, otherChoice string }

func (m Model) conflicts() []conflict {
	var list []conflict
	needs := func(installable, option string, choices ...string) {
		for _, choice := range choices {
			list = append(list, conflict{installable, False, option, choice})
		}
	}
	if m.Has(Cutter) {
		needs(OptionCutter, OptionCut, CutPage, CutJob)
	}
	if m.Has(Duplex) {
		needs(OptionDuplexer, OptionDuplex, DuplexLongEdge, DuplexShortEdge)
	}
	for _, source := range m.Sources {
		if source.Requires != "" {
			needs(source.Requires, OptionInputSlot, source.Name)
		}
	}
	for _, size := range m.Sizes {
		if m.NarrowPrintWidth > 0 && size.Width == m.PrintWidth {
			list = append(list, conflict{OptionNarrowZone, True, OptionPageSize, size.Name})
		}
	}
	return list
}
