package escpos

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/boombuler/barcode"
	"github.com/boombuler/barcode/codabar"
	"github.com/boombuler/barcode/code128"
	"github.com/boombuler/barcode/code39"
	"github.com/boombuler/barcode/code93"
	"github.com/boombuler/barcode/ean"
	"github.com/boombuler/barcode/twooffive"
)

var errData = errors.New("the symbology has no such data")

// encoder returns the modules of a linear symbol, and its readable text.
type encoder func(data string) (bars []bool, label string, err error)

// linearSymbologies holds the encoders by their number in GS k.
var linearSymbologies = map[byte]encoder{
	'A': func(data string) ([]bool, string, error) {
		bars, label, err := encodeEAN("0"+data, 13)
		return bars, strings.TrimPrefix(label, "0"), err
	},
	'B': encodeUPCE,
	'C': func(data string) ([]bool, string, error) { return encodeEAN(data, 13) },
	'D': func(data string) ([]bool, string, error) { return encodeEAN(data, 8) },
	'E': func(data string) ([]bool, string, error) {
		return barsOf(code39.Encode(strings.Trim(data, "*"), false, false))
	},
	'F': func(data string) ([]bool, string, error) { return barsOf(twooffive.Encode(data, true)) },
	'G': func(data string) ([]bool, string, error) { return barsOf(codabar.Encode(strings.ToUpper(data))) },
	'H': func(data string) ([]bool, string, error) {
		bars, _, err := barsOf(code93.Encode(data, true, true))
		return bars, data, err
	},
	'I': func(data string) ([]bool, string, error) { return encode128(readCodeSets(data, "")) },
	'J': func(data string) ([]bool, string, error) {
		content, label := readCodeSets(withCheckDigits(data), "() ")
		return encode128(string(code128.FNC1)+content, label)
	},
	'O': func(data string) ([]bool, string, error) { return encode128(data, data) },
}

func barsOf(symbol barcode.Barcode, err error) ([]bool, string, error) {
	if err != nil {
		return nil, "", err
	}
	return modulesOf(symbol)[0], symbol.Content(), nil
}

// encodeEAN takes the digits of a symbol with or without the last, which is the check digit.
func encodeEAN(data string, digits int) ([]bool, string, error) {
	if len(data) != digits && len(data) != digits-1 || strings.Trim(data, "0123456789") != "" {
		return nil, "", errData
	}
	return barsOf(ean.Encode(data))
}

func encode128(content, label string) ([]bool, string, error) {
	bars, _, err := barsOf(code128.Encode(content))
	return bars, label, err
}

// checkedField finds the digits after an application identifier, with the "*" that stands for their check digit.
var checkedField = regexp.MustCompile(`[) ][0-9]+\*`)

func withCheckDigits(data string) string {
	return checkedField.ReplaceAllStringFunc(data, func(field string) string {
		end, sum := len(field)-1, 0
		for i := 1; i < end; i++ {
			sum += int(field[end-i]-'0') * (1 + 2*(i%2))
		}
		return field[:end] + strconv.Itoa((10-sum%10)%10)
	})
}

var functionCharacters = map[byte]rune{'1': code128.FNC1, '2': code128.FNC2, '3': code128.FNC3, '4': code128.FNC4}

// readCodeSets reads Epson's spelling of Code 128, in which "{" leads a code set or a function, and a
// byte of set C is two digits. The encoder chooses its own sets. Some characters may be for the label alone.
func readCodeSets(data, labelOnly string) (content, label string) {
	pairs := false
	for i := 0; i < len(data); i++ {
		next := string(rune(data[i]))
		switch {
		case data[i] == '{' && i+1 < len(data):
			i++
			if function, found := functionCharacters[data[i]]; found {
				content += string(function)
				continue
			}
			if strings.IndexByte("ABCS", data[i]) >= 0 {
				pairs = data[i] == 'C'
				continue
			}
			next = string(rune(data[i]))
		case pairs:
			next = fmt.Sprintf("%02d", data[i])
		case strings.Contains(labelOnly, next):
			label += next
			continue
		}
		content, label = content+next, label+next
	}
	return content, label
}

// UPC-E, which the library lacks, has six digits and gives its check digit by their parities.
var (
	oddDigits = [10]uint8{0x0D, 0x19, 0x13, 0x3D, 0x23, 0x31, 0x2F, 0x3B, 0x37, 0x0B}
	// evenPlaces has a bit, from the left, for each digit of even parity.
	evenPlaces = [10]uint8{0x38, 0x34, 0x32, 0x31, 0x2C, 0x26, 0x23, 0x2A, 0x29, 0x25}
)

// expandUPCE returns the eleven digits that six stand for.
func expandUPCE(six string) string {
	switch last := six[5:]; {
	case last <= "2":
		return "0" + six[:2] + last + "0000" + six[2:5]
	case last == "3":
		return "0" + six[:3] + "00000" + six[3:5]
	case last == "4":
		return "0" + six[:4] + "00000" + six[4:5]
	default:
		return "0" + six[:5] + "0000" + last
	}
}

// sixOf returns the digits of a UPC-E symbol and any check digit, from its own form or from that of UPC-A.
func sixOf(data string) (six, check string) {
	switch len(data) {
	case 6:
		return data, ""
	case 7, 8:
		if data[0] == '0' {
			return data[1:7], data[7:]
		}
	case 11, 12:
		for _, six := range []string{data[1:3] + data[8:11] + data[3:4], data[1:4] + data[9:11] + "3", data[1:5] + data[10:11] + "4", data[1:6] + data[10:11]} {
			if expandUPCE(six) == data[:11] {
				return six, data[11:]
			}
		}
	}
	return "", ""
}

func encodeUPCE(data string) (bars []bool, label string, err error) {
	six, check := sixOf(data)
	if six == "" {
		return nil, "", errData
	}
	_, long, err := encodeEAN("0"+expandUPCE(six)+check, 13)
	if err != nil {
		return nil, "", err
	}
	bars = []bool{true, false, true}
	for place, digit := range []byte(six) {
		for bit := range 7 {
			if pattern := oddDigits[digit-'0']; evenPlaces[long[12]-'0']&(0x20>>place) != 0 {
				bars = append(bars, pattern&(1<<bit) == 0) // the negative, backwards
			} else {
				bars = append(bars, pattern&(0x40>>bit) != 0)
			}
		}
	}
	return append(bars, false, true, false, true, false, true), "0" + six + long[12:], nil
}
