package pcos

import (
	"regexp"
	"strings"
)

// ID is a printer's IEEE 1284 identity. Its strings hold printable ASCII only.
type ID struct {
	Text         string // the whole of it
	Manufacturer string
	Model        string
	Commands     string
	Description  string
	Revision     string

	// HasOptions says whether the ID lists the options below.
	HasOptions          bool
	NarrowZone          bool // 2.4 inches on a 90PLUS; the Series 150 flags its other zone so
	Forms, Cutter, MICR bool
}

// idOptions is searched for, since some models put no semicolon before the key
// and one guide puts a semicolon after it. The flags are the last two characters.
var idOptions = regexp.MustCompile(`OPTS[:;] *\$..([0-?])([0-?])`)

// idField matches the short and the long keys, with or without their colon.
var idField = regexp.MustCompile(
	`(?i)^ *(MFG|MANUFACTURER|MDL|MODEL|CMD|COMMAND SET|DES|DESCRIPTION|REV|COMMENT)[: ] *(.*?) *$`)

// ParseID reads an ID as it comes in the answer to AskID, from a USB or parallel
// port, or from a PPD. It takes what it recognises and ignores the rest.
func ParseID(text string) ID {
	id := ID{Text: strings.Map(printable, text)}
	fields := id.Text
	if at := idOptions.FindStringSubmatchIndex(fields); at != nil {
		x, y := fields[at[2]], fields[at[4]]
		id.HasOptions, id.NarrowZone = true, isSet(x, 0)
		id.Forms, id.Cutter, id.MICR = isSet(y, 0), isSet(y, 1), isSet(y, 2)
		fields = fields[:at[0]] + fields[at[1]:]
	}
	for field := range strings.SplitSeq(fields, ";") {
		match := idField.FindStringSubmatch(field)
		if match == nil {
			continue
		}
		switch value := match[2]; strings.ToUpper(match[1]) {
		case "MFG", "MANUFACTURER":
			id.Manufacturer = value
		case "MDL", "MODEL":
			id.Model = value
		case "CMD", "COMMAND SET":
			id.Commands = value
		case "DES", "DESCRIPTION":
			id.Description = value
		case "REV", "COMMENT":
			id.Revision = strings.TrimSpace(strings.TrimPrefix(value, "Rev."))
		}
	}
	return id
}

func printable(r rune) rune {
	if r < ' ' || r > '~' {
		return -1
	}
	return r
}

// IsPcOS reports whether the ID is that of a printer that speaks PcOS.
func (id ID) IsPcOS() bool {
	return strings.Contains(id.Commands, "IPCL") || strings.Contains(id.Model, "PcOS")
}
