package escpos

import "bytes"

// Evidence counts the commands at the start of a file: those that only ESC/POS has, those that
// other languages spell alike, and those that ESC/POS lacks. It stops at one that is cut short.
func Evidence(head []byte) (own, shared, foreign int) {
	in := bytes.NewReader(head)
	for s := (scanner{in: in}); ; {
		c, err := s.next()
		switch {
		case err != nil:
			return own, shared, foreign
		case c.lead() == 0:
		case c.state == unknown:
			foreign++
		case c.lead() != esc || isMechanical(c, head[len(head)-in.Len():]):
			own++
		default:
			shared++
		}
	}
}

// isMechanical reports whether a command is a drawer pulse or a cut, and not what another language spells alike.
func isMechanical(c command, rest []byte) bool {
	switch c.op {
	case esc | 'p':
		return isPulse(c.data, rest)
	case esc | 'i', esc | 'm': // ESC/P gives these a parameter.
		return len(rest) == 0 || bytes.ContainsAny(rest[:1], "\n\r\x1B")
	}
	return false
}

// isPulse tells the parameters of a drawer pulse from those of ESC p in other languages,
// where it has only one, and text or another command follows that.
func isPulse(parameters, rest []byte) bool {
	const escape = byte(esc >> 8)
	on, off := parameters[1], parameters[2]
	if on == escape && off == 'p' { // A library sends a pulse for each drawer, and leaves out their times.
		return true
	}
	if choice(parameters[0]) > 1 || on == escape || off == escape || on == '\r' || off == '\n' && on != '\n' {
		return false
	}
	return len(rest) == 0 || rest[0] < ' ' && (rest[0] != '\r' || len(rest) <= len("\r\n")) || on < ' ' || off < ' ' || off > '~'
}

// choice reads a parameter that may be given as a number or as a digit.
func choice(b byte) byte {
	if b >= '0' {
		return b - '0'
	}
	return b
}
