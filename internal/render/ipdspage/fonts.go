package ipdspage

import (
	"math/bits"
	"slices"

	"pinfeed/internal/page"
	"pinfeed/internal/render/canvas"
	"pinfeed/internal/ticket"
	"pinfeed/ipds"
	"pinfeed/ppd"
)

const (
	mostPageFonts = 20 // that a serial printer holds at once
	mostJobFonts  = 64 // that a fontSet can name

	// widestFit is how much wider than its column a font may be before its letters collide.
	widestFit = 1.21
	// drift is how far from its place a font's own advance may take a character: half a pel.
	drift ppd.Points = 0.25

	// Courier is 0.6 of its size wide, and lasers have it in whole points.
	courierAdvance   = 0.6
	smallestCourier  = 4
	ordinaryCourier  = 12
	courierBoldShift = 4 // from an italic typeface to its bold
)

// fontSet has a bit for each local font ID.
type fontSet uint64

func only(id ipds.FontID) fontSet { return 1 << (id - 1) }

func (s fontSet) count() int { return bits.OnesCount64(uint64(s)) }

// typeface is a resident font in one size.
type typeface struct {
	index      int // in the model's fonts
	points     int // of a scalable font
	wide, tall bool
	advance    ppd.Points
}

// fontKey is a typeface in one style.
type fontKey struct {
	typeface
	style page.Style
}

// fontTable gives each font of a job a local ID, in the order of first use.
type fontTable struct {
	job       *ticket.Ticket
	codePage  int
	installed []int // indexes in the model's fonts, widest first
	keys      []fontKey
}

func newFontTable(job *ticket.Ticket, codePage int) fontTable {
	f := fontTable{job: job, codePage: codePage}
	for i, font := range job.Model.Fonts {
		if job.Installed(font.Requires) {
			f.installed = append(f.installed, i)
		}
	}
	return f
}

// typefaceFor returns the typeface that has a text's pitch, or else the widest that fits in its columns.
func (f *fontTable) typefaceFor(t *page.Text) (face typeface, found bool) {
	model := &f.job.Model
	switch {
	case model.Has(ppd.ScalableFonts):
		face.points = min(int((t.Advance+canvas.Slack)/courierAdvance), ordinaryCourier*int(t.Tall))
		face.advance = courierAdvance * ppd.Points(face.points)
		return face, t.Wide == t.Tall && face.points >= smallestCourier && !f.job.LacksCourier()
	case t.Wide > 2 || t.Tall > 2 || t.Wide+t.Tall > 2 && !model.Has(ppd.FontFlags):
		return face, false
	}
	for _, i := range f.installed {
		next := typeface{index: i, wide: t.Wide == 2, tall: t.Tall == 2, advance: ppd.Points(t.Wide) * ppd.Inch / ppd.Points(model.Fonts[i].Pitch)}
		if canvas.Matches(t, next.advance, drift) {
			return next, true
		}
		if !found && next.advance <= widestFit*t.Advance {
			face, found = next, true
		}
	}
	return face, found
}

// id returns the local ID of a font, or 0 if the printer has no such font or the job too many.
func (f *fontTable) id(face typeface, style page.Style) ipds.FontID {
	key := fontKey{face, style}
	if i := slices.Index(f.keys, key); i >= 0 {
		return ipds.FontID(i + 1)
	}
	if len(f.keys) == mostJobFonts || style == page.Bold|page.Italic && f.job.Model.Features&(ppd.FontFlags|ppd.ScalableFonts) == 0 {
		return 0
	}
	f.keys = append(f.keys, key)
	return ipds.FontID(len(f.keys))
}

// load returns the command that makes a set of fonts the printer's table.
func (f *fontTable) load(set fontSet) ipds.Command {
	var fonts []ipds.Font
	for i, key := range f.keys {
		if id := ipds.FontID(i + 1); set&only(id) != 0 {
			fonts = append(fonts, f.equivalence(id, key))
		}
	}
	return ipds.LoadFonts(fonts...)
}

func (f *fontTable) equivalence(id ipds.FontID, key fontKey) ipds.Font {
	model := &f.job.Model
	resident := model.Fonts[key.index]
	font := ipds.Font{ID: id, HostID: f.hostID(key), CodePage: uint16(f.codePage), Typeface: resident.ID}
	if model.Has(ppd.FontFlags) {
		font.Flags = ipds.FontResident | when(key.style&page.Bold != 0, ipds.FontBold) | when(key.style&page.Italic != 0, ipds.FontItalic) |
			when(key.wide, ipds.FontDoubleWide) | when(key.tall, ipds.FontDoubleHigh)
		return font
	}
	switch key.style {
	case page.Bold:
		font.Typeface = resident.BoldID
	case page.Italic:
		font.Typeface = resident.ItalicID
	case page.Bold | page.Italic:
		font.Typeface = resident.ItalicID + courierBoldShift
	}
	if font.Width = ipds.DefaultFontWidth; model.Has(ppd.ScalableFonts) {
		font.Width, font.CharacterSet = uint16(length(key.advance)), ipds.DefaultCharacterSet
	}
	return font
}

// hostID gives each font a number of its own, since the printer keeps those from job to job.
// Plain and bold fonts have had theirs since the first release.
func (f *fontTable) hostID(key fontKey) uint16 {
	const italic, wide, tall, perPoint = 1 << 6, 1 << 7, 1 << 8, 1 << 7
	model := &f.job.Model
	number := slices.Index(model.CodePages, f.codePage)*len(model.Fonts) + key.index
	return uint16(2*number + 1 + when(key.style&page.Bold != 0, 1) + when(key.style&page.Italic != 0, italic) +
		when(key.wide, wide) + when(key.tall, tall) + key.points*perPoint)
}

func when[T ~int | ~byte](condition bool, value T) T {
	if condition {
		return value
	}
	return 0
}
