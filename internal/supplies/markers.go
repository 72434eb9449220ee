package supplies

import (
	"cmp"
	"strconv"
	"strings"
	"unicode"
)

// These keep marker-names well within the 2047 bytes of a message to cupsd.
const (
	maxSupplies  = 16
	maxNameBytes = 80
)

// MarkerAttributes gives the text of one "ATTR:" message for each of CUPS's
// marker attributes, and nothing if the printer lists no supply.
func (r Reading) MarkerAttributes() []string {
	if len(r.Supplies) == 0 {
		return nil
	}
	var names, types, colors, levels []string
	for _, supply := range r.Supplies {
		// cupsd takes the quotes off twice: once as an option, once as a list.
		names = append(names, `'"`+plainName(supply.Name)+`"'`)
		types = append(types, supply.Type)
		colors = append(colors, cmp.Or(supply.Color, "none"))
		levels = append(levels, strconv.Itoa(int(supply.Level)))
	}
	return []string{
		"marker-names=" + strings.Join(names, ","),
		"marker-types=" + strings.Join(types, ","),
		"marker-colors=" + strings.Join(colors, ","),
		"marker-levels=" + strings.Join(levels, ","),
	}
}

// plainName shortens a printer's text and drops what could end a quotation or a
// line. Commas go too: cupsd counts them, quoted or not, to size the list.
func plainName(name string) string {
	name = strings.Map(func(r rune) rune {
		if !unicode.IsPrint(r) || strings.ContainsRune(`"'\,`, r) {
			return ' '
		}
		return r
	}, name)
	name = strings.Join(strings.Fields(name), " ")
	return strings.TrimSpace(strings.ToValidUTF8(name[:min(len(name), maxNameBytes)], ""))
}
