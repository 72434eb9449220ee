package barcode

import (
	"image"
	"math"
	"slices"

	"pinfeed/internal/page"
	"pinfeed/internal/raster"
	"pinfeed/internal/render/halftone"
	"pinfeed/ppd"
)

const (
	finderSide    = 7 // modules
	qrQuiet       = 4
	closeUpPixels = 7 // to a module
)

// qr is a QR code as it lies on the page.
type qr struct {
	x, y    span
	modules [][]bool
	// logo is the modules that a picture covers.
	logo image.Rectangle
}

func (q *qr) cell(x, y int) (span, span) {
	part := func(s span, i int) span {
		module := s.length() / float64(len(q.modules))
		return span{s.from + float64(i)*module, s.from + float64(i+1)*module}
	}
	return part(q.x, x), part(q.y, y)
}

func (r *regridder) regridQR(v view, t triple) (found bool, err error) {
	box := image.Rect(t.beside.x[0], t.beside.y[0], t.beside.x[5], t.beside.y[5]).
		Union(image.Rect(t.under.x[0], t.under.y[0], t.under.x[5], t.under.y[5]))
	module := [2]float64{t.corner.x.module(), t.corner.y.module()}
	reach := func(side int, module float64) int {
		return round((r.growth()-1)*float64(side)+r.growth()*2*qrQuiet*module) + 2
	}
	c, err := r.closeUp(v, grow(box, image.Pt(reach(box.Dx(), module[0]), reach(box.Dy(), module[1]))),
		image.Pt(int(math.Ceil(closeUpPixels/module[0])), int(math.Ceil(closeUpPixels/module[1]))))
	if err != nil {
		return false, err
	}
	q := readQR(c, t)
	if q == nil {
		return false, nil
	}
	return true, r.redrawQR(v, c, q)
}

// readQR measures the finder patterns again in the close-up, and takes the version whose timing patterns are right.
func readQR(c *closeUp, t triple) *qr {
	whole := func(c crossing) span { return span{float64(c[0]), float64(c[5])} }
	c.ink = c.darkest(t.corner.core())
	_, contrast := c.tone(whole(t.corner.x), whole(t.corner.y))
	if c.ground = max(0, c.ink-contrast); c.ink-c.ground < leastContrast {
		return nil
	}
	for _, f := range []*finder{&t.corner, &t.beside, &t.under} {
		var found bool
		limit := image.Pt(2*(f.x[5]-f.x[0])*c.zoom.X/3, 2*(f.y[5]-f.y[0])*c.zoom.Y/3)
		*f, found = finderAt(func(x, y int) bool { return c.isInk(c.pixel(x, y)) },
			int(f.x.middle()*float64(c.zoom.X)), int(f.y.middle()*float64(c.zoom.Y)), limit)
		if !found {
			return nil
		}
	}
	// These name the finders' middles as they lie in an upright symbol.
	left, right := (t.corner.x.middle()+t.under.x.middle())/2, t.beside.x.middle()
	top, bottom := (t.corner.y.middle()+t.beside.y.middle())/2, t.under.y.middle()
	guess := math.Abs(right-left)*3/(t.corner.x.module()+t.beside.x.module()+t.under.x.module()) + finderSide
	for side := 21; side <= 177; side += 4 {
		if math.Abs(float64(side)-guess) > 2+guess/10 {
			continue
		}
		outer := func(a, b float64, zoom int) span {
			half := math.Abs(b-a) / float64(side-finderSide) * finderSide / 2
			return span{(min(a, b) - half) / float64(zoom), (max(a, b) + half) / float64(zoom)}
		}
		q := &qr{x: outer(left, right, c.zoom.X), y: outer(top, bottom, c.zoom.Y), modules: make([][]bool, side)}
		if q.hasTiming(c, right < left, bottom < top) && q.sample(c) {
			return q
		}
	}
	return nil
}

func (q *qr) hasTiming(c *closeUp, fromRight, fromBottom bool) bool {
	side := len(q.modules)
	line := map[bool]int{false: finderSide - 1, true: side - finderSide}
	inked := func(x, y int) bool {
		across, down := q.cell(x, y)
		tone, _ := c.tone(middleOf(across), middleOf(down))
		return c.isInk(tone)
	}
	for i := finderSide - 1; i <= side-finderSide; i++ {
		if inked(i, line[fromBottom]) != (i%2 == 0) || inked(line[fromRight], i) != (i%2 == 0) {
			return false
		}
	}
	return true
}

// sample reads each module as a scanner would. It fails if those outside a logo in the middle leave any real doubt.
func (q *qr) sample(c *closeUp) bool {
	side := len(q.modules)
	middle := image.Rect(0, 0, side, side).Inset(side / 3)
	var doubts, uneven, unevenInMiddle int
	for y := range q.modules {
		q.modules[y] = make([]bool, side)
		for x := range side {
			across, down := q.cell(x, y)
			tone, contrast := c.tone(middleOf(across), middleOf(down))
			q.modules[y][x] = c.isInk(tone)
			doubt := math.Abs(c.share(tone) - 0.5)
			cell := image.Rect(x, y, x+1, y+1)
			switch {
			case doubt > 0.35 && 2*contrast < c.ink-c.ground:
			case cell.In(middle):
				q.logo, unevenInMiddle = q.logo.Union(cell), unevenInMiddle+1
			case doubt < 0.1:
				doubts++
			default:
				uneven++
			}
		}
	}
	if unevenInMiddle < 4 || unevenInMiddle < uneven { // The whole symbol is a little blurred.
		q.logo = image.Rectangle{}
	}
	return 100*doubts <= side*side
}

// layouts lists the sizes in dots that a module may have, the best first.
func (q *qr) layouts(v view, growth float64) (layouts [][2]float64) {
	side := float64(len(q.modules))
	size := [2]float64{q.x.length() / side, q.y.length() / side}
	wanted := [][2]float64{size}
	if !isSquare(v, size[0], size[1], 1.1) { // A slip is shrunk only across.
		aspect := float64(v.y.dpi) / float64(v.x.dpi)
		wanted = append(wanted, [2]float64{size[1] / aspect, size[1]}, [2]float64{size[0], size[0] * aspect})
	}
	for _, want := range wanted {
		for _, width := range v.x.modules(Matrix, want[0]) {
			for _, height := range v.y.modules(Matrix, want[1]) {
				if max(width/size[0], height/size[1]) <= growth && isSquare(v, width, height, 1.25) {
					layouts = append(layouts, [2]float64{width, height})
				}
			}
		}
	}
	// A scanner reads only the middle of a cell, so one of uneven dots will do if nothing better fits.
	if min(size[0], size[1]) >= unevenModule && !slices.Contains(layouts, size) {
		layouts = append(layouts, size)
	}
	return layouts
}

func (r *regridder) redrawQR(v view, c *closeUp, q *qr) error {
	side := len(q.modules)
	// An enlarged picture may reach half a module beyond where its finder patterns put it.
	bleed := func(s span) span { return span{s.from - s.length()/float64(2*side), s.to + s.length()/float64(2*side)} }
	old := touched(bleed(q.x), bleed(q.y))
	m := r.roomAround(v, c, old, image.Pt(v.x.dots(ppd.Millimetre), v.y.dots(ppd.Millimetre)))
	for _, module := range q.layouts(v, r.growth()) {
		xs, ys := edges(side, module[0]), edges(side, module[1])
		left, right := centred(q.x, xs[side])
		top, bottom := centred(q.y, ys[side])
		grows := float64(xs[side]) > q.x.length()+1 || float64(ys[side]) > q.y.length()+1
		for _, modules := range []float64{qrQuiet, 2, 0} {
			quiet := image.Pt(round(modules*module[0]), round(modules*module[1]))
			slack := image.Pt(1, 1)
			if grows {
				slack = image.Pt(max(0, xs[side]-old.Dx())/2+2, max(0, ys[side]-old.Dy())/2+2).Add(quiet)
			}
			place, fits := m.find(image.Rect(left, top, right, bottom), slack, quiet)
			if !fits || grows && modules == 0 {
				continue
			}
			trim := image.Pt(v.x.trim(int(module[0])), v.y.trim(int(module[1])))
			r.redraw(m, place, quiet, draw(q.modules, xs, ys, trim))
			if q.logo.Empty() {
				return nil
			}
			return r.redrawLogo(v, c, q, image.Rect(xs[q.logo.Min.X], ys[q.logo.Min.Y], xs[q.logo.Max.X], ys[q.logo.Max.Y]).Add(place.Min))
		}
	}
	r.warn(Smallest(Matrix, r.Device))
	return nil
}

// redrawLogo halftones the picture in the middle of a symbol at its new size.
func (r *regridder) redrawLogo(v view, c *closeUp, q *qr, place image.Rectangle) error {
	left, top := q.cell(q.logo.Min.X, q.logo.Min.Y)
	right, bottom := q.cell(q.logo.Max.X, q.logo.Max.Y)
	part := func(from, to float64, i, count int) span {
		return span{from + (to-from)*float64(i)/float64(count), from + (to-from)*float64(i+1)/float64(count)}
	}
	row, y := make([]byte, place.Dx()), -1
	tones := page.Image{Width: place.Dx(), Height: place.Dy(), Density: page.DensityOf(r.Device.Resolution), Depth: page.Tones}
	tones.NextRow = func() ([]byte, error) {
		y++
		for x := range row {
			tone, _ := c.tone(part(left.from, right.from, x, place.Dx()), part(top.from, bottom.from, y, place.Dy()))
			row[x] = byte(tone)
		}
		return row, nil
	}
	dots, logo := (&halftone.Halftoner{Device: r.Device}).Dots(tones), raster.NewBitmap(place.Dx(), place.Dy())
	for y := range logo.Height {
		row, err := dots.NextRow()
		if err != nil {
			return err
		}
		copy(logo.Row(y), row)
	}
	v.paste(place.Min, logo)
	return nil
}
