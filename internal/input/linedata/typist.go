package linedata

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"pinfeed/internal/charset"
	"pinfeed/internal/input/grid"
	"pinfeed/internal/ticket"
	"pinfeed/ppd"
)

// channels holds the rows at which each channel stands, from channel 1 and row 0.
type channels [len(asaSkips)][]int

// parseChannels reads a list such as "2:10,12:60". Channel 1 stands on line 1 unless it is listed.
func parseChannels(list string) (c channels, err error) {
	if list != "" && !strings.EqualFold(list, ppd.None) {
		for entry := range strings.SplitSeq(list, ",") {
			left, right, _ := strings.Cut(entry, ":")
			channel, _ := strconv.Atoi(strings.TrimSpace(left))
			line, _ := strconv.Atoi(strings.TrimSpace(right))
			if channel < 1 || channel > len(c) || line < 1 || line > 999 {
				return c, fmt.Errorf("the option Channels=%s cannot be printed: give channels from 1 to 12 with their lines, as in Channels=2:10,12:60", list)
			}
			c[channel-1] = append(c[channel-1], line-1)
			slices.Sort(c[channel-1])
		}
	}
	if c[0] == nil {
		c[0] = []int{0}
	}
	return c, nil
}

// typist types lines that begin with an ASA control.
type typist struct {
	source   *charset.Decoder
	carriage *grid.Carriage
	channels channels
	onPaper  bool // ASA starts above line 1, so that a first space lands on it

	strangers ticket.RuneSet // first characters that are no control
	unset     []int          // channels that the file skips to and the job does not place
}

func (t *typist) typeAll() error {
	const nextLine, byteOrderMark = '\u0085', '\ufeff'
	for starts := true; t.carriage.Err() == nil; {
		r, _, err := t.source.ReadRune()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return err
		}
		switch {
		case r == '\n', r == nextLine, r == '\r' && t.source.ReturnEndsLine():
			if starts {
				t.space(1)
			}
			starts = true
		case r == '\r':
			t.carriage.Overprint()
		case r == byteOrderMark, r == endOfFile:
		case starts:
			if err := t.move(r); err != nil {
				return err
			}
			starts = false
		case r == '\f':
			t.carriage.EndPage()
		default:
			t.carriage.Type(r)
		}
	}
	return nil
}

func (t *typist) move(control rune) error {
	if lines := strings.IndexRune(asaSpacings, control); lines >= 0 {
		t.space(lines)
		return nil
	}
	channel := strings.IndexRune(asaSkips, control)
	switch {
	case control == '\f':
		return t.skip(0)
	case channel < 0:
		t.strangers.Add(control)
	case t.channels[channel] != nil:
		return t.skip(channel)
	case !slices.Contains(t.unset, channel):
		t.unset = append(t.unset, channel)
	}
	t.space(1)
	return nil
}

// space goes no further than the first line of the next page.
func (t *typist) space(lines int) {
	t.carriage.Overprint()
	if !t.onPaper {
		t.onPaper, lines = true, lines-1
	}
	for range lines {
		if t.carriage.EndLine(); t.carriage.Row() == t.carriage.Rows() {
			break
		}
	}
}

// skip goes to the next line at which a channel stands.
func (t *typist) skip(channel int) error {
	c, rows := t.carriage, t.channels[channel]
	if last := rows[len(rows)-1]; last >= c.Rows() {
		return fmt.Errorf("channel %d is set to line %d, but the form has %d lines: correct Channels, PageSize or lpi",
			channel+1, last+1, c.Rows())
	}
	c.Overprint()
	next := slices.IndexFunc(rows, func(row int) bool { return row > c.Row()%c.Rows() })
	if next >= 0 && t.onPaper {
		c.EndLine()
	} else {
		next = 0
		c.StartPage()
	}
	for t.onPaper = true; c.Row() < rows[next]; {
		c.EndLine()
	}
	return nil
}

func (t *typist) report(log ticket.Log) {
	if names := t.strangers.String(); names != "" {
		log.Warnf("Some records begin with a character that is no ASA control, which was left out; "+
			"print ordinary text with CarriageControl=None. The characters are %s", names)
	}
	if len(t.unset) > 0 {
		slices.Sort(t.unset)
		var names []string
		for _, channel := range t.unset {
			names = append(names, strconv.Itoa(channel+1))
		}
		log.Warnf("The file skips to channel %s, for which no line is set, so the paper moved one line: set it as in Channels=%s:20",
			strings.Join(names, ", "), names[0])
	}
}
