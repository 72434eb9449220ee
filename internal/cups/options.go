package cups

import "strings"

// Options holds a job's options under their lower-cased names. It may hold a
// job password, so it is never logged whole.
type Options map[string]string

// Get returns the value of an option, whose name ignores case.
func (o Options) Get(name string) (value string, ok bool) {
	value, ok = o[strings.ToLower(name)]
	return value, ok
}

const whiteSpace = " \t\n\v\f\r"

// ParseOptions reads an option string as libcups does.
func ParseOptions(text string) Options {
	if len(text) >= 2 && text[0] == '{' && text[len(text)-1] == '}' {
		text = text[1 : len(text)-1]
	}
	options := Options{}
	for {
		text = strings.TrimLeft(text, whiteSpace)
		end := strings.IndexAny(text, whiteSpace+"=")
		if end < 0 {
			end = len(text)
		}
		name := strings.ToLower(text[:end])
		if name == "" {
			return options
		}
		text = strings.TrimLeft(text[end:], whiteSpace)
		if rest, ok := strings.CutPrefix(text, "="); ok {
			options[name], text = cutValue(rest)
		} else if negated, ok := strings.CutPrefix(name, "no"); ok {
			options[negated] = "false"
		} else {
			options[name] = "true"
		}
	}
}

// cutValue takes quoted and braced items, and last a bare run, up to white space.
func cutValue(text string) (value, rest string) {
	var out strings.Builder
	for text != "" && !isSpace(text[0]) {
		switch first := text[0]; first {
		case ',':
			out.WriteByte(',')
			text = text[1:]
		case '\'', '"':
			text = copyUntil(&out, text[1:], func(c byte) bool { return c == first })
			text = strings.TrimPrefix(text, string(first))
		case '{':
			depth := 0
			text = copyUntil(&out, text, func(c byte) bool {
				switch c {
				case '{':
					depth++
				case '}':
					depth--
				}
				return depth == 0
			})
			if text != "" {
				out.WriteByte('}')
				text = text[1:]
			}
		default:
			text = copyUntil(&out, text, isSpace)
		}
	}
	return out.String(), text
}

// copyUntil copies text up to the first unescaped byte that ends it.
func copyUntil(out *strings.Builder, text string, ends func(byte) bool) (rest string) {
	for i := 0; i < len(text); i++ {
		if text[i] == '\\' && i+1 < len(text) {
			i++
		} else if ends(text[i]) {
			return text[i:]
		}
		out.WriteByte(text[i])
	}
	return ""
}

func isSpace(c byte) bool { return strings.IndexByte(whiteSpace, c) >= 0 }
