package ipds

import (
	"fmt"
	"strings"
	"testing"
)

func TestSetUpCommands(t *testing.T) {
	label := LogicalPage{X: 720, Y: 0x010203, Width: 13680, Length: 7920, TextColor: 0xFFFF}
	for _, c := range []struct {
		command Command
		want    string
	}{
		// From the worked example of the 4247's manual.
		{(ReportAllErrors | NoAlternateAction | PrintFaultyPage).Command(), "000A D633 00 F600 C1 01 01"},
		{label.Descriptor(), "0030 D6CF 00 00 00 3840 3840 00 003570 00 001EF0 00 00 0000 00000000 0000 0000 2D00 0000 0000 0000 0000 0000 FFFF FF FFFF"},
		{SelectInputMediaSource.Command(0), "0008 D68F 00 1500 00"},
		{PageID(0).Begin(), "0009 D6AF 00 00000000"},
		{Command{Code: End}, "0005 D65D 00"},
		{Command{Code: EndPage}, "0005 D6BF 00"},
		// From the tables of each command's fields.
		{label.Position(), "000F D66D 00 00 0002D0 00 010203 0000"},
		{MediaSize{Width: 12240, Length: 5280}.Command(), "000E D68F 00 1700 00 3840 2FD0 14A0"},
		{Simplex.Command(), "0009 D69F 00 04 01 C100"},
		{DuplexLongEdge.Command(), "000D D69F 00 04 01 C101 04 01 C101"},
		{DuplexShortEdge.Command(), "000D D69F 00 04 01 C102 04 01 C102"},
	} {
		if got := fmt.Sprintf("%X", c.command.Append(nil)); got != strings.ReplaceAll(c.want, " ", "") {
			t.Errorf("%v: got %s, want %s", c.command, got, c.want)
		}
	}
}
