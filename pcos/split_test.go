package pcos

import (
	"bytes"
	"encoding/hex"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
)

// splitCases begins with worked examples from the guides. A bar stands between two pieces.
var splitCases = []struct {
	name, pieces string
	ops          []Op
}{
	{"double width", "0E|446F75626C652057696465|0D|0A", []Op{OpWideOn, OpText, OpReturn, OpLineFeed}},
	{"centred footer", "1B6101|5448414E4B|0D|0A|1B6100", []Op{OpJustify, OpText, OpReturn, OpLineFeed, OpJustify}},
	{
		"box characters", "1B5501|1B3A|1B3322|C9CDCDBB|1B5500|1B30|0F",
		[]Op{OpUnidirectional, OpPitch12, OpSpacing, OpText, OpUnidirectional, OpSpacingEighth, OpPitch17},
	},
	{"euro", "1B5B43D5", []Op{OpEuro}},
	{"raster mode", "1B2A0A0000", []Op{OpGraphicsMode}},
	{"rows", "1B6801050134978F09|1B680105FE03D50B51|1B680101FF", []Op{OpRow, OpRow, OpRow}},
	{"inquiries", "0504|0505|050A|0509", []Op{OpInquire, OpInquire, OpInquire, OpInquire}},

	{"commands inside graphics", "1B4C0400050A1B76|0D|1B4A18", []Op{OpGraphics120, OpReturn, OpFeed}},
	{"longest graphics", "1B2A00FFFF" + strings.Repeat("00", 0xFFFF) + "|0D", []Op{OpGraphicsMode, OpReturn}},
	{"form lengths", "1B4342|1B43000B", []Op{OpFormLength, OpFormLength}},
	{"stops", "1B44091100|1B4200", []Op{OpTabStops, OpVerticalStops}},
	{"style and code page", "1B5B40040001000202|1B5B540352|1B2547", []Op{OpStyle, OpCodePage, OpItalicOn}},
	{"slip", "1B195300|1B69|41|1B6B", []Op{OpSetting, OpSelectSlip, OpText, OpEject}},
	{"later settings", "1B19715704|1B703301|1B7018", []Op{OpSetting, OpPaperSensor, OpPaperSensor}},
	{
		"bar codes", "1B6203303103|1B6202884103|1B620203414243|1B621A4100|1B621901000D",
		[]Op{OpBarCode, OpBarCode, OpBarCode, OpBarCode, OpBarCode},
	},
	{"thermal bar codes", "1B62014142430D|1B6209040041420343|1B620102410D", []Op{OpBarCode, OpBarCode, OpBarCode}},
	{"plain raster", "1B2E00020100FFFF", []Op{OpRaster}},
	{"IPCL is text", "26254431", []Op{OpText}},
	{"unknown", "02|1B00|1B5B00|41", []Op{OpUnknown, OpUnknown, OpUnknown, OpText}},
	{"endless list", "1B44|" + strings.Repeat("41", maxList), []Op{OpUnknown, OpText}},
	{"torn graphics", "0D|1B4C0300FF", []Op{OpReturn, OpIncomplete}},
	{"torn escape", "41|1B", []Op{OpText, OpIncomplete}},
}

func splitCaseBytes(tb testing.TB, pieces string) (each [][]byte) {
	tb.Helper()
	for piece := range strings.SplitSeq(pieces, "|") {
		b, err := hex.DecodeString(piece)
		if err != nil {
			tb.Fatal(err)
		}
		each = append(each, b)
	}
	return each
}

func TestSplitFindsEveryBoundary(t *testing.T) {
	for _, tc := range splitCases {
		t.Run(tc.name, func(t *testing.T) {
			pieces := splitCaseBytes(t, tc.pieces)
			rest := slices.Concat(pieces...)
			for i, want := range pieces {
				got := Split(rest)
				if got.Op != tc.ops[i] || !bytes.Equal(got.Bytes, want) {
					t.Fatalf("piece %d is %v, % .20X; want %v, % .20X", i, got.Op, got.Bytes, tc.ops[i], want)
				}
				rest = rest[len(want):]
			}
		})
	}
}

func TestSplitTellsParametersFromData(t *testing.T) {
	got := Split([]byte("\x1bK\x02\x00abc"))
	if string(got.Params) != "\x02\x00" || string(got.Data) != "ab" {
		t.Errorf("parameters % X, data % X", got.Params, got.Data)
	}
}

func TestEveryOpSplitsAsItself(t *testing.T) {
	for op := range syntaxes {
		if got := Split(op.Append(nil, 0, 0, 0, 0, byte(ETX))).Op; got != op {
			t.Errorf("%v splits as %v", op, got)
		}
	}
}

func TestScannerReportsReadErrors(t *testing.T) {
	s := NewScanner(iotest.ErrReader(io.ErrClosedPipe))
	if s.Scan() || !errors.Is(s.Err(), io.ErrClosedPipe) {
		t.Errorf("got %v", s.Err())
	}
}

func FuzzScanner(f *testing.F) {
	for _, tc := range splitCases {
		f.Add(slices.Concat(splitCaseBytes(f, tc.pieces)...))
	}
	f.Fuzz(func(t *testing.T, stream []byte) {
		var seen []byte
		s := NewScanner(iotest.OneByteReader(bytes.NewReader(stream)))
		for s.Scan() {
			got := s.Command()
			if got.Offset != int64(len(seen)) {
				t.Fatalf("offset %d after %d bytes", got.Offset, len(seen))
			}
			// A command must not depend on how much of the stream has arrived.
			whole := Split(stream[got.Offset:])
			if whole.Op != got.Op || got.Op != OpText && len(whole.Bytes) != len(got.Bytes) {
				t.Fatalf("at %d: % X by bytes, % X at once", got.Offset, got.Bytes, whole.Bytes)
			}
			if got.Op < OpText && !bytes.Equal(got.Op.Append(nil, slices.Concat(got.Params, got.Data)...), got.Bytes) {
				t.Fatalf("the parts of % X do not add up", got.Bytes)
			}
			seen = append(seen, got.Bytes...)
		}
		if s.Err() != nil || !bytes.Equal(seen, stream) {
			t.Fatalf("scanned %d of %d bytes: %v", len(seen), len(stream), s.Err())
		}
	})
}
