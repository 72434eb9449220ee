package legibility

import "testing"

func TestMatchCountsExactWordsInOrder(t *testing.T) {
	for read, want := range map[string]int{
		"Keep this\nreceipt safe.":    4,
		"Keep | this receipt ~ safe.": 4,
		"keep this receipt safe":      2,
		"Keepthis receipt safe.":      2,
		"safe. receipt this Keep":     1,
		"":                            0,
	} {
		if got := Match("Keep this receipt safe.", read); got != (Score{want, 4}) {
			t.Errorf("%q scores %v, want %d of 4", read, got, want)
		}
	}
}
