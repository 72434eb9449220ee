package escp

import (
	"bytes"
	"fmt"
)

const escape = 0x1B

// command is what is known of one control code or escape sequence.
type command struct {
	size  measure
	valid func(params []byte) bool // nil if any parameters will do
	run   func(p *printer, params []byte)
	what  string // names a command that is skipped, which has no run
}

// commands holds a language's commands by the bytes that begin them.
type commands map[string]command

// A measure finds the size of a command's parameters from the bytes that follow its name.
// While those are too few to tell, it returns more than it was given.
type measure func(rest []byte) int

// kind says what a piece of a file is.
type kind uint8

const (
	text kind = iota
	known
	unknown  // a control or a sequence that the language lacks, or one with impossible parameters
	cutShort // a command whose end is missing
)

// piece is a command or a run of text. Its slices point into the file.
type piece struct {
	kind kind
	command
	name, params []byte // text is all params
}

func (p piece) length() int { return len(p.name) + len(p.params) }

// split returns the first piece of data, which must not be empty.
func (c commands) split(data []byte) piece {
	end := 0
	for end < len(data) && data[end] >= ' ' {
		end++
	}
	if end > 0 {
		return piece{kind: text, params: data[:end]}
	}
	end = 1
	if data[0] == escape {
		end = 2
	}
	// Each of a family of sequences has a third byte and then its own length, so all can be skipped.
	found, has := c[string(data[:min(end, len(data))])]
	if has && found.size == nil {
		end++
		if found, has = c[string(data[:min(end, len(data))])]; !has && isLetter(at(data, 2)) {
			found, has = command{size: counted, what: "unknown"}, true
		}
	}
	if end > len(data) {
		return piece{kind: cutShort, name: data}
	}
	if !has {
		return piece{kind: unknown, name: data[:end]}
	}
	size := found.size(data[end:])
	if size > len(data)-end {
		return piece{kind: cutShort, name: data[:end], params: data[end:]}
	}
	p := piece{known, found, data[:end], data[end : end+size]}
	if found.valid != nil && !found.valid(p.params) {
		p.kind = unknown
	}
	return p
}

func isLetter(b int) bool { return b >= '@' && b <= 'z' }

// spell writes a command's name as the manuals do.
func spell(name []byte) string {
	var spelled []byte
	for _, b := range name {
		switch {
		case b == escape:
			spelled = append(spelled, " ESC"...)
		case b > ' ' && b < 0x7F:
			spelled = append(spelled, ' ', b)
		default:
			spelled = fmt.Appendf(spelled, " 0x%02X", b)
		}
	}
	return string(spelled[1:])
}

// at reads a byte that is not there as zero.
func at(data []byte, i int) int {
	if i < len(data) {
		return int(data[i])
	}
	return 0
}

// word reads two bytes, the low one first.
func word(data []byte, i int) int { return at(data, i) | at(data, i+1)<<8 }

func fixed(size int) measure { return func([]byte) int { return size } }

// counted is for a count of two bytes, and as many bytes more.
func counted(rest []byte) int { return 2 + word(rest, 0) }

// stops is for a list of tab stops, which ends at zero or where it no longer rises.
func stops(skip int) measure {
	return func(rest []byte) int {
		for i := skip; i < len(rest); i++ {
			if rest[i] == 0 || i > skip && rest[i] < rest[i-1] {
				return i + 1
			}
		}
		return len(rest) + 1
	}
}

// formLength is for ESC C, which takes lines, or zero and then inches.
func formLength(rest []byte) int {
	if at(rest, 0) == 0 {
		return 2
	}
	return 1
}

func bitImage(rest []byte) int {
	return 3 + max(1, imageModes[byte(at(rest, 0))].pins/8)*word(rest, 1)
}

func ninePinImage(rest []byte) int { return 3 + 2*word(rest, 1) }

// raster is for ESC . of ESC/P 2, whose rows may be in runs.
func raster(rest []byte) int {
	const header, runLengths = 6, 1
	size := at(rest, 3) * ((word(rest, 4) + 7) / 8)
	if at(rest, 0) != runLengths {
		return header + size
	}
	end := header
	for size > 0 && end <= len(rest) {
		if count := at(rest, end); count < 0x80 {
			size, end = size-count-1, end+count+2
		} else {
			size, end = size-(257-count), end+2
		}
	}
	return end
}

// userCharacters is for ESC &. On 24 pins each character has its width between two
// spaces, and three bytes a column. On 9 pins it has twelve bytes.
func userCharacters(rest []byte) int {
	const header, widestCell = 3, 42
	count := max(0, at(rest, 2)-at(rest, 1)+1)
	end := header
	for range count {
		width := at(rest, end+1)
		if width == 0 || at(rest, end)+width+at(rest, end+2) > widestCell {
			if end+3 > len(rest) {
				return max(len(rest)+1, header+12*count)
			}
			return header + 12*count
		}
		end += 3 + 3*width
	}
	return end
}

// upTo allows a first parameter from 0 to most, as a number or as a digit.
func upTo(most byte) func([]byte) bool {
	return func(params []byte) bool { return params[0] <= most || params[0] >= '0' && params[0] <= '0'+most }
}

// isShort allows a count that is too small to be two characters, as it is after a terminal's ESC [ K.
func isShort(params []byte) bool { return params[1] <= 1 }

// choice returns a parameter that upTo allows as a number.
func choice(params []byte) int { return int(params[0] & 0x0F) }

// begins allows parameters that start with the given bytes.
func begins(start string) func([]byte) bool {
	return func(params []byte) bool { return bytes.HasPrefix(params, []byte(start)) }
}

// plain makes a command that has no parameters.
func plain(run func(*printer)) command {
	return command{size: fixed(0), run: func(p *printer, _ []byte) { run(p) }}
}

// number makes a command that has one parameter.
func number(run func(p *printer, n int)) command {
	return command{size: fixed(1), run: func(p *printer, params []byte) { run(p, int(params[0])) }}
}

// toggle makes a command that turns something on or off.
func toggle(run func(p *printer, on bool)) command {
	return command{size: fixed(1), valid: upTo(1), run: func(p *printer, params []byte) { run(p, choice(params) == 1) }}
}

// harmless makes a command that leaves no mark on paper, and so is passed over in silence.
func harmless(size int) command { return command{size: fixed(size), run: func(*printer, []byte) {}} }

// skipped makes a command that is not carried out.
func skipped(size measure, what string) command { return command{size: size, what: what} }

// skippedIfOn makes a switch that is not carried out, which matters only when it is turned on.
func skippedIfOn(what string) command {
	return toggle(func(p *printer, on bool) {
		if on {
			p.skip(what)
		}
	})
}
