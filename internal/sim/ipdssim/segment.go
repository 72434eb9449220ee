package ipdssim

import "image"

// The fields of an IOCA image segment.
const (
	beginSegment = 0x70
	beginContent = 0x91
	imageSize    = 0x94
	encoding     = 0x95
	bitsPerPoint = 0x96
	imageData    = 0xFE92
	endContent   = 0x93
	endSegment   = 0x71
)

// segmentSyntax is the order of the fields, and the length of each.
var segmentSyntax = []struct {
	code, size int
	optional   bool
	rules      []rule
}{
	{code: beginSegment},
	{code: beginContent, size: 1, rules: []rule{{"the object type", 0, 1, 0x050004, oneOf(0xFF)}}},
	{code: imageSize, size: 9, rules: []rule{
		{"the unit base", 0, 1, 0x059410, zero},
		{"the width", 5, 2, 0x059411, extent},
		{"the height", 7, 2, 0x059411, extent},
	}},
	{code: encoding, size: 2, optional: true, rules: []rule{{"the recording", 1, 1, 0x059510, oneOf(0x01)}}},
	{code: bitsPerPoint, size: 1, optional: true, rules: []rule{{"the bits in a point", 0, 1, 0x059610, oneOf(1)}}},
	{code: imageData},
	{code: endContent},
	{code: endSegment},
}

// imageContent is what a segment holds.
type imageContent struct {
	size        image.Point
	compression byte
	data        []byte
}

func parseSegment(data fields) (imageContent, *exception) {
	content := imageContent{compression: uncompressed}
	for _, want := range segmentSyntax {
		code, body, rest, bad := cutSegmentField(data)
		switch {
		case bad != nil:
			return content, bad
		case code != want.code && want.optional:
			continue
		case code != want.code:
			return content, fail(0x05000F|exceptionID(want.code&0xFF)<<8, "field %02X stands where %02X belongs", code, want.code)
		case code != imageData && len(body) != want.size:
			return content, fail(0x050003, "field %02X is %d bytes long", code, len(body))
		}
		if bad := body.check(want.rules...); bad != nil {
			return content, bad
		}
		switch code {
		case imageSize:
			content.size = image.Pt(body.u16(5), body.u16(7))
		case encoding:
			content.compression = body[0]
		case imageData:
			content.data, rest = joinImageData(data)
		}
		data = rest
	}
	if len(data) > 0 {
		return content, fail(0x05710F, "%d bytes follow the end of the segment", len(data))
	}
	return content, nil
}

// joinImageData gathers a run of image data fields.
func joinImageData(data fields) (joined []byte, rest fields) {
	for {
		code, body, rest, bad := cutSegmentField(data)
		if bad != nil || code != imageData {
			return joined, data
		}
		joined, data = append(joined, body...), rest
	}
}

func cutSegmentField(data fields) (code int, body, rest fields, bad *exception) {
	var start, size int
	switch {
	case len(data) >= 4 && data[0] == imageData>>8:
		code, start, size = data.u16(0), 4, data.u16(2)
	case len(data) >= 2:
		code, start, size = int(data[0]), 2, int(data[1])
	}
	if start == 0 || len(data) < start+size || code == imageData && size == 0 {
		return 0, nil, nil, fail(0x050003, "the image segment is cut short")
	}
	return code, data[start : start+size], data[start+size:], nil
}
