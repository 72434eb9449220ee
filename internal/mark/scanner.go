package mark

import "bytes"

// Scanner follows the documents of a stream in either language by the bytes of
// their marks, without parsing its commands. It serves to compare two runs of a
// job, where a picture that happens to hold a mark misleads both alike.
type Scanner struct {
	// Begun counts the Begin marks so far.
	Begun int
	// Divided is set once an IPDS page has come in parts.
	Divided bool

	open, torn bool
	tail       []byte // the last bytes, in which a mark may have started
}

var scanned = func() map[string]Mark {
	marks := map[string]Mark{string(Part.IPDS().Append(nil)): Part}
	for _, m := range []Mark{Begin, End} {
		for _, spelled := range m.spellings() {
			marks[string(spelled)] = m
		}
	}
	return marks
}()

// Scan takes in data up to the end of its first mark, or all of it. It returns
// how much that is, and whether a document begins or ends there.
func (s *Scanner) Scan(data []byte) (size int, boundary bool) {
	kept := len(s.tail)
	s.tail = append(s.tail, data...)
	first, end := count, len(s.tail)
	if mayHoldMark(s.tail) {
		for spelled, m := range scanned {
			if at := bytes.Index(s.tail[:end], []byte(spelled)); at >= 0 {
				first, end = m, at+len(spelled)
			}
		}
	}
	switch first {
	case Begin:
		s.Begun, s.torn, s.open = s.Begun+1, s.torn || s.open, true
	case End:
		s.open = false
	case Part:
		s.Divided = true
	default:
		s.tail = append(s.tail[:0], s.tail[max(end-PcOSSize+1, 0):]...)
		return len(data), false
	}
	s.tail = s.tail[:0]
	return end - kept, first != Part
}

func mayHoldMark(data []byte) bool {
	return bytes.Contains(data, []byte(signature)) || bytes.Contains(data, []byte(ipclOff+ipclOff))
}

// InFirstDocument reports whether the first Begin mark still waits for its End.
func (s *Scanner) InFirstDocument() bool { return s.open && s.Begun == 1 }

// Unfinished reports whether a stream that ends here was cut short: within a
// document, or before its first Begin mark was whole.
func (s *Scanner) Unfinished() bool {
	begin := Begin.spellings()
	return s.open || s.Begun == 0 && (bytes.HasPrefix(begin[0], s.tail) || bytes.HasPrefix(begin[1], s.tail))
}

// Torn reports whether a document has begun before the last one ended.
func (s *Scanner) Torn() bool { return s.torn }
