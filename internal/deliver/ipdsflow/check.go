package ipdsflow

import (
	"cmp"
	"encoding/binary"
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
	return cmp.Or(r.checkImages(p), r.checkPaper(p), r.checkFonts(p))
}

func (r Report) checkImages(p *page) error {
	const wrongResolution = "the printer prints at %d dpi, not %d: set Resolution=%ddpi, or choose a model that has it"
	assumed, has := p.within.pelsPerInch, r.PelsPerInchX
	switch {
	case p.needs.io && !r.HasSet(ipds.SetIOImage):
		return mismatch("the printer has no IO images: set ImageFormat=IM, or choose another model for the queue")
	case p.needs.g4 && !r.Has(ipds.SetIOImage, ipds.PropertyG4):
		return mismatch("the printer has no G4 compression: set ImageFormat=Uncompressed")
	case has == 0:
	case p.needs.im && assumed != 0 && has != r.PelsPerInchY:
		return mismatch("the printer takes images at %dx%d dpi, not the job's Resolution of %d dpi: "+
			"set its panel to the standard image quality", has, r.PelsPerInchY, assumed)
	case p.needs.im && assumed != 0 && assumed != has:
		return mismatch(wrongResolution, has, assumed, has)
	case p.needs.ioResolution > has: // The printer would throw dots away.
		return mismatch(wrongResolution, has, p.needs.ioResolution, has)
	}
	return nil
}

func (r Report) checkPaper(p *page) error {
	media := r.media(p.within)
	switch medium, small := r.tooSmall(p.within); {
	case len(r.Media) == 0:
	case len(media) == 0:
		var names []string
		for _, medium := range r.Media {
			names = append(names, r.sourceName(medium.Source))
		}
		id, _ := p.within.source()
		return mismatch("the printer lacks %s and has only %s: change InputSlot", r.sourceName(id), strings.Join(names, ", "))
	case p.within.duplex() && !r.DuplexInstalled && !slices.ContainsFunc(media, func(m ipds.Medium) bool { return m.Duplex }):
		return mismatch("the printer cannot print on both sides: set Duplex=None")
	case small && !medium.Continuous:
		return mismatch("the job's paper is %v, but %s holds %v: load that paper, or change PageSize or InputSlot",
			p.within.mediaSize(), r.sourceName(medium.Source), sizeOf(medium))
	}
	return nil
}

func (r Report) checkFonts(p *page) error {
	const entrySize = 16
	// A job that loads fonts of its own does not depend on the resident ones.
	for table := p.within.data(fontTable); len(table) >= entrySize && len(r.Fonts) > 0 && !p.hasResources(); table = table[entrySize:] {
		codePage, typeface := binary.BigEndian.Uint16(table[7:]), binary.BigEndian.Uint16(table[9:])
		named := codePage != 0 && codePage != panelSetting && typeface != 0 && typeface != panelSetting
		if named && !r.HasFont(codePage, typeface) {
			return mismatch("the printer has no font %d in code page %d: "+
				"change cpi, CodePage, Fonts or cupsPrintQuality, or query the printer for default options", typeface, codePage)
		}
	}
	return nil
}
