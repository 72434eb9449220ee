package picture

import (
	"bufio"
	"bytes"
	"errors"
	"image"
	"io"
	"regexp"
	"strconv"
)

// CUPS takes any file that starts "P1" to "P6" for a picture, a pick list too. So the queue
// takes those types as they are, and must then read the few that are pictures itself.

const netpbmField = `(?:\s|#[^\n]*\n)+(\d{1,9})`

var netpbmHeader = regexp.MustCompile(`^P(?:([14])` + netpbmField + netpbmField + `|([2356])` + netpbmField + netpbmField + netpbmField + `)\s`)

const longestNetpbmHeader = 4096

// netpbm is the header of a PBM, PGM or PPM file.
type netpbm struct {
	kind, width, height, white int
	size                       int
}

func parseNetpbm(start []byte) (h netpbm, ok bool) {
	match := netpbmHeader.FindSubmatch(start[:min(len(start), longestNetpbmHeader)])
	if match == nil {
		return h, false
	}
	fields := [][]byte{match[1], match[2], match[3], []byte("1")}
	if match[1] == nil {
		fields = match[4:]
	}
	for i, field := range []*int{&h.kind, &h.width, &h.height, &h.white} {
		*field, _ = strconv.Atoi(string(fields[i]))
	}
	h.size = len(match[0])
	return h, h.width > 0 && h.height > 0 && h.white > 0 && h.white <= 0xFFFF
}

func (h netpbm) plain() bool  { return h.kind <= 3 }
func (h netpbm) bitmap() bool { return h.kind%3 == 1 }

func (h netpbm) colors() int {
	if h.kind%3 == 0 {
		return 3
	}
	return 1
}

func (h netpbm) rowSize() int {
	switch {
	case h.bitmap():
		return (h.width + 7) / 8
	case h.white > 0xFF:
		return 2 * h.colors() * h.width
	default:
		return h.colors() * h.width
	}
}

// isNetpbm wants the body to bear the header out.
func isNetpbm(start []byte) bool {
	h, ok := parseNetpbm(start)
	if !ok {
		return false
	}
	const longFile = 64 << 10
	body := start[h.size:]
	if !h.plain() {
		spare := float64(len(body)) - float64(h.rowSize())*float64(h.height)
		return spare == 0 || spare == 1 || spare < 0 && len(body) > longFile
	}
	digits, samples := "0123456789", len(bytes.Fields(body))
	if h.bitmap() {
		digits, samples = "01", bytes.Count(body, []byte("0"))+bytes.Count(body, []byte("1"))
	}
	return len(bytes.Trim(body, digits+" \t\r\n")) == 0 && (samples == h.width*h.height*h.colors() || len(body) > longFile)
}

func openNetpbm(file io.Reader) (*bufio.Reader, netpbm, error) {
	in := bufio.NewReaderSize(file, longestNetpbmHeader)
	start, _ := in.Peek(longestNetpbmHeader)
	h, ok := parseNetpbm(start)
	if !ok {
		return nil, h, errors.New("no header")
	}
	_, err := in.Discard(h.size)
	return in, h, err
}

func measureNetpbm(file io.Reader) (image.Config, error) {
	_, h, err := openNetpbm(file)
	return image.Config{Width: h.width, Height: h.height}, err
}

func decodeNetpbm(file io.Reader) (image.Image, error) {
	in, h, err := openNetpbm(file)
	if err != nil {
		return nil, err
	}
	picture := &image.Gray{Stride: h.width, Rect: image.Rect(0, 0, h.width, h.height)}
	for i := range h.width * h.height {
		light := 0
		for range h.colors() {
			value, err := h.sample(in, i%h.width)
			if err != nil {
				return nil, err
			}
			light += min(value, h.white)
		}
		if h.bitmap() {
			light = 1 - light
		}
		picture.Pix = append(picture.Pix, byte(0xFF*light/(h.white*h.colors())))
	}
	return picture, nil
}

// sample reads the next value, which is in column x.
func (h netpbm) sample(in *bufio.Reader, x int) (int, error) {
	first, err := in.ReadByte()
	switch {
	case err != nil:
		return 0, err
	case h.plain():
		return h.number(in, first)
	case h.bitmap():
		if x%8 < 7 && x < h.width-1 {
			err = in.UnreadByte()
		}
		return int(first >> (7 - x%8) & 1), err
	case h.white > 0xFF:
		second, err := in.ReadByte()
		return int(first)<<8 | int(second), err
	default:
		return int(first), nil
	}
}

func (h netpbm) number(in *bufio.Reader, next byte) (value int, err error) {
	for next < '0' && err == nil {
		next, err = in.ReadByte()
	}
	if err != nil || h.bitmap() {
		return int(next & 1), err
	}
	for ; next >= '0' && err == nil; next, err = in.ReadByte() {
		value = min(10*value+int(next-'0'), h.white)
	}
	return value, nil
}
