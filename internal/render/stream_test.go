package render

import (
	"bytes"
	"errors"
	"image"
	"slices"
	"strings"
	"testing"

	"pinfeed/internal/render/spool"
)

func TestPagesComeInTheOrderAskedFor(t *testing.T) {
	for _, c := range []struct {
		model, options string
		order          Order
		want           string
	}{
		{serialModel, "", Order{}, "a|b|c"},
		{serialModel, "", Order{Copies: 2}, "a|a|b|b|c|c"},
		{serialModel, "", Order{Copies: 2, Collate: true}, "a|b|c|a|b|c"},
		{receiptModel, "Cut=Page", Order{Copies: 2, Reverse: true}, "c|c|b|b|a|a"},
		{receiptModel, "Cut=Page", Order{Copies: 2, Collate: true, Reverse: true}, "c|b|a|c|b|a"},
		{laserModel, "Duplex=DuplexNoTumble", Order{Copies: 2}, "a|b|c||a|b|c"},
		{laserModel, "Duplex=DuplexNoTumble", Order{Copies: 2, Reverse: true}, "|c|b|a||c|b|a"},
	} {
		tr := newTrial(t, c.model, c.options)
		tr.Order = c.order
		if got := texts(tr.print(tr.lines("a"), tr.lines("b"), tr.lines("c")).sheets()); strings.TrimSuffix(got, "|") != c.want {
			t.Errorf("%s %+v: printed %q", c.model, c.order, got)
		}
	}
}

func TestReversedPagesComeBackFromDisk(t *testing.T) {
	receipt := noise(336, 50_000)
	want, got := newTrial(t, receiptModel, ""), newTrial(t, receiptModel, "")
	want.print(want.dots(image.Pt(2, 2)), want.picture(receipt), want.dots(image.Pt(1, 1)))
	got.Order.Reverse = true
	got.print(got.dots(image.Pt(1, 1)), got.picture(receipt), got.dots(image.Pt(2, 2)))
	if got.sent.Len() < spool.Memory || !bytes.Equal(got.sent.Bytes(), want.sent.Bytes()) {
		t.Errorf("reversed pages give %d bytes, and the same in order %d", got.sent.Len(), want.sent.Len())
	}
}

func TestAPageIsSentAtOnceAndAFaultyOneNotAtAll(t *testing.T) {
	tr := newTrial(t, serialModel, "")
	tr.Order = Order{Copies: 2, Collate: true}
	if tr.must(tr.Print(tr.lines("whole"))); !slices.Contains(tr.commands(), "End Page") {
		t.Errorf("sent only %q", tr.commands())
	}
	torn, damage := tr.picture(noise(1000, 1000)), errors.New("damage")
	next, rows := torn.Pictures[0].NextRow, 0
	torn.Pictures[0].NextRow = func() ([]byte, error) {
		if rows++; rows > 900 {
			return nil, damage
		}
		return next()
	}
	if err := tr.Print(torn); !errors.Is(err, damage) {
		t.Fatalf("error %v", err)
	}
	if got := texts(tr.print().sheets()); got != "whole|whole" || tr.Pages() != 1 {
		t.Errorf("printed %q of %d pages", got, tr.Pages())
	}
}

func TestHooksSurroundEachWholePage(t *testing.T) {
	tr := newTrial(t, serialModel, "PageStorage=28K")
	tr.Order.Copies = 3
	var events string
	refusal := errors.New("no third page")
	tr.AfterPage = func() { events += ")" }
	tr.BeforePage = func() error {
		if events += "("; len(events) > 4 {
			return refusal
		}
		return nil
	}
	if err := tr.Print(tr.picture(noise(1000, 300))); !errors.Is(err, refusal) || events != "()()(" || len(tr.sheets()) != 4 {
		t.Errorf("error %v after %q and %d forms", err, events, len(tr.sheets()))
	}
}
