package ipdssim

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"pinfeed/internal/sim/paper"
	"pinfeed/ipds"
)

// Models lists the printers that can be simulated.
var Models = []string{"printronix-s828", "compuprint-4247", "ibm-6400", "ipds-laser"}

// profile is all that tells one printer from another.
type profile struct {
	machineType uint16
	modelByte   byte
	product     string // type, model and maker, in 6, 3 and 3 characters

	stock      paper.Stock
	resolution int
	dotSize    paper.Inches
	pathSheets int // between the print station and the stacker
	heldPages  int // that stay there on continuous forms
	storage    int
	head       headModel // nil on a laser

	paper          Size
	smallest       Size // that Set Media Size takes
	largest        Size
	border         paper.Inches
	printableWidth paper.Inches
	sources        []byte
	sourceNames    map[byte]string
	trays          map[byte]Size // where they differ from paper
	duplex         bool

	longCounters, longSense bool
	flags                   ipds.Flags // that a command may have besides ARQ and the correlation flag
	jam, cancelKey          exceptionID

	anyUnits     bool // rather than 1440 or 240 an inch
	metricUnits  bool
	ioImages, g4 bool
	symbolSets   bool
	orders       []ipds.Order // that Sense Type and Model lists
	qualities    []byte

	serialText    bool // fonts are styled by flags, and moves fall on a coarse grid
	scalableFonts bool
	typefaces     []uint16
	codePages     []uint16
}

// impact reports whether the printer has one station, at which a page is
// printed, counted and out of harm's way.
func (p *profile) impact() bool { return p.pathSheets == 0 }

const (
	twip       paper.Inches = 1.0 / 1440
	longestRun              = 0x7FFF * twip
	wireSize   paper.Inches = 0.25 / 25.4
)

// longRepliesFlag says that the host takes long replies. The printer need not send any.
const longRepliesFlag = 0x10

var commonOrders = []ipds.Order{
	ipds.DiscardBufferedData, ipds.RequestResourceList, ipds.ExceptionHandlingControl,
	ipds.PrintQualityControl, ipds.EraseResidualPrintData, ipds.SetMediaSize,
}

var serialMatrix = profile{
	machineType: 0x4247, modelByte: 0x03, product: "004247V03IBM",
	stock: paper.Fanfold, resolution: 144, dotSize: wireSize, storage: 446464, head: serialHead{},
	paper: Size{13.2, 11}, smallest: Size{10 * twip, 10 * twip}, largest: Size{13.2, longestRun}, printableWidth: 13.2,
	sources: []byte{0, 1}, sourceNames: map[byte]string{0: "Front", 1: "Rear"},
	jam: 0x40E000, cancelKey: 0x40E400,
	anyUnits: true, symbolSets: true, serialText: true,
	orders: slices.Concat(commonOrders, []ipds.Order{
		ipds.ActivateAlarm, ipds.EraseResidualFontData, ipds.StackReceivedPages, ipds.SelectInputMediaSource,
	}),
	qualities: []byte{0x01, 0x2B, 0x56, 0xAB},
	codePages: []uint16{37, 500},
}

var lineMatrix = profile{
	machineType: 0x4234, modelByte: 0x11, product: "006400CTAIBM",
	stock: paper.Fanfold, resolution: 144, dotSize: wireSize, storage: 524288, head: hammerBank{},
	paper: Size{13.2, 11}, smallest: Size{3.5, 10 * twip}, largest: Size{13.6, longestRun}, printableWidth: 13.2,
	sources: []byte{0}, sourceNames: map[byte]string{0: "Front"},
	jam: 0x40E000, cancelKey: 0x40E400,
	orders:    commonOrders,
	qualities: []byte{0x01, 0x56, 0xAB},
	codePages: []uint16{37, 500},
}

var laser = profile{
	machineType: 0x4322, product: "004061000LXK",
	stock: paper.CutSheet, resolution: 600, pathSheets: 3, storage: 300 << 20,
	paper: Size{8.5, 11}, smallest: Size{10 * twip, 10 * twip}, largest: Size{8.5, 14}, border: 227 * twip, printableWidth: longestRun,
	sources: []byte{0, 1, 2, 3, 4, 0x40, 0x62, 0x63}, duplex: true,
	sourceNames:  map[byte]string{0x40: "Envelope", 0x62: "Multipurpose", 0x63: "Manual"},
	longCounters: true, longSense: true, flags: longRepliesFlag, jam: 0x40E500, cancelKey: 0x01E400,
	metricUnits: true, scalableFonts: true, ioImages: true, g4: true,
	orders: slices.Concat(commonOrders, []ipds.Order{
		ipds.PrintBufferedData, ipds.EraseResidualFontData, ipds.StackReceivedPages, ipds.EjectToFrontFacing,
		ipds.SelectInputMediaSource, ipds.SetMediaOrigin, ipds.ObtainCharacteristics, ipds.PageCountersControl,
	}),
	qualities: []byte{0x01, 0x56},
	codePages: []uint16{37, 500, 1140},
}

var profiles = map[string]profile{
	"printronix-s828": serialMatrix,
	"compuprint-4247": serialMatrix,
	"ibm-6400":        lineMatrix,
	"ipds-laser":      laser,
}

// equip returns the profile of the configured model, with its changes made.
func equip(config Config) profile {
	p, ok := profiles[config.Model]
	if !ok {
		panic(fmt.Sprintf("ipdssim: model %q is not one of %v", config.Model, Models))
	}
	p.resolution = cmp.Or(config.Resolution, p.resolution)
	if len(config.CodePages) > 0 {
		p.codePages = config.CodePages
	}
	p.storage = cmp.Or(config.Storage, p.storage)
	p.paper = cmp.Or(config.Paper, p.paper)
	if !p.impact() {
		p.loadLaser(config)
	}
	if len(config.Sources) > 0 {
		p.sources = config.Sources
	}
	if p.typefaces = config.Typefaces; len(p.typefaces) == 0 {
		p.typefaces = slices.Sorted(maps.Keys(typefaces))
		if p.scalableFonts {
			p.typefaces = append(p.typefaces, slices.Sorted(maps.Keys(scalableCourier))...)
		}
	}
	p.ioImages = p.ioImages && !config.NoIOImages
	p.g4 = p.g4 && !config.NoG4
	p.duplex = p.duplex && !config.NoDuplex
	p.longCounters = p.longCounters != config.OtherCounterForm
	p.longSense = p.longSense != config.OtherSenseForm
	return p
}

func (p *profile) loadLaser(config Config) {
	p.trays = config.Trays
	for _, size := range append(slices.Collect(maps.Values(p.trays)), p.paper) {
		p.largest = Size{max(p.largest.Width, size.Width), max(p.largest.Length, size.Length)}
	}
	if p.heldPages = config.HeldPages; p.heldPages > 0 {
		p.stock, p.sources, p.largest.Length = paper.Fanfold, []byte{0}, longestRun
	}
	if config.AnyPaper {
		p.largest = Size{longestRun, longestRun}
	}
}

// paperIn returns the size in a tray, or that of the forms as the panel has it.
func (p *profile) paperIn(source byte) Size { return cmp.Or(p.trays[source], p.paper) }

func (p *profile) sourceName(id byte) string {
	return cmp.Or(p.sourceNames[id], fmt.Sprintf("Tray%d", int(id)+1))
}
