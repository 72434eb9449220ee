package cups

import (
	"slices"
	"strings"

	"pinfeed/internal/ticket"
	"pinfeed/ppd"
)

const maxPPDSize = 4 << 20

// PPD is a queue's own copy of a PPD, which holds its defaults.
type PPD struct {
	Entries []PPDEntry
}

// PPDEntry is one statement: *Keyword Choice/Label: Value.
type PPDEntry struct {
	Keyword, Choice, Label, Value string
}

// ParsePPD reads the statements of a PPD and passes over everything else.
func ParsePPD(text string) PPD {
	var parsed PPD
	for text != "" {
		line, rest := cutLine(text)
		head, value, found := strings.Cut(line, ":")
		if !found || !strings.HasPrefix(head, "*") || strings.HasPrefix(head, "*%") {
			text = rest
			continue
		}
		value = strings.TrimLeft(value, " \t")
		if strings.HasPrefix(value, `"`) { // A quoted value may span lines.
			value, rest, _ = strings.Cut(text[len(line)-len(value)+1:], `"`)
			_, rest = cutLine(rest)
		} else {
			value = strings.TrimSpace(value)
		}
		head, label, _ := strings.Cut(head[1:], "/")
		if words := strings.Fields(head); len(words) > 0 {
			parsed.Entries = append(parsed.Entries, PPDEntry{words[0], strings.Join(words[1:], " "), label, value})
		}
		text = rest
	}
	return parsed
}

func cutLine(text string) (line, rest string) {
	if end := strings.IndexAny(text, "\r\n"); end >= 0 {
		return text[:end], text[end+1:]
	}
	return text, ""
}

// Find returns the statement with this keyword and choice, in any letter case.
func (p PPD) Find(keyword, choice string) (PPDEntry, bool) {
	for _, entry := range p.Entries {
		if strings.EqualFold(entry.Keyword, keyword) && strings.EqualFold(entry.Choice, choice) {
			return entry, true
		}
	}
	return PPDEntry{}, false
}

// Value returns the value of a keyword that has no choices, or "".
func (p PPD) Value(keyword string) string {
	entry, _ := p.Find(keyword, "")
	return entry.Value
}

// Default returns the queue's default for an option, or "".
func (p PPD) Default(option string) string { return p.Value("Default" + option) }

// Request returns a job on a queue with this PPD, as the packages beneath the programs take it.
func (p PPD) Request(options Options, copies int) ticket.Request {
	defaults := map[string]string{}
	for _, entry := range slices.Backward(p.Entries) { // The first of two counts.
		if option, found := strings.CutPrefix(strings.ToLower(entry.Keyword), "default"); found && entry.Choice == "" {
			defaults[option] = entry.Value
		}
	}
	return ticket.Request{
		Model: p.Value(ppd.ModelKeyword), Options: options, Queue: defaults, Copies: copies,
		FirstRelease: p.Value("FileVersion") == "1.0",
	}
}
