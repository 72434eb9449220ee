package ipds_test

import (
	"bytes"
	"testing"

	"github.com/google/go-cmp/cmp"

	"pinfeed/ipds"
)

// Pieces of replies, from the tables of the 4247 and 6400 manuals.
const (
	type4247 = `FF 4247 03 0000
		001E C4C3 FF10 8010 80F2 80F4 80F6 80F8 9005 9007 900D 9015 9017 F001 FF02
		000E D7E3 FF20 1001 4020 5041 1000
		0006 C3C6 FF20
		000C C2C3 FF10 1001 4022 A0C0`
	type6400 = `FF 4234 11 0000
		0016 C4C3 FF10 80F2 80F4 80F6 80F8 9005 9017 F001 FF02
		000C D7E3 FF20 1001 4022 5041
		000C E5C7 FF20 1001 4022 A004
		000C C2C3 FF10 1001 4022 A004
		0008 D6D3 FF10 1505
		0006 D7E2 FF10
		0006 C3C6 FF20`
	features4247 = `0018 0001 0100 0000 3840 4A40 3DE0 0000 0000 4A40 3DE0 3000
		000A 0003 00 00 05A0 05A0
		000F 0004 0B 01 00 0006D000 00000000
		0006 0005 0008
		0006 0006 0B00
		0010 0008 0C 01 06 02 0025 01F4 04 02 000B
		0008 0009 01 2B 56 AB
		0006 000A FF00
		0007 000E 0D 11 18
		002C 0013 28 0001 F0F0F4F2F4F7 E5F0F3 C9C2D4 F0F1 F1F2F3404040404040404040 0000 C1F1250000 00000000`
	features6400 = `000A 0003 00 00 05A0 05A0
		000F 0004 0B 01 00 00080000 00000000
		0007 0009 01 56 AB
		0007 0013 03 0000
		0008 000A 0100 FF00`
)

func TestRepliesOfBothForms(t *testing.T) {
	for text, want := range map[string]struct {
		reply ipds.Reply
		sense ipds.Sense
	}{
		"000A D6FF 00 00 0005 0000":             {reply: ipds.Reply{Stacked: 5, Committed: 5}},
		"0006 D6FF 00 FF":                       {reply: ipds.Reply{Kind: ipds.ReplyNull}},
		"000F D6FF 40 0012 80 0005 0000 08C100": {ipds.Reply{Kind: ipds.ReplyNegative, Stacked: 5, Committed: 5}, ipds.Sense{ID: 0x08C100}},
		"0030 D6FF 00 C0 0009 00080000 00070000 00070000 00060000 01000D00BF02 00000000000000000000000000 00 00000000": {
			ipds.Reply{Kind: ipds.ReplyNegative, Stacked: 6, Committed: 8}, ipds.Sense{ID: 0x010000, Action: ipds.ActionRestart},
		},
		"0022 D6FF 00 80 FFFF 0000 026A0100DE00 0001 0000 0000 D64D 0000 0000 00 01 00000007": {
			ipds.Reply{Kind: ipds.ReplyNegative, Stacked: 65535, Committed: 65535},
			ipds.Sense{ID: 0x026A01, Action: ipds.ActionDataError, Command: ipds.WriteImage, PageID: 7},
		},
	} {
		command, err := ipds.NewReader(bytes.NewReader(unhex(t, text))).Next()
		if err != nil {
			t.Fatal(err)
		}
		reply, err := ipds.ParseReply(command)
		sense, _ := ipds.ParseSense(reply.Data)
		if reply.Data = nil; err != nil || !cmp.Equal(reply, want.reply) || sense != want.sense {
			t.Errorf("%s: got %+v, %+v, %v", text, reply, sense, err)
		}
	}
}

func TestCounterWraps(t *testing.T) {
	if pages := ipds.PageCounter(2).Since(65534); pages != 4 {
		t.Errorf("got %d", pages)
	}
}

func TestTypeAndModel(t *testing.T) {
	serial, err := ipds.ParseTypeAndModel(unhex(t, type4247))
	want := ipds.TypeAndModel{Type: 0x4247, Model: 3, Sets: map[ipds.CommandSet][]ipds.Property{
		ipds.SetDeviceControl: {0x8010, 0x80F2, 0x80F4, 0x80F6, 0x80F8, 0x9005, 0x9007, 0x900D, 0x9015, 0x9017, 0xF001, 0xFF02},
		ipds.SetText:          {0x1001, 0x4020, 0x5041, 0x1000},
		0xC3C6:                nil,
		0xC2C3:                {0x1001, 0x4022, 0xA0C0},
	}}
	if diff := cmp.Diff(want, serial); diff != "" || err != nil {
		t.Error(diff, err)
	}
	matrix, err := ipds.ParseTypeAndModel(unhex(t, type6400))
	if err != nil || len(matrix.Sets) != 7 || matrix.Has(ipds.SetDeviceControl, ipds.PropertySelectSource) || matrix.HasSet(ipds.SetIOImage) {
		t.Errorf("got %+v, %v", matrix, err)
	}
	misprinted, err := ipds.ParseTypeAndModel(unhex(t, type6400+"000A C9D4 FF10 1001 4022 A004"))
	if err == nil || !misprinted.HasSet(ipds.SetIMImage) {
		t.Errorf("got %+v, %v", misprinted, err)
	}
}

func TestCharacteristics(t *testing.T) {
	for text, want := range map[string]ipds.Characteristics{
		features4247: {
			Media:        []ipds.Medium{{Source: 1, Width: 13.2, Length: 11, Available: true, Continuous: true}},
			PelsPerInchX: 144, PelsPerInchY: 144, Storage: 446464,
			Fonts:   []ipds.FontGroup{{CodePages: []uint16{37, 500}, Typefaces: []uint16{11}}},
			Product: ipds.Product{Type: "4247", Model: "V03", Maker: "IBM", Serial: "123", Firmware: "A1"},
		},
		features6400: {PelsPerInchX: 144, PelsPerInchY: 144, Storage: 524288},
	} {
		got, err := ipds.ParseCharacteristics(unhex(t, text))
		if diff := cmp.Diff(want, got); diff != "" || err != nil {
			t.Error(diff, err)
		}
	}
}

func TestResourceList(t *testing.T) {
	request := ipds.ListResources(0)
	request.Flags = ipds.FlagAcknowledge
	if got := request.Append(nil); !bytes.Equal(got, unhex(t, "000D D633 80 F400 FF 0000 03 FF 00")) {
		t.Errorf("the request is % X", got)
	}
	got, ended, err := ipds.ParseResourceList(unhex(t, "FF 06 05 01 01 0002 06 04 01 00 0003 06 01 01 01 7EFF 01"))
	want := []ipds.Resource{{Kind: ipds.ResourceOverlay, ID: 2}, {Kind: ipds.ResourceFont, ID: 0x7EFF}}
	if !cmp.Equal(got, want) || !ended || err != nil {
		t.Errorf("got %v, %v, %v", got, ended, err)
	}
}

// FuzzReplies holds that no reply yields more than it has bytes for.
func FuzzReplies(f *testing.F) {
	for _, seed := range []string{type4247, features4247, "FF 06 05 01 01 0002 01", "80 0005 0000 40E000"} {
		f.Add(unhex(f, seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		reply, _ := ipds.ParseReply(ipds.Command{Code: ipds.AcknowledgeReply, Data: data})
		sense, _ := ipds.ParseSense(data)
		model, _ := ipds.ParseTypeAndModel(data)
		features, _ := ipds.ParseCharacteristics(data)
		resources, _, _ := ipds.ParseResourceList(data)
		if !bytes.HasSuffix(data, reply.Data) || sense.ID > 0xFFFFFF ||
			6*max(len(model.Sets), len(features.Media), len(features.Fonts), len(resources)) > len(data) {
			t.Errorf("got %+v, %+v, %+v, %+v, %+v", reply, sense, model, features, resources)
		}
	})
}
