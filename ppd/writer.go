package ppd

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"
)

const filterName = "pinfeed-filter"

// hairline is the least right margin that outlasts rounding to 1/100 mm. CUPS and its clients
// take a page with no margin at all for borderless, and crop a picture to fill it.
const hairline Points = 0.05

// PPD returns the model's PPD file.
func (m Model) PPD() []byte {
	w := &writer{model: m}
	w.writeIdentity()
	w.writeFilters()
	w.writePresets()
	w.writeIPPNames()
	for _, g := range m.groups() {
		w.line("*OpenGroup: %s/%s", g.name, g.title)
		for _, option := range g.options {
			w.writeOption(option)
			if option.Keyword == OptionPageSize {
				option.Keyword = "PageRegion"
				w.writeOption(option)
			}
		}
		w.line("*CloseGroup: %s", g.name)
	}
	for _, c := range m.conflicts() {
		w.line("*UIConstraints: *%s %s *%s %s", c.option, c.choice, c.otherOption, c.otherChoice)
		w.line("*UIConstraints: *%s %s *%s %s", c.otherOption, c.otherChoice, c.option, c.choice)
	}
	w.writeSizes()
	w.writeCustomSize()
	return w.out.Bytes()
}

type writer struct {
	model Model
	out   bytes.Buffer
}

func (w *writer) line(format string, args ...any) {
	fmt.Fprintf(&w.out, format+"\n", args...)
}

func (w *writer) writeIdentity() {
	m := w.model
	shortName := strings.ToUpper(strings.ReplaceAll(m.Name, "-", ""))
	w.line(`*PPD-Adobe: "4.3"`)
	w.line(`*FormatVersion: "4.3"`)
	w.line(`*FileVersion: "2.0"`)
	w.line(`*LanguageVersion: English`)
	w.line(`*LanguageEncoding: ISOLatin1`)
	w.line(`*PCFileName: "%s.PPD"`, shortName[max(0, len(shortName)-8):])
	w.line(`*Manufacturer: "%s"`, m.Maker)
	w.line(`*Product: "(%s)"`, m.Product)
	w.line(`*ModelName: "%s"`, m.Title())
	w.line(`*ShortNickName: "%s"`, m.Title())
	w.line(`*NickName: "%s, Pinfeed"`, m.Title())
	w.line(`*1284DeviceID: "%s"`, m.DeviceID)
	w.line(`*%s: "%s"`, ModelKeyword, m.Name)
	w.line(`*PSVersion: "(3010.000) 0"`)
	w.line(`*LanguageLevel: "3"`)
	w.line(`*ColorDevice: False`)
	w.line(`*DefaultColorSpace: Gray`)
	w.line(`*FileSystem: False`)
	w.line(`*Throughput: "1"`)
	w.line(`*LandscapeOrientation: Plus90`)
	w.line(`*TTRasterizer: Type42`)
}

// inputs lists what reaches the filter as it is. The order and the costs matter: the
// "universal" filter of cups-filters 2 converts anything at cost 0 and wins a tie, and its
// libppd fails on a negative cost unless a line of cost 0 comes first.
var inputs = []struct {
	cost  int
	types []string
}{
	{0, []string{"application/pdf", "application/vnd.cups-raster", "application/vnd.cups-command"}},
	// Where CUPS turns Apple raster into PDF at no cost, it arrives so. A cost low enough to
	// prevent that would have "universal" turn every PDF into Apple raster.
	{1, []string{"image/pwg-raster", "image/urf"}},
	{-2, []string{"text/plain"}},
	{-1, []string{"application/pdf"}},
	{-2, []string{"image/png", "image/jpeg"}},
	// CUPS gives these types to text for its first characters: "P1", "//" or "#!".
	{-2, []string{
		"image/x-portable-bitmap", "image/x-portable-graymap", "image/x-portable-pixmap",
		"application/x-csource", "application/x-cshell", "application/x-perl", "application/x-shell", "text/html", "text/css",
	}},
	// CUPS knows no type for UTF-16, EBCDIC or printer data, and would send them raw at cost 0.
	{-1, []string{"application/vnd.cups-raw", "application/octet-stream"}},
	// Printer data gets these types by chance, for two or four bytes near its start.
	{-1, []string{"image/x-alias", "image/x-xwindowdump"}},
}

func (w *writer) writeFilters() {
	w.line(`*cupsVersion: 1.6`)
	w.line(`*cupsManualCopies: True`)
	w.line(`*cupsSNMPSupplies: False`)
	w.line(`*cupsCommands: "AutoConfigure PrintSelfTestPage ReportLevels ReportStatus org.pinfeed.Reset"`)
	for _, input := range inputs {
		for _, source := range input.types {
			w.line(`*cupsFilter2: "%s application/vnd.pinfeed-%s %d %s"`, source, w.model.Language, input.cost, filterName)
		}
	}
	if w.model.Has(Duplex) {
		w.line(`*cupsBackSide: Normal`)
	}
}

// writePresets names the options that cupsd adds to a job for its print quality. With no
// presets of ours it would add ColorModel=Gray, whatever the queue's default.
func (w *writer) writePresets() {
	for _, preset := range []struct{ name, level string }{{QualityDraft, "low"}, {QualityHigh, "high"}} {
		w.line(`*APPrinterPreset %[1]s/%[1]s: "*%s %[1]s`, preset.name, OptionQuality)
		w.line(`com.apple.print.preset.output-mode monochrome com.apple.print.preset.quality %s"`, preset.level)
		w.line("*End")
	}
}

// writeIPPNames serves the clients of a shared queue, which know no PPD. The finishing
// "none" is left out, because lp and most dialogs send it with every job.
func (w *writer) writeIPPNames() {
	w.line(`*cupsIPPReason org.pinfeed-waiting-report/The job is waiting for the printer: ""`)
	if w.model.Has(Cutter) {
		w.line(`*cupsIPPFinishings 11/trim: "*%s %s"`, OptionCut, CutJob)
		w.line(`*cupsIPPFinishings 60/trim-after-pages: "*%s %s"`, OptionCut, CutPage)
		w.line(`*cupsIPPFinishings 63/trim-after-job: "*%s %s"`, OptionCut, CutJob)
	}
}

func (w *writer) writeOption(o Option) {
	kind := "PickOne"
	if first := o.Choices[0].Name; first == True || first == False {
		kind = "Boolean"
	}
	w.line("*OpenUI *%s/%s: %s", o.Keyword, o.Title, kind)
	w.line("*OrderDependency: 10 AnySetup *%s", o.Keyword)
	w.line("*Default%s: %s", o.Keyword, o.Default)
	for _, c := range o.Choices {
		w.line(`*%s %s/%s: "%s"`, o.Keyword, c.Name, c.Title, c.code)
	}
	w.line("*CloseUI: *%s", o.Keyword)
	if p := o.typed; p.kind != "" {
		w.line(`*Custom%s True/Other: "pop"`, o.Keyword)
		w.line("*ParamCustom%s Value/%s: 1 %s %d %d", o.Keyword, p.title, p.kind, p.least, p.most)
	}
}

func (w *writer) writeSizes() {
	sizes := w.model.Sizes
	chosen := cmp.Or(w.model.Defaults[OptionPageSize], sizes[0].Name)
	w.line("*DefaultImageableArea: %s", chosen)
	for _, s := range sizes {
		w.line(`*ImageableArea %s/%s: "%s %s %s %s"`, s.Name, s.Title, number(s.Margins.Left),
			number(s.Margins.Bottom), number(s.Width-max(s.Margins.Right, hairline)), number(s.Length-s.Margins.Top))
	}
	w.line("*DefaultPaperDimension: %s", chosen)
	for _, s := range sizes {
		w.line(`*PaperDimension %s/%s: "%s %s"`, s.Name, s.Title, number(s.Width), number(s.Length))
	}
}

func (w *writer) writeCustomSize() {
	c := w.model.Custom
	w.line(`*VariablePaperSize: True`)
	w.line(`*MaxMediaWidth: "%s"`, number(c.MaxWidth))
	w.line(`*MaxMediaHeight: "%s"`, number(c.MaxLength))
	w.line(`*HWMargins: %s %s %s %s`,
		number(c.Margins.Left), number(c.Margins.Bottom), number(max(c.Margins.Right, hairline)), number(c.Margins.Top))
	w.line(`*CustomPageSize True: "pop pop pop <</PageSize[5 -2 roll]/ImagingBBox null>>setpagedevice"`)
	w.line(`*ParamCustomPageSize Width: 1 points %s %s`, number(c.MinWidth), number(c.MaxWidth))
	w.line(`*ParamCustomPageSize Height: 2 points %s %s`, number(c.MinLength), number(c.MaxLength))
	w.line(`*ParamCustomPageSize WidthOffset: 3 points 0 0`)
	w.line(`*ParamCustomPageSize HeightOffset: 4 points 0 0`)
	w.line(`*ParamCustomPageSize Orientation: 5 int 0 0`)
}

// number writes a length to a hundredth of a point.
func number(p Points) string {
	return strconv.FormatFloat(math.Round(float64(p)*100)/100, 'f', -1, 64)
}
