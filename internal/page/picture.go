package page

import "image"

// Rows gives the rows of an image from the top, once. Each is valid until the
// next call and must not be changed.
type Rows func() ([]byte, error)

// Depth says what the bytes of a row mean.
type Depth uint8

// The depths.
const (
	Dots  Depth = iota // a set bit is ink and the high bit is leftmost; bits that pad a row may be set
	Tones              // a byte a pixel, from 0 for paper to 255 for solid ink
)

// Image is a stream of pixels.
type Image struct {
	Width, Height int
	Density       Density
	Depth         Depth
	NextRow       Rows
}

// Size returns the size of the image on paper.
func (i Image) Size() Size {
	corner := i.Density.Point(image.Pt(i.Width, i.Height))
	return Size{corner.X, corner.Y}
}

// Picture is an image at its place. Dots at one of the printer's own resolutions
// print dot for dot; anything else is resampled and halftoned.
type Picture struct {
	At Point // its top left corner
	Image
}

// Drawing is a page that can be drawn again and again, at any density: a page
// of a PDF, a photograph or a stored raster.
type Drawing interface {
	Size() Size
	// Draw returns exactly the pixels of the view, with paper where the view
	// passes the page's edge. They are Tones, unless the drawing is dots of just that density.
	// The image is valid until the next Draw.
	Draw(View) (Image, error)
	// Words returns the page's text layer in reading order, if it has one.
	Words() ([]Word, error)
}

// View is a part of a Drawing, and the way to draw it.
type View struct {
	Density Density
	Crop    image.Rectangle // in pixels of that density, from the page's top left corner
	Edges   Edges
}

// Forecast says how a page of about some size and with some words will first be drawn, with a crop that usual pages fit.
type Forecast func(Size, []Word) View

// Edges says how outlines meet pixels.
type Edges uint8

// The kinds of edge.
const (
	SharpEdges  Edges = iota // type is either ink or paper in each pixel, which is quicker to draw
	SmoothEdges              // a pixel's tone says how much of it is covered
)
