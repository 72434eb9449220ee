package compose

import (
	"slices"
	"strconv"
	"strings"

	"pinfeed/internal/layout"
	"pinfeed/internal/page"
	"pinfeed/internal/ticket"
	"pinfeed/ppd"
)

// settings holds the layout options that every CUPS queue has.
type settings struct {
	options   layout.Options
	cells     int // number-up
	cellOrder string
	border    border
	mirrored  bool
}

type border struct {
	lines     int
	thickness ppd.Points
}

var noBorder border

var (
	borders = map[string]border{"single": {1, 0.25}, "single-thick": {1, 1}, "double": {2, 0.25}, "double-thick": {2, 1}}

	scalings = map[string]layout.Scaling{"none": layout.TrueSize, "auto-fit": layout.Shrink, "fit": layout.Fit, "fill": layout.Fill}

	// orientations is by IPP's numbers for orientation-requested.
	orientations = map[string]page.Turn{"4": page.Anticlockwise, "5": page.Clockwise, "6": page.UpsideDown}

	trims = map[string]layout.Trim{ppd.TrimBottom: layout.TrimBottom, ppd.None: layout.TrimNone}

	cellCounts = []int{1, 2, 3, 4, 6, 8, 9, 10, 12, 15, 16}
)

// Cells returns how many pages the job puts on each side.
func Cells(job *ticket.Ticket) int {
	value := job.Value("number-up")
	cells, _ := strconv.Atoi(value)
	if value != "" && !slices.Contains(cellCounts, cells) {
		job.WarnOnce("number-up=%s is not possible, so each page has a side of its own: choose 1, 2, 4, 6, 9 or 16", value)
		return 1
	}
	return max(cells, 1)
}

// Orientation returns the turn that the job names.
func Orientation(job *ticket.Ticket) page.Turn {
	if job.Flag("landscape") {
		return page.Anticlockwise
	}
	return orientations[job.Value("orientation-requested")]
}

func readSettings(job *ticket.Ticket) settings {
	word := func(keyword string) string { return strings.ToLower(job.Value(keyword)) }
	s := settings{
		cells: Cells(job), cellOrder: word("number-up-layout"), border: borders[word("page-border")],
		mirrored: job.Flag("mirror") || job.Flag("MirrorPrint"),
		options: layout.Options{
			Scaling: scalings[word("print-scaling")], Position: position(word("position")),
			Orientation: Orientation(job), Trim: trims[job.Choice(ppd.OptionTrimBlank)],
			Margins: ppd.Margins{
				Left: job.Length(ppd.OptionLeftMargin), Top: job.Length(ppd.OptionTopMargin),
				Right: job.Length(ppd.OptionRightMargin), Bottom: job.Length(ppd.OptionBottomMargin),
			},
		},
	}
	if _, named := job.Given("print-scaling"); !named {
		switch {
		case job.Flag("fit-to-page"), job.Flag("fitplot"):
			s.options.Scaling = layout.Fit
		case job.Flag("fill"):
			s.options.Scaling = layout.Fill
		case job.Flag("crop-to-fit"):
			s.options.Scaling = layout.TrueSize
		}
	}
	if _, named := job.Given("scaling"); named {
		const largest = 800
		s.options.Scaling, s.options.Share = layout.Fit, job.Number("scaling", 1, largest)/100
	}
	if _, named := job.Given("pdfAutoRotate"); named && !job.Flag("pdfAutoRotate") {
		s.options.Turning = layout.NeverTurn
	}
	return s
}

// position reads CUPS's center, top, left, top-left and so on.
func position(name string) layout.Position {
	along := func(start, end string) layout.Align {
		switch {
		case name == "":
			return layout.Unaligned
		case strings.Contains(name, start):
			return layout.Start
		case strings.Contains(name, end):
			return layout.End
		default:
			return layout.Middle
		}
	}
	return layout.Position{Across: along("left", "right"), Down: along("top", "bottom")}
}
