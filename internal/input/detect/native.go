package detect

import (
	"encoding/binary"

	"pinfeed/internal/mark"
	"pinfeed/ppd"
)

// streamLanguage recognises printer data that no text resembles: IPDS, and the filter's own PcOS.
func (j job) streamLanguage() ppd.Language {
	_, marked := mark.FromPcOS(j.head)
	switch {
	case j.sent == AsText:
		return ""
	case marked:
		return ppd.PcOS
	case looksIPDS(j.head):
		return ppd.IPDS
	}
	return ""
}

// looksIPDS follows the first command's length, since the byte that begins every command's code is also EBCDIC's O.
func looksIPDS(head []byte) bool {
	const codeClass, shortest = 0xD6, 5
	if len(head) < 3 || head[2] != codeClass {
		return false
	}
	length := int(binary.BigEndian.Uint16(head))
	if length+2 >= len(head) || length < shortest {
		return head[0] == 0 || length == len(head)
	}
	const longestText = 0x3FFF // Beyond this the length's first byte could be a character.
	return head[length+2] == codeClass && (length <= longestText || head[length] < 0x40) || length < 8
}
