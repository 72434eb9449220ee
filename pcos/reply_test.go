package pcos

import (
	"bytes"
	"fmt"
	"testing"
)

var replyCases = []struct{ name, bytes, want string }{
	{"paper out", "\x15\x04", "[NAK to ENQ 4 (paper out)]"},
	{"slip absent", "\x06\x05", "[ACK to ENQ 5 (slip sensor)]"},
	{"reset accepted", "\x06\x0a", "[ACK to ENQ 10 (reset)]"},
	{"buffer empty", "\x06\x09", "[ACK to ENQ 9 (buffer)]"},
	{"marker that looks like ACK", "\x01\x06\x06\x09", "[marker 06 ACK to ENQ 9 (buffer)]"},
	{"state", "\x06\x0f\x2aA@", `[ACK to ENQ 15 (state): "A@"]`},
	{"status and a stray pair", "\x15\x01\x06\x14\x2c@GAK", `[NAK to ENQ 1 (drawer 1) ACK to ENQ 20 (status): "@GAK"]`},
	{"seven bytes of status", "\x06\x14\x2f@GAK((\x06", `[ACK to ENQ 20 (status): "@GAK((\x06"]`},
	{"knife fault", "\x06\x16\x29\xe0", `[ACK to ENQ 22 (errors): "\xe0"]`},
	{"firmware", "\x06\x22\x33PE9100-1.00", `[ACK to ENQ 34: "PE9100-1.00"]`},
	{"refused status", "\x15\x14", "[NAK to ENQ 20 (status)]"},
	{"ID", "\x06\x15\x06MDL:a;", `[ACK to ENQ 21 (ID): "MDL:a;"]`},
	{"empty ID", "\x06\x15\x00", "[ACK to ENQ 21 (ID)]"},
	{"flow control anywhere", "\x11\x06\x13\x14\x11\x2c@G\x13AK\x01\x13A", `[ACK to ENQ 20 (status): "@GAK" marker 41]`},
	{"torn status", "\x06\x14\x2c@\x01A", "[noise marker 41]"},
	{"torn ID", "\x06\x15\x70MFG\x06\x0b", "[noise ACK to ENQ 11 (power cycle)]"},
	{"nonsense", "\xf8\x06\x80\x06\x14\xff", "[noise noise noise]"},
	{"unfinished", "\x06\x14\x2c@", "[]"},
}

func TestReplyParser(t *testing.T) {
	for _, tc := range replyCases {
		var parser ReplyParser
		if got := fmt.Sprint(parser.Parse([]byte(tc.bytes))); got != tc.want {
			t.Errorf("%s: got %s, want %s", tc.name, got, tc.want)
		}
	}
}

func TestInquiryBytes(t *testing.T) {
	for q, want := range map[Inquiry]string{
		AskPaperPresent: "\x05\x04", AskNoSlip: "\x05\x05", AskReset: "\x05\x0a", AskBufferEmpty: "\x05\x09",
		AskState: "\x05\x0f", AskStatus: "\x05\x14", AskID: "\x05\x15",
	} {
		if got := q.Append(nil); string(got) != want {
			t.Errorf("%v is % X", q, got)
		}
	}
}

func TestStatusFromReplies(t *testing.T) {
	const status = "\x06\x14\x2c"
	for replies, want := range map[string]Status{
		status + "\x40\x47\x41\x4b":                          {ClampClosed: true, BufferEmpty: true, HasForms: true, HasCutter: true},
		status + "\x50\x42\x41\x41":                          {PaperLow: true},
		status + "\x54\x40\x61\x41":                          {PaperOut: true, CoverOpen: true, Blocked: true},
		status + "\x43\x5a\x41\x41":                          {Drawer1Open: true, Drawer2Open: true, PowerCycled: true, Error: true},
		status + "\x68\x62\x4c\x41":                          {FormAtFront: true, FormAtTop: true, FormBusy: true, FormSelected: true, WaitingForForm: true},
		"\x06\x14\x2f\x40\x43\x45\x59((\x08\x06\x16\x29\xe0": {ClampClosed: true, Error: true, KnifeFault: true, Frozen: true, HasCutter: true},
		"\x06\x14\x29\x7f":                                   {},
		"\x06\x0f\x2a\x55\x40":                               {ClampClosed: true, PaperOut: true, Error: true},
		"\x06\x0f\x2a\x40\x44":                               {WaitingForForm: true, FormBusy: true},
		"\x15\x03\x15\x08\x15\x06":                           {PaperLow: true, CoverOpen: true, FormAtTop: true},
		"\x15\x04\x06\x04\x01\x04":                           {},
		"\x06\x0b\x06\x09\x06\x05":                           {PowerCycled: true, BufferEmpty: true},
	} {
		var got Status
		for _, reply := range new(ReplyParser).Parse([]byte(replies)) {
			got.Update(reply)
		}
		if got != want {
			t.Errorf("% X:\n got %+v\nwant %+v", replies, got, want)
		}
	}
}

func FuzzReplyParser(f *testing.F) {
	for _, tc := range replyCases {
		f.Add([]byte(tc.bytes))
	}
	f.Fuzz(func(t *testing.T, stream []byte) {
		var whole, bytewise ReplyParser
		var pieces []Reply
		for i := range stream {
			pieces = append(pieces, bytewise.Parse(stream[i:i+1])...)
			if len(bytewise.held) > 258 {
				t.Fatalf("holds %d bytes", len(bytewise.held))
			}
		}
		if got, want := fmt.Sprint(pieces), fmt.Sprint(whole.Parse(stream)); got != want {
			t.Fatalf("by bytes %s, at once %s", got, want)
		}
		var status Status
		for _, reply := range pieces {
			status.Update(reply)
		}
		// Whatever came before, repeated markers get through.
		after := whole.Parse(bytes.Repeat([]byte("\x01A"), longestStatus))
		if last := after[len(after)-1]; last.Lead != SOH || last.Marker != 'A' {
			t.Fatalf("lost its place: %v", after)
		}
	})
}
