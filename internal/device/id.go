package device

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"pinfeed/pcos"
	"pinfeed/ppd"
)

// An ID is an IEEE 1284 device ID, such as "MFG:IBM;MDL:6400;CMD:IPDS;".
type ID string

// NewID makes an ID from texts that may come from a printer.
func NewID(maker, model, commands string) ID {
	clean := func(text string) string {
		return strings.Join(strings.FieldsFunc(text, func(r rune) bool { return r == ';' || r == ' ' || !unicode.IsPrint(r) }), " ")
	}
	return ID(fmt.Sprintf("MFG:%s;MDL:%s;CMD:%s;", clean(maker), clean(model), clean(commands)))
}

// Maker is the ID's manufacturer, or "".
func (id ID) Maker() string { return id.fields().Manufacturer }

// Product is the ID's model name, or "".
func (id ID) Product() string { return id.fields().Model }

// fields borrows the parser of PcOS, whose IDs take more liberties than any others.
func (id ID) fields() pcos.ID { return pcos.ParseID(string(id)) }

// Speaks reports whether the ID names the language.
func (id ID) Speaks(language Language) bool {
	fields := id.fields()
	if language == PcOS {
		return fields.IsPcOS()
	}
	return strings.Contains(strings.ToUpper(fields.Commands+" "+fields.Model), "IPDS")
}

// Model finds the catalogue's entry for the printer. Printers spell their names
// in many ways, and the same one is sold by several makers, so it goes by the
// model number together with any maker of that language.
func (id ID) Model(language Language) (ppd.Model, bool) {
	models := modelsOf(language)
	knownMaker := slices.ContainsFunc(models, func(m ppd.Model) bool {
		return id.isMadeBy(m.Maker) || id.isMadeBy(ID(m.DeviceID).Maker())
	})
	// A Model 93 is of the Series 90, and the iTherm 280 names itself in its description alone.
	said := numbersIn(id.Product() + " " + id.fields().Dialect().Name + " " + id.fields().Description)
	for _, model := range models {
		if number := numbersIn(model.Product); knownMaker && len(number) > 0 && slices.Contains(said, number[0]) {
			return model, true
		}
	}
	// A model without a number stands for all other printers of its language.
	generic := slices.IndexFunc(models, func(m ppd.Model) bool { return len(numbersIn(m.Product)) == 0 })
	if generic < 0 || !id.Speaks(language) {
		return ppd.Model{}, false
	}
	return models[generic], true
}

func (id ID) isMadeBy(maker string) bool {
	return strings.Contains(strings.ToUpper(id.Maker()), strings.ToUpper(strings.TrimSuffix(maker, ".")))
}

func modelsOf(language Language) []ppd.Model {
	return slices.DeleteFunc(ppd.Models(), func(m ppd.Model) bool { return m.Language != language })
}

func numbersIn(name string) []string {
	return strings.FieldsFunc(name, func(r rune) bool { return !unicode.IsDigit(r) })
}
