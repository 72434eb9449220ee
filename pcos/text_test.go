package pcos

import "testing"

func TestAppendLine(t *testing.T) {
	plain := func(codes string) (line []Character) {
		for _, code := range []byte(codes) {
			line = append(line, Character{Code: code})
		}
		return line
	}
	for _, c := range []struct {
		name    string
		quality byte
		indent  int
		line    []Character
		want    string
	}{
		{"IPCL is broken up", 1, 0, plain("&%D1"), "&\x1b^%D1\r"},
		{"controls are only glyphs", 1, 0, plain("\x05\x07"), "?\x1b^\x07\r"},
		{"an indent is never ENQ", 1, 5, plain("a"), "\x1bL\x01\x00\x00\x1bL\x04\x00\x00\x00\x00\x00a\r"},
		{"styles end with the line", 1, 0, []Character{{'a', true, false}, {'b', true, true}}, "\x1bGa\x1b-\x01b\x1bH\x1b-\x00\r"},
		{"draft cannot underline", 0, 0, []Character{{'a', false, true}}, "\x1bI\x01\x1b-\x01a\x1b-\x00\x1bI\x00\r"},
		{"a full line may feed by itself", 1, 0, plain("abcdef"), "\x1b3\x01abcdef\r\x1b3\x1b"},
	} {
		mode := TextMode{Columns: 6, Quality: c.quality, Spacing: 27}
		if got := string(mode.AppendLine(nil, c.indent, c.line)); got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}
