package ipdsflow

import (
	"slices"
	"testing"

	"pinfeed/internal/deliver"
	"pinfeed/ipds"
)

func given(commands ...ipds.Command) (s settings) {
	for _, command := range commands {
		s.note(command, false)
	}
	return s
}

func TestWindowSuitsThePrinter(t *testing.T) {
	for _, c := range []struct {
		window    window
		mechanism mechanism
		want      int
	}{
		{window{chosen: 7, inPath: 30}, continuousLaser, 7},
		{window{inPath: 1}, impact, 4},
		{window{}, cutSheetLaser, 24},
		{window{inPath: 1}, cutSheetLaser, 5},
		{window{inPath: 7}, cutSheetLaser, 16},
		{window{inPath: 24}, cutSheetLaser, 24},
		{window{inPath: 24}, continuousLaser, 50},
		{window{inPath: 200}, continuousLaser, 256},
	} {
		if got := c.window.size(c.mechanism); got != c.want {
			t.Errorf("%+v on mechanism %d: %d pages, want %d", c.window, c.mechanism, got, c.want)
		}
	}
}

func TestWindowAdmits(t *testing.T) {
	body := new(deliver.Spool).NewBuffer()
	if _, err := body.Write(make([]byte, 1000)); err != nil {
		t.Fatal(err)
	}
	resized := page{within: given(ipds.MediaSize{Width: 100, Length: 100}.Command())}
	for name, c := range map[string]struct {
		window    window
		mechanism mechanism
		sent      []side
		next      page
		want      bool
	}{
		"room":                           {sent: make([]side, 3), want: true},
		"full":                           {sent: make([]side, 4)},
		"room for only half a sheet":     {sent: make([]side, 3), next: page{side: front}},
		"a sheet in a window of one":     {window: window{chosen: 1}, next: page{side: front}, want: true},
		"and its back":                   {window: window{chosen: 1, singleUpTo: 9}, sent: []side{front}, next: page{side: back}, want: true},
		"unless that is refused":         {sent: []side{front}, next: page{side: back, refusal: &refusal{}}},
		"behind a back that went alone":  {sent: []side{back}},
		"a page that must go alone":      {sent: make([]side, 1), next: page{alone: true}},
		"within storage":                 {window: window{storage: 2000}, sent: make([]side, 1), want: true},
		"beyond storage":                 {window: window{storage: 1999}, sent: make([]side, 1)},
		"another length of form":         {sent: make([]side, 1), next: resized},
		"another size of sheet":          {mechanism: cutSheetLaser, sent: make([]side, 1), next: resized, want: true},
		"another size that is announced": {window: window{announcesMedia: true}, mechanism: cutSheetLaser, sent: make([]side, 1), next: resized},
	} {
		var sent []*page
		for _, s := range c.sent {
			sent = append(sent, &page{side: s, body: body})
		}
		c.next.Number, c.next.body = 5, body
		if got := c.window.admits(&c.next, sent, c.mechanism); got != c.want {
			t.Errorf("%s: admitted %t", name, got)
		}
	}
}

func TestPagesThatFailTwiceTogetherGoSingly(t *testing.T) {
	var w window
	var got []deliver.PageNumber
	for _, failed := range [][2]deliver.PageNumber{{1, 5}, {2, 6}, {2, 6}, {2, 3}, {7, 11}} {
		w.setback(failed[0], failed[1])
		got = append(got, w.singleUpTo)
	}
	if want := []deliver.PageNumber{0, 0, 6, 6, 6}; !slices.Equal(got, want) {
		t.Errorf("pages go singly up to %v, want %v", got, want)
	}
}
