package ipds

import (
	"image"
	"math"
	"slices"
)

// The fields of Write Image Control 2, each with its length.
const (
	areaPositionSize, areaPositionID     = 11, 0xAC6B
	dataDescriptorSize, dataDescriptorID = 15, 0xA6FB
)

// The fixed parts of an image segment of IOCA function set 10.
const (
	beginImage       = "\x70\x00\x91\x01\xFF" // Begin Segment, Begin Image Content
	imageSize        = "\x94\x09"
	imageEncoding    = "\x95\x02"
	oneBitPoints     = "\x96\x01\x01"
	imageData        = "\xFE\x92"
	endImage         = "\x93\x00\x71\x00" // End Image Content, End Segment
	noCompression    = 0x03
	g4Compression    = 0x82
	paddedRecording  = 0x01 // RIDIC: each row fills whole bytes
	ioOverhead       = 72   // the bytes of an IO image besides its pels
	maxImageDataSize = math.MaxUint16
)

// appendIO appends Write Image Control 2, Write Image 2 and End.
func (e *ImageEncoder) appendIO(dst []byte, origin image.Point, patch image.Rectangle) []byte {
	// The stated width includes the padding if the bitmap has room, so that no
	// printer can doubt how long a row is.
	paddedWidth := (patch.Dx() + 7) &^ 7
	patch.Min.X = max(0, min(patch.Min.X, e.pels.width-paddedWidth))
	patch.Max.X = patch.Min.X + paddedWidth
	geometry := appendWords([]byte{tenInchBase}, 10*e.PelsPerInch, 10*e.PelsPerInch, min(paddedWidth, e.pels.width), patch.Dy())

	corner := origin.Add(patch.Min)
	control := appendWords(nil, areaPositionSize, areaPositionID, e.position(corner.X), e.position(corner.Y), angle0)
	control = appendWords(append(control, pageCoordinates), dataDescriptorSize, dataDescriptorID, 0)
	dst = Command{Code: WriteImageControl2, Data: append(control, geometry...)}.Append(dst)

	compression, data := e.compress(patch)
	segment := append(append(e.segment[:0], beginImage+imageSize...), geometry...)
	segment = append(append(segment, imageEncoding...), compression, paddedRecording)
	segment = append(segment, oneBitPoints...)
	for part := range slices.Chunk(data, maxImageDataSize) {
		segment = append(appendWords(append(segment, imageData...), len(part)), part...)
	}
	segment = append(segment, endImage...)
	e.segment = segment
	return appendObjectData(dst, WriteImage2, segment)
}

// compress leaves a fine halftone uncompressed, since G4 would make it several times larger.
func (e *ImageEncoder) compress(area image.Rectangle) (compression byte, data []byte) {
	if e.Format == G4IOImage {
		const tolerance = 1024
		if data, ok := e.g4.encode(&e.pels, area, area.Dx()/8*area.Dy()+tolerance); ok {
			return g4Compression, data
		}
	}
	return noCompression, e.pack(area)
}
