// Package page says what a page is. Readers make pages, layout fits them to the
// paper and renderers send them, and none of the three knows more of the others.
//
// Lengths run right and down from the printer's X = 0 at the top of the form.
package page

import "pinfeed/ppd"

// Page is what goes on one side of a form, or on one stretch of a roll.
// Its parts may come in any order and may overlap: ink only ever adds.
type Page struct {
	Paper Paper

	// Drawing is ink that has a page size of its own, and no place on the paper yet.
	// Layout replaces it by the parts below, so no renderer meets one.
	Drawing Drawing

	Texts    []Text
	Rules    []Rect
	Pictures []Picture
	BarCodes []BarCode

	// Gap is fed before the page on a roll, if it follows other print with no cut between.
	Gap ppd.Points
	// TopMargin is blank paper that stays above the first ink where a roll is trimmed.
	// The parts lie below it already. A page that goes on from a Full one loses it.
	TopMargin ppd.Points
	// Extent is how far down the document itself has fed the paper, which may be below its last ink.
	Extent ppd.Points
	End    End

	// The cash drawers that the document opens before and after the page.
	OpenBefore, OpenAfter []Drawer
}

// Blank reports whether the page has no parts.
func (p *Page) Blank() bool {
	return p.Drawing == nil && len(p.Texts)+len(p.Rules)+len(p.Pictures)+len(p.BarCodes) == 0
}

// End says why a page ends.
type End uint8

// The ends of a page. On forms all of them feed to the next form.
const (
	Break End = iota // the document ends the page
	Full             // the page is full; on a roll the next goes on at Extent, and no join shows
	Cut              // the document cuts the roll here
)

// Drawer is the number of a cash drawer, from 1.
type Drawer uint8

// Sink takes the pages of a document in order. It keeps no part of a page
// once it has returned, so a reader may use the memory again.
type Sink func(*Page) error

// Paper is a page size as the printer meets it.
type Paper struct {
	Width, Length ppd.Points  // from the printer's X = 0 and top of form
	Origin        ppd.Points  // how far in from the left edge of the page size X = 0 lies
	Border        ppd.Margins // what the printer cannot reach within Width and Length
	Kind          PaperKind
	Sides         Sides
}

// Printable returns the part of the paper that the printer can reach.
func (p Paper) Printable() Rect {
	return Rect{p.Border.Left, p.Border.Top, p.Width - p.Border.Right, p.Length - p.Border.Bottom}
}

// PaperKind says how the paper is fed.
type PaperKind uint8

// The kinds of paper.
const (
	Form  PaperKind = iota // continuous forms, whose length the printer is told
	Sheet                  // cut sheets from a tray
	Roll                   // as long as its content
	Slip                   // a form that is put into a receipt printer by hand
)

// Sides says whether, and how, the back of a sheet is printed.
type Sides uint8

// The ways to use a sheet.
const (
	OneSided Sides = iota
	LongEdge
	ShortEdge
)

// BarCode is a symbol that the renderer makes, with its bars on the printer's dots.
type BarCode struct {
	// Box is the room for the symbol, without its quiet zones or any readable text.
	Box Rect
	// Modules holds the symbol's rows, true for ink. A linear symbol has one, as tall as Box.
	Modules [][]bool
}
