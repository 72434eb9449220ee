package ipdsflow

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strings"

	"pinfeed/internal/deliver"
	"pinfeed/ipds"
)

// imageNeeds is what a page's images ask of a printer.
type imageNeeds struct {
	im, io, g4   bool
	ioResolution int  // points per inch
	segmentDue   bool // the next Write Image 2 starts an image segment
}

func (n *imageNeeds) note(command ipds.Command) {
	switch data := command.Data; command.Code {
	case ipds.WriteImageControl:
		n.im = true
	case ipds.WriteImageControl2:
		const descriptorID, descriptorSize = 0xA6FB, 15
		n.io, n.segmentDue = true, true
		for len(data) >= descriptorSize && binary.BigEndian.Uint16(data[2:]) != descriptorID {
			data = data[min(len(data), max(4, int(binary.BigEndian.Uint16(data)))):]
		}
		if len(data) >= descriptorSize && data[6] == 0 {
			n.ioResolution = max(n.ioResolution, int(binary.BigEndian.Uint16(data[7:]))/10)
		}
	case ipds.WriteImage2:
		const encodingID, longField, g4 = 0x95, 0xFE, 0x82
		for ; n.segmentDue && len(data) >= 3 && data[0] != longField; data = data[min(len(data), 2+int(data[1])):] {
			n.g4 = n.g4 || (data[0] == encodingID && data[2] == g4)
		}
		n.segmentDue = false
	}
}

// mismatch returns the failure for a job that the printer cannot do as it stands.
func mismatch(format string, args ...any) error {
	return deliver.Failf(deliver.Hold, format+", then release the job", args...)
}

// check compares a page with what the printer has reported. The size of
// continuous forms is left to checkForms.
func (r Report) check(p *page) error {
	for _, check := range []func(*page) error{r.checkImages, r.checkSource, r.checkDuplex, r.checkSheet, r.checkFonts} {
		if err := check(p); err != nil {
			return err
		}
	}
	return nil
}

func (r Report) checkImages(p *page) error {
	assumed, has := p.within.pelsPerInch, r.PelsPerInchX
	switch {
	case p.needs.io && !r.HasSet(ipds.SetIOImage):
		return mismatch("the printer has no IO images: set ImageFormat=IM, or choose another model for the queue")
	case p.needs.g4 && !r.Has(ipds.SetIOImage, ipds.PropertyG4):
		return mismatch("the printer has no G4 compression: set ImageFormat=Uncompressed")
	case has == 0:
		return nil
	case p.needs.im && assumed != 0 && has != r.PelsPerInchY:
		return mismatch("the printer takes images at %dx%d dpi, not the job's Resolution of %d dpi: "+
			"set its panel to the standard image quality", has, r.PelsPerInchY, assumed)
	case p.needs.im && assumed != 0 && assumed != has:
		return resolutionMismatch(has, assumed)
	case p.needs.ioResolution > has: // The printer would throw dots away.
		return resolutionMismatch(has, p.needs.ioResolution)
	default:
		return nil
	}
}

func resolutionMismatch(has, wanted int) error {
	return mismatch("the printer prints at %d dpi, not %d: set Resolution=%ddpi, or choose a model that has it", has, wanted, has)
}

// media returns the trays or tractors that the page may be fed from.
func (r Report) media(p *page) []ipds.Medium {
	id, selected := p.within.source()
	if !selected || r.hasNoChoiceFor(id) {
		return r.Media
	}
	return slices.DeleteFunc(slices.Clone(r.Media), func(m ipds.Medium) bool { return m.Source != id })
}

// hasNoChoiceFor reports whether the job asks for the first source of a printer
// that has just one, under an ID of its own or with no order to select it.
func (r Report) hasNoChoiceFor(id uint8) bool {
	const lastNumbered = 4
	return id == 0 && len(r.Media) == 1 &&
		(r.Media[0].Source > lastNumbered || !r.Has(ipds.SetDeviceControl, ipds.PropertySelectSource))
}

func (r Report) sourceName(id uint8) string {
	if tractors := []string{"the front tractor", "the rear tractor"}; r.continuous() && int(id) < len(tractors) {
		return tractors[id]
	}
	return fmt.Sprint("tray ", int(id)+1)
}

func (r Report) checkSource(p *page) error {
	if len(r.Media) == 0 || len(r.media(p)) > 0 {
		return nil
	}
	var names []string
	for _, medium := range r.Media {
		names = append(names, r.sourceName(medium.Source))
	}
	id, _ := p.within.source()
	return mismatch("the printer lacks %s and has only %s: change InputSlot", r.sourceName(id), strings.Join(names, ", "))
}

func (r Report) checkDuplex(p *page) error {
	if !p.within.duplex() || len(r.Media) == 0 || r.DuplexInstalled ||
		slices.ContainsFunc(r.media(p), func(m ipds.Medium) bool { return m.Duplex }) {
		return nil
	}
	return mismatch("the printer cannot print on both sides: set Duplex=None")
}

// size is that of a sheet or form. A zero is left to the printer.
type size struct{ width, length ipds.Inches }

func (s size) String() string { return fmt.Sprintf("%.4g x %.4g in", s.width, s.length) }

// slack allows for paper sizes rounded differently.
const slack ipds.Inches = 0.06

func (s size) fits(m ipds.Medium) bool {
	return !m.Available || m.Width == 0 || (s.width <= m.Width+slack && s.length <= m.Length+slack)
}

// mediaSize returns the size that the job sets, if it does so in inches.
func (s *settings) mediaSize() size {
	set := s.parameters(ipds.SetMediaSize)
	if len(set) < 7 || set[0] != 0 || binary.BigEndian.Uint16(set[1:]) == 0 {
		return size{}
	}
	extent := func(field []byte) ipds.Inches {
		const panelSetting = 0xFFFF
		if units := binary.BigEndian.Uint16(field); units != panelSetting {
			return 10 * ipds.Inches(units) / ipds.Inches(binary.BigEndian.Uint16(set[1:]))
		}
		return 0
	}
	return size{extent(set[3:]), extent(set[5:])}
}

// tooSmall returns a medium that the page does not fit, if it fits none.
func (r Report) tooSmall(p *page) (ipds.Medium, bool) {
	media := r.media(p)
	if len(media) == 0 || slices.ContainsFunc(media, p.within.mediaSize().fits) {
		return ipds.Medium{}, false
	}
	return media[0], true
}

func (r Report) checkSheet(p *page) error {
	medium, small := r.tooSmall(p)
	if !small || medium.Continuous {
		return nil
	}
	return mismatch("the job's paper is %v, but %s holds %v: load that paper, or change PageSize or InputSlot",
		p.within.mediaSize(), r.sourceName(medium.Source), size{medium.Width, medium.Length})
}

func (r Report) checkFonts(p *page) error {
	const entrySize, printersChoice = 16, 0xFFFF
	if len(r.Fonts) == 0 {
		return nil
	}
	for entry := range slices.Chunk(p.within.data(ipds.LoadFontEquivalence), entrySize) {
		if len(entry) < entrySize {
			break
		}
		codePage, typeface := binary.BigEndian.Uint16(entry[7:]), binary.BigEndian.Uint16(entry[9:])
		named := codePage != 0 && codePage != printersChoice && typeface != 0 && typeface != printersChoice
		// A job that loads fonts of its own does not depend on the resident ones.
		if named && len(p.within.resources) == 0 && !r.HasFont(codePage, typeface) {
			return mismatch("the printer has no font %d in code page %d: "+
				"change cpi, CodePage or cupsPrintQuality, or query the printer for default options", typeface, codePage)
		}
	}
	return nil
}
