package halftone

import (
	"strings"
	"testing"
)

func TestOnlyLevelStrokesOfTwoRowsAreThinned(t *testing.T) {
	const marks = ".+#"
	tones := map[byte]byte{'.': 0, '+': 128, '#': 255}
	for drawn, want := range map[string]string{
		"### ###":         "... ###",
		"... ##. ##. ...": "... ... ##. ...",
		"###":             "###",
		"### ### ###":     "### ### ###",
		".#. .#.":         ".#. .#.",
		"+++ ### ### +++": "+++ ### ### +++",
	} {
		rows, y := strings.Fields(drawn), -1
		next := thinStrokes(func() ([]byte, error) {
			y++
			return []byte{tones[rows[y][0]], tones[rows[y][1]], tones[rows[y][2]]}, nil
		}, 3, len(rows))
		var got []string
		for range rows {
			row, err := next()
			if err != nil {
				t.Fatal(err)
			}
			got = append(got, string([]byte{marks[row[0]/127], marks[row[1]/127], marks[row[2]/127]}))
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%q became %q, want %q", drawn, got, want)
		}
	}
}
