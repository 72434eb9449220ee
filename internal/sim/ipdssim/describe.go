package ipdssim

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"golang.org/x/text/encoding/charmap"

	"pinfeed/internal/sim/paper"
	"pinfeed/ipds"
)

// Command sets, as Sense Type and Model names them.
const (
	setDeviceControl = 0xC4C3
	setText          = 0xD7E3
	setIMImage       = 0xC9D4
	setIOImage       = 0xC9D6
	setGraphics      = 0xE5C7
	setPageSegment   = 0xD7E2
	setOverlay       = 0xD6D3
	setLoadedFont    = 0xC3C6
	setBarCode       = 0xC2C3
)

// Fields of the printer's characteristics.
const (
	fieldPrintableArea = 0x0001
	fieldSymbolSets    = 0x0002
	fieldResolution    = 0x0003
	fieldStorage       = 0x0004
	fieldColours       = 0x0005
	fieldInstalled     = 0x0006
	fieldAvailable     = 0x0007
	fieldFonts         = 0x0008
	fieldQualities     = 0x0009
	fieldQueries       = 0x000A
	fieldBarCodes      = 0x000E
	fieldProduct       = 0x0013
)

// field is a self-defining field, and vector one that is all words.
func field(id int, body []byte) []byte  { return append(appendWords(nil, 4+len(body), id), body...) }
func vector(id int, body ...int) []byte { return field(id, appendWords(nil, body...)) }

func (p *Printer) typeAndModel() reply {
	m := &p.model
	data := append(appendWords([]byte{0xFF}, m.machineType), m.modelByte, 0, 0)
	text, angles := vector(setText, 0xFF20, 0x1001, 0x4022, 0x5041), [2]int{0xA004, 0xA004}
	if m.serialText {
		text, angles = vector(setText, 0xFF20, 0x1001, 0x4020, 0x5041, 0x1000), [2]int{0xA080, 0xA0C0}
	}
	data = slices.Concat(data, vector(setDeviceControl, m.deviceControlPairs()...), text,
		vector(setIMImage, 0xFF10, 0x1001, 0x4022, angles[0]))
	if m.ioImages {
		pairs := []int{0xFF10, 0x1001, 0x4003, 0x5003}
		if m.g4 {
			pairs = append(pairs, 0x5082)
		}
		data = append(data, vector(setIOImage, pairs...)...)
	}
	return reply{replyTypeAndModel, slices.Concat(data,
		vector(setGraphics, 0xFF20, 0x1001, 0x4022, angles[0]),
		vector(setPageSegment, 0xFF10),
		vector(setOverlay, 0xFF10, 0x1505),
		vector(setLoadedFont, 0xFF20),
		vector(setBarCode, 0xFF10, 0x1001, 0x4022, angles[1]),
	)}
}

func (p *profile) deviceControlPairs() []int {
	pairs := []int{0xF001}
	for _, order := range p.orders {
		pair := 0x9000
		if ipds.Code(order>>16) == ipds.ExecuteAnyState {
			pair = 0x8000
		}
		pairs = append(pairs, pair|int(order>>8&0xFF))
	}
	slices.Sort(pairs)
	senseForm := 0xFF02 // three bytes
	if p.longSense {
		senseForm = 0xFF01 // position checks come in format 1
	}
	return slices.Concat([]int{0xFF10}, pairs, []int{senseForm})
}

func (p *Printer) characteristics() reply {
	m := &p.model
	var data []byte
	for _, source := range m.sources {
		data = append(data, p.printableAreaField(source)...)
	}
	if m.symbolSets {
		data = append(data, field(fieldSymbolSets, make([]byte, 66))...) // only its length is known
	}
	features := []int{0x0B00}
	if m.stock == paper.CutSheet {
		features = []int{0x0300}
	}
	if m.duplex {
		features = slices.Insert(features, 0, 0x0100)
	}
	data = slices.Concat(data,
		vector(fieldResolution, 0, m.resolution*10, m.resolution*10),
		field(fieldStorage, appendWords([]byte{11, 1, 0}, m.storage>>16, m.storage, 0, 0)),
		vector(fieldColours, 0x0008),
		vector(fieldInstalled, features...),
	)
	if !m.impact() {
		data = append(data, vector(fieldAvailable, features...)...)
	}
	if !p.config.NoFontList {
		lists := slices.Concat(idList(m.codePages), idList(m.typefaces))
		data = append(data, field(fieldFonts, append([]byte{byte(2 + len(lists)), 1}, lists...))...)
	}
	return reply{replyCharacteristics, slices.Concat(data,
		field(fieldQualities, m.qualities),
		vector(fieldQueries, 0xFF00),
		field(fieldBarCodes, []byte{0x0D, 0x11, 0x18}),
		m.productField(),
	)}
}

func idList(ids []uint16) []byte { return appendWords([]byte{byte(2 + 2*len(ids)), 2}, ids...) }

func (p *Printer) printableAreaField(source byte) []byte {
	const manualFeed = 0x63
	size, flags := p.medium(), 0x3000
	if p.model.stock == paper.CutSheet {
		size, flags = p.model.paperIn(source), 0x5000
	}
	if p.model.duplex {
		flags |= 0x8000
	}
	if source == manualFeed {
		flags |= 0x0200
	}
	area := p.model.printable(size)
	twips := func(distance paper.Inches) int { return int(math.Round(float64(distance / twip))) }
	return vector(fieldPrintableArea, int(source)<<8, 0, 14400, twips(size.Width), twips(size.Length),
		twips(area.left), twips(area.top), twips(area.right-area.left), twips(area.bottom-area.top), flags)
}

func (p *profile) productField() []byte {
	parameter := []byte{40, 0, 1}
	for _, r := range p.product + "01" + "SIMULATED001" + "\x00\x00" + "PINFEED01" {
		b, _ := charmap.CodePage037.EncodeRune(r)
		parameter = append(parameter, b)
	}
	return field(fieldProduct, parameter)
}

// resourceList answers a query for all resources, or for one by its ID.
func (p *Printer) resourceList(query fields) (reply, *exception) {
	if len(query) < 6 || len(query) != 3+int(query[3]) || query[0] != 0xFF {
		return reply{}, fail(badLength, "the query % X is malformed", []byte(query))
	}
	listed := slices.SortedFunc(maps.Keys(p.resources), func(a, b resource) int {
		return cmp.Or(cmp.Compare(a.kind, b.kind), cmp.Compare(a.id, b.id))
	})
	if kind := resourceKind(query[4]); kind != allResources {
		listed = []resource{{}} // says that the query was not understood
		if len(query) == 8 {
			listed[0] = resource{kind, query.u16(6)}
		}
	}
	data := []byte{0xFF}
	for _, r := range listed[min(query.u16(1), len(listed)):] {
		present := byte(0)
		if p.resources[r] {
			present = 1
		}
		data = appendWords(append(data, 6, byte(r.kind), 1, present), r.id)
	}
	return reply{replyResourceList, append(data, 1)}, nil
}
