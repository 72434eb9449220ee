package ipds

import "image"

// ImageFormat is a way of sending pels.
type ImageFormat int

// The image formats. Every printer takes IM images; only page printers take IO images.
const (
	IMImage ImageFormat = iota
	UncompressedIOImage
	G4IOImage
)

// ImageEncoder turns bitmaps into image objects that leave out the blank paper.
// It reuses its memory from call to call.
type ImageEncoder struct {
	Format ImageFormat
	// PelsPerInch must be the printer's own resolution for IM images, which do not state one.
	PelsPerInch int

	pels    pelMatrix
	packed  bitWriter
	g4      g4Encoder
	segment []byte
}

// Append appends images that hold the ink of a bitmap whose first pel lies at
// origin, in pels from the corner of the logical page. Rows are width pels long
// and padded to whole bytes, with the high bit first and 1 for ink.
func (e *ImageEncoder) Append(dst []byte, origin image.Point, width int, rows []byte) []byte {
	if width <= 0 {
		return dst
	}
	e.pels.load(rows, width)
	switch e.Format {
	case IMImage:
		for _, patch := range e.pels.patches(maxIMWidth, imOverhead) {
			dst = e.appendIM(dst, origin, patch)
		}
	case UncompressedIOImage:
		for _, patch := range e.pels.patches(width+wordSize, ioOverhead) {
			dst = e.appendIO(dst, origin, patch)
		}
	case G4IOImage: // G4 spends one bit on a blank row, far less than another image would cost.
		if bounds := e.pels.inkBounds(); !bounds.Empty() {
			dst = e.appendIO(dst, origin, bounds)
		}
	}
	return dst
}

// position converts pels to a Length. Where a pel is no whole number of units,
// rounding up finds the same pel whether the printer truncates or rounds.
func (e *ImageEncoder) position(pels int) Length {
	return Length((pels*int(Inch) + e.PelsPerInch - 1) / e.PelsPerInch)
}

const (
	pageCoordinates = 0xA0

	maxIMWidth = 4000 // the most that every printer accepts
	imOverhead = 41   // the bytes of an IM image besides its pels
)

// appendIM appends Write Image Control, Write Image and End. Rows are not
// padded, so an image never reaches past its ink.
func (e *ImageEncoder) appendIM(dst []byte, origin image.Point, patch image.Rectangle) []byte {
	const uncompressed, oneBitPels, unmagnified = 0, 0, 1
	var buffer [26]byte
	corner := origin.Add(patch.Min)
	control := appendWords(buffer[:0], patch.Dx(), patch.Dy(), patch.Dx(), patch.Dy())
	control = appendWords(append(control, uncompressed, oneBitPels, unmagnified, unmagnified), angle0, angle90)
	control = appendWideLength(append(control, pageCoordinates), e.position(corner.X))
	control = appendWideLength(append(control, 0), e.position(corner.Y))
	dst = Command{Code: WriteImageControl, Data: appendWords(control, int(DefaultColor))}.Append(dst)
	return appendObjectData(dst, WriteImage, e.pack(patch))
}

// pack returns the pels of area as one string of bits.
func (e *ImageEncoder) pack(area image.Rectangle) []byte {
	e.packed.reset()
	for y := area.Min.Y; y < area.Max.Y; y++ {
		e.packed.writeRow(e.pels.row(y), area.Min.X, area.Dx())
	}
	return e.packed.finish()
}

// appendObjectData appends data in as many commands as it needs, and then End.
func appendObjectData(dst []byte, code Code, data []byte) []byte {
	for len(data) > 0 {
		size := min(len(data), MaxDataSize)
		dst = Command{Code: code, Data: data[:size]}.Append(dst)
		data = data[size:]
	}
	return Command{Code: End}.Append(dst)
}
