package escpos

import (
	"image/color"
	"math"
	"strings"

	"github.com/boombuler/barcode"
	"github.com/boombuler/barcode/aztec"
	"github.com/boombuler/barcode/datamatrix"
	"github.com/boombuler/barcode/pdf417"
	"github.com/boombuler/barcode/qr"

	"pinfeed/internal/page"
	"pinfeed/internal/render/canvas"
	"pinfeed/ppd"
)

// Quiet zones, in modules.
const linearQuiet, matrixQuiet = 10, 4

// barModes are the settings of linear bar codes.
type barModes struct {
	module, height dots
	labels         byte // a bit each for readable text above and below
	font           font
}

const labelAbove, labelBelow = 1, 2

var usualBars = barModes{module: 3, height: 162}

// symbolModes are the settings and the data of one kind of two-dimensional symbol.
type symbolModes struct {
	module dots
	level  qr.ErrorCorrectionLevel
	data   string
}

// symbologies holds the makers of two-dimensional symbols by their number in GS ( k.
var symbologies = map[byte]func(*symbolModes) (barcode.Barcode, error){
	'0': func(m *symbolModes) (barcode.Barcode, error) { return pdf417.Encode(m.data, 2) },
	'1': func(m *symbolModes) (barcode.Barcode, error) { return qr.Encode(m.data, m.level, qr.Auto) },
	'5': func(m *symbolModes) (barcode.Barcode, error) {
		return aztec.Encode([]byte(m.data), aztec.DEFAULT_EC_PERCENT, aztec.DEFAULT_LAYERS)
	},
	'6': func(m *symbolModes) (barcode.Barcode, error) { return datamatrix.Encode(m.data) },
}

// barCode carries out the commands for bar codes.
func (p *printer) barCode(c command) bool {
	d := c.data
	switch {
	case c.op == gs|'h':
		p.bars.height = dots(max(d[0], 1))
	case c.op == gs|'w':
		p.bars.module = dots(min(max(d[0], 1), 6))
	case c.op == gs|'H':
		p.bars.labels = d[0]
	case c.op == gs|'f':
		p.bars.font = font(d[0] & 1)
	case c.op == gs|'k' && d[0] < 'A':
		return p.printLinear(d[0]+'A', strings.TrimSuffix(string(d[1:]), "\x00"))
	case c.op == gs|'k':
		return p.printLinear(d[0], string(d[2:]))
	case c.op == gs|'(' && d[0] == 'k' && len(d) >= 6 && symbologies[d[3]] != nil:
		p.symbolFunction(d[3], d[4], d[5:])
	default:
		return false
	}
	return true
}

func (p *printer) symbolFunction(kind, function byte, d []byte) {
	const setModule, setLevel, store, printSymbol = 'C', 'E', 'P', 'Q'
	const longestData = 7089
	if p.symbols == nil {
		p.symbols = map[byte]*symbolModes{}
	}
	if p.symbols[kind] == nil {
		p.symbols[kind] = &symbolModes{module: 3}
	}
	switch m := p.symbols[kind]; function {
	case setModule:
		m.module = dots(min(max(d[0], 1), 16))
	case setLevel:
		m.level = qr.ErrorCorrectionLevel(d[0] & 3)
	case store:
		m.data = string(d[1:min(len(d), longestData+2)]) // what is too long stays so
	case printSymbol:
		if p.endLine(); p.pages == nil || m.data == "" {
			return
		}
		if symbol, err := symbologies[kind](m); err != nil || !p.printMatrix(heighten(symbol), m.module) {
			p.printInstead(m.data)
		}
	}
}

func modulesOf(symbol barcode.Barcode) [][]bool {
	size := symbol.Bounds().Size()
	modules := make([][]bool, size.Y)
	for y := range modules {
		modules[y] = make([]bool, size.X)
		for x := range modules[y] {
			modules[y][x] = color.GrayModel.Convert(symbol.At(x, y)).(color.Gray).Y < 0x80
		}
	}
	return modules
}

// heighten returns a symbol's modules. The library's rows of PDF417 are two modules high, and the standard asks for three.
func heighten(symbol barcode.Barcode) (rows [][]bool) {
	for y, row := range modulesOf(symbol) {
		if rows = append(rows, row); symbol.Metadata().CodeKind == barcode.TypePDF && y%2 == 0 {
			rows = append(rows, row)
		}
	}
	return rows
}

// printInstead prints the data of a symbol that cannot be made, so that it is not lost.
func (p *printer) printInstead(data string) {
	p.warnf("A bar code cannot be made of its data, or is too large for the paper, so its data is printed as text: " +
		"check the data's length, characters and check digit")
	p.printLabel(data, 0, p.geometry.line)
}

// module returns the size of whole dots that is nearest to the one wanted and scans, or the largest
// at which so many modules have room. That is 0 if they have none.
func (p *printer) module(kind canvas.Symbol, wanted dots, count int, room ppd.Points) (size ppd.Points, scans bool) {
	smallest, dot := canvas.Module(p.job, kind)
	size = max(smallest, wholeDots(p.geometry.points(wanted), dot.X))
	size = min(size, dot.X*ppd.Points(floor(dots(room/dot.X)/dots(count))))
	return size, size > smallest-dot.X/2
}

func wholeDots(length, dot ppd.Points) ppd.Points {
	return dot * ppd.Points(max(1, math.Round(float64(length/dot))))
}

// placeSymbol returns where a symbol starts. It may pass the file's line, and keeps its quiet zones on the paper if it can.
func (p *printer) placeSymbol(width, quiet ppd.Points) dots {
	g, area := &p.geometry, p.pages.area.Width()
	x := g.points(p.startOf(g.dots(width), p.align))
	if spare := area - width; spare < 2*quiet || width > g.points(g.line) {
		x = spare / 2
	} else {
		x = max(quiet, min(x, spare-quiet))
	}
	return g.dots(x)
}

func (p *printer) printMatrix(modules [][]bool, wanted dots) bool {
	columns, rows := len(modules[0]), len(modules)
	module, _ := p.module(canvas.Matrix, wanted, columns, p.pages.area.Width())
	_, dot := canvas.Module(p.job, canvas.Matrix)
	size := page.Size{Width: module * ppd.Points(columns), Length: wholeDots(module, dot.Y) * ppd.Points(rows)}
	quiet := matrixQuiet * module
	if module == 0 || p.geometry.dots(size.Length+2*quiet) > p.pages.depth() {
		return false
	}
	p.pages.addBarCode(modules, p.placeSymbol(size.Width, quiet), size, quiet)
	return true
}

func (p *printer) printLinear(kind byte, data string) bool {
	encode, known := linearSymbologies[kind]
	if p.endLine(); !known || p.pages == nil {
		return known
	}
	bars, label, err := encode(data)
	if err != nil {
		p.printInstead(data)
		return true
	}
	modules, size, quiet := p.layOutLinear(bars)
	if size.Width == 0 {
		p.printInstead(label)
		return true
	}
	x, width := p.placeSymbol(size.Width, quiet.X), p.geometry.dots(size.Width)
	if p.bars.labels&labelAbove != 0 {
		p.printLabel(label, x-p.geometry.indent, width)
	}
	p.pages.addBarCode(modules, x, size, quiet.Y)
	if p.bars.labels&labelBelow != 0 {
		p.printLabel(label, x-p.geometry.indent, width)
	}
	return true
}

// layOutLinear sizes a symbol. One that would not scan across the paper is turned to run along it.
func (p *printer) layOutLinear(bars []bool) (modules [][]bool, size page.Size, quiet page.Point) {
	const gap ppd.Points = 2 // from the lines above and below
	area, depth := p.pages.area.Width(), p.geometry.points(p.pages.depth())
	height := min(p.geometry.points(p.bars.height), depth-2*gap, area)
	module, scans := p.module(canvas.Linear, p.bars.module, len(bars)+2*linearQuiet, area)
	if !scans { // The paper's own margins must then serve as quiet zones.
		smallest, _ := canvas.Module(p.job, canvas.Linear)
		module, scans = p.module(canvas.Linear, p.geometry.dots(smallest), len(bars), area)
	}
	smallest, dot := canvas.Module(p.job, canvas.Linear)
	rung := dot.Y * ppd.Points(math.Ceil(float64(smallest/dot.Y)))
	if scans || rung*ppd.Points(len(bars)+2*linearQuiet) > depth {
		return [][]bool{bars}, page.Size{Width: module * ppd.Points(len(bars)), Length: height}, page.Point{X: linearQuiet * module, Y: gap}
	}
	for i := range bars {
		modules = append(modules, bars[i:i+1])
	}
	return modules, page.Size{Width: max(height, ppd.Inch/4), Length: rung * ppd.Points(len(bars))}, page.Point{Y: linearQuiet * rung}
}

// printLabel prints plain text, centred on a stretch of the line as far as the line's ends allow.
func (p *printer) printLabel(text string, x, width dots) {
	saved := p.modes
	p.modes = modes{look: look{font: saved.bars.font, wide: 1, tall: 1}}
	length := dots(len([]rune(text))) * p.advance()
	p.left = max(0, min(nearest(x+(width-length)/2, p.advance()), p.geometry.line-length))
	for _, r := range text {
		p.addRune(max(r, ' '))
	}
	p.endLine()
	p.modes = saved
}
