package pdf

import (
	"html"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"pinfeed/internal/page"
	"pinfeed/ppd"
)

// mostWords bounds the memory for a page. Words beyond it are left unlisted.
const mostWords = 50_000

// wordLister is pdftotext listing the words of page after page.
type wordLister struct {
	*child
	first, next, last int // pages
}

// Words returns none where the text cannot be listed, since the page may still be drawn.
func (p *drawing) Words() ([]page.Word, error) {
	if p.listed {
		return p.words, nil
	}
	const mostSkipped = 8
	if p.lister == nil || p.number < p.lister.next || p.number > min(p.lister.last, p.lister.next+mostSkipped) {
		// A child works far ahead, so it is given many pages only once the last one's were all wanted.
		const fewestPages, growth = 2, 8
		pages := fewestPages
		if p.lister != nil {
			if p.lister.stop(); p.lister.next == p.number {
				pages = growth * (p.number - p.lister.first)
			}
		}
		last := max(p.number, min(p.number+pages-1, len(p.sizes))) // The pages may not have been counted yet.
		started, err := p.start("pdftotext", append(pageArguments(p.number, last), "-bbox-layout", "-cropbox", "-enc", "UTF-8", filePath, "-")...)
		if err != nil {
			p.lister = nil
			return nil, err
		}
		p.lister = &wordLister{child: started, first: p.number, next: p.number, last: last}
	}
	for ; p.lister.next <= p.number; p.lister.next++ {
		size, lines, err := p.lister.nextPage()
		if err != nil {
			return nil, err
		}
		p.stated, p.words = size, orient(lines)
	}
	p.listed = true
	return p.words, nil
}

// line is the words that poppler found side by side.
type line struct {
	words      []page.Word
	startsFlow bool // it is not below the line before it
}

// nextPage reads markup that has one element to a line, and all of the document's own text escaped.
func (l *wordLister) nextPage() (size page.Size, lines []line, err error) {
	if more, err := l.await(); !more {
		return size, nil, err
	}
	count, startsFlow := 0, true
	for {
		raw, _, err := l.output.ReadLine()
		switch element := strings.TrimSpace(string(raw)); {
		case err != nil || element == "</page>":
			return size, lines, l.ctx.Err()
		case count == mostWords:
		case strings.HasPrefix(element, "<page "):
			if parts := strings.Split(element, `"`); len(parts) > 3 {
				size = page.Size{Width: side(parts[1]), Length: side(parts[3])}
			}
		case strings.HasPrefix(element, "<block "):
			startsFlow = true
		case strings.HasPrefix(element, "<line "):
			lines, startsFlow = append(lines, line{startsFlow: startsFlow}), false
		case strings.HasPrefix(element, "<word ") && len(lines) > 0:
			if word, ok := parseWord(element); ok {
				last := &lines[len(lines)-1]
				last.words, count = append(last.words, word), count+1
			}
		}
	}
}

// parseWord reads <word xMin="1" yMin="2" xMax="3" yMax="4">text</word>.
func parseWord(element string) (page.Word, bool) {
	parts := strings.SplitN(element, `"`, 9)
	if len(parts) < 9 {
		return page.Word{}, false
	}
	var edges [4]ppd.Points
	for i := range edges {
		edge, err := strconv.ParseFloat(parts[2*i+1], 64)
		if err != nil || !(math.Abs(edge) < float64(10*longestSide)) {
			return page.Word{}, false
		}
		edges[i] = ppd.Points(edge)
	}
	text := html.UnescapeString(strings.TrimSuffix(strings.TrimPrefix(parts[8], ">"), "</word>"))
	return page.Word{Text: text, Box: page.Rect{Left: edges[0], Top: edges[1], Right: edges[2], Bottom: edges[3]}}, true
}

// orient gives every word its turn, which poppler does not state. A line of several words
// shows its own; a lone word takes the commonest one that suits its shape.
func orient(lines []line) []page.Word {
	lines = slices.DeleteFunc(lines, func(l line) bool { return len(l.words) == 0 })
	var votes [4]int
	for i, l := range lines {
		if len(l.words) > 1 {
			votes[l.turn()] += 2 * len(l.words)
		} else if !l.startsFlow && i > 0 {
			votes[l.turnBelow(lines[i-1])]++
		}
	}
	level, sideways := page.Upright, page.Anticlockwise
	if votes[page.UpsideDown] > votes[level] {
		level = page.UpsideDown
	}
	if votes[page.Clockwise] > votes[sideways] {
		sideways = page.Clockwise
	}
	var words []page.Word
	for _, l := range lines {
		turn, first := level, l.words[0]
		const clearShape = 4 // so many characters are longer than they are high
		switch {
		case len(l.words) > 1:
			turn = l.turn()
		case utf8.RuneCountInString(first.Text) < clearShape:
			if votes[sideways] > votes[level] {
				turn = sideways
			}
		case first.Box.Length() > first.Box.Width():
			turn = sideways
		}
		for _, word := range l.words {
			word.Turn = turn
			words = append(words, word)
		}
	}
	return words
}

// turn follows the line from its first word to its last.
func (l line) turn() page.Turn {
	first, last := l.words[0].Box, l.words[len(l.words)-1].Box
	return heading(last.Left+last.Right-first.Left-first.Right, last.Top+last.Bottom-first.Top-first.Bottom)
}

// turnBelow uses that a line lies below the one before it, whichever way that is.
func (l line) turnBelow(before line) page.Turn {
	a, b := before.words[0].Box, l.words[0].Box
	if a.Intersect(b).Width() > a.Intersect(b).Length() { // They share more of their width than of their height.
		return heading(b.Top-a.Top, 0)
	}
	return heading(0, a.Left-b.Left)
}

// heading returns the turn of text that runs so far right and down.
func heading(right, down ppd.Points) page.Turn {
	switch level := math.Abs(float64(right)) >= math.Abs(float64(down)); {
	case level && right >= 0:
		return page.Upright
	case level:
		return page.UpsideDown
	case down > 0:
		return page.Clockwise
	default:
		return page.Anticlockwise
	}
}
