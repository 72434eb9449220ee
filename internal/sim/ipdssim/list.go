package ipdssim

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"

	"pinfeed/internal/mark"
	"pinfeed/ipds"
)

// List writes a line for each command of a stream: its offset, code, flags and
// length, and what it says. It stops with an error at bytes that are no command.
func List(w io.Writer, stream io.Reader) error {
	out := bufio.NewWriter(w)
	commands := ipds.NewReader(bufio.NewReader(stream))
	for {
		offset := commands.Offset()
		command, err := commands.Next()
		if errors.Is(err, io.EOF) {
			return out.Flush()
		}
		if err != nil {
			return errors.Join(err, out.Flush())
		}
		line := fmt.Sprintf("%8d  %04X %02X %5d  %v  %s", offset, uint16(command.Code), byte(command.Flags), command.Size(), command, details(command))
		fmt.Fprintln(out, strings.TrimRight(line, " "))
	}
}

// summaries put into words the commands whose data has one of these sizes.
var summaries = map[ipds.Code]struct {
	size  int
	words func(fields) string
}{
	ipds.BeginPage: {4, func(f fields) string { return fmt.Sprint(f.u16(0)<<16 | f.u16(2)) }},
	ipds.LogicalPageDescriptor: {43, func(f fields) string {
		return fmt.Sprintf("%d x %d in units of 1/%.0f in, flags %02X", f.s24(7), f.s24(11), 1/unitOf(f[0], f.u16(2)), f[15])
	}},
	ipds.LogicalPagePosition: {10, func(f fields) string { return fmt.Sprintf("%d, %d", f.s24(1), f.s24(5)) }},
	ipds.WriteImageControl: {26, func(f fields) string {
		return fmt.Sprintf("%d x %d pels at %d, %d, magnified by %d", f.u16(4), f.u16(6), f.s24(17), f.s24(21), f[10])
	}},
}

func details(command ipds.Command) string {
	data := fields(command.Data)
	if m, ok := mark.FromIPDS(command); ok {
		return fmt.Sprintf("[mark: %v]", m)
	}
	if pels, ok := mark.ResolutionFrom(command); ok {
		return fmt.Sprintf("[mark: %d pels an inch]", pels)
	}
	if summary, ok := summaries[command.Code]; ok && len(data) == summary.size {
		return summary.words(data)
	}
	if position, descriptor, ok := ioImageFields(command); ok {
		return fmt.Sprintf("%d x %d points at %d, %d, %d an inch",
			descriptor.u16(11), descriptor.u16(13), position.s16(4), position.s16(6), descriptor.u16(7)/10)
	}
	order, parameters := command.Order()
	switch {
	case order == ipds.SetMediaSize && len(parameters) == 7:
		return fmt.Sprintf("%d x %d in units of 1/%.0f in", data.u16(5), data.u16(7), 1/unitOf(data[2], data.u16(3)))
	case order != 0:
		data = parameters
	case command.Code == ipds.WriteText:
		return listText(data)
	}
	const mostShown = 16
	if len(data) > mostShown {
		return fmt.Sprintf("% X ...", []byte(data[:mostShown]))
	}
	return fmt.Sprintf("% X", []byte(data))
}

func ioImageFields(command ipds.Command) (position, descriptor fields, ok bool) {
	if command.Code != ipds.WriteImageControl2 {
		return nil, nil, false
	}
	position, _, descriptor, bad := splitImageControl(command.Data)
	return position, descriptor, bad == nil
}

// listText shows text as code page 37 has it, and controls as <type parameters>.
func listText(data fields) string {
	var pieces []string
	for chained := false; len(data) > 0; {
		size := 1
		switch {
		case chained && data[0] >= 2 && int(data[0]) <= len(data):
			size, chained = int(data[0]), data[1]&1 != 0
			if data[1]&^1 == transparentData {
				pieces = append(pieces, quote(data[2:size]))
			} else {
				pieces = append(pieces, fmt.Sprintf("<% X>", []byte(data[1:size])))
			}
		case len(data) > 1 && data[0] == escape && data[1] == escapeClass:
			size, chained = 2, true
		default:
			for size < len(data) && data[size] != escape {
				size++
			}
			pieces, chained = append(pieces, quote(data[:size])), false
		}
		data = data[size:]
	}
	return strings.Join(pieces, " ")
}

func quote(points []byte) string {
	text := make([]rune, len(points))
	for i, point := range points {
		text[i], _ = defaultFont.decode(point)
	}
	return fmt.Sprintf("%q", string(text))
}

// ImageResolution returns the pels per inch that a stream's first image was made
// for, or 0 if the stream does not say.
func ImageResolution(stream io.Reader) int {
	commands := ipds.NewReader(bufio.NewReader(stream))
	for command, err := commands.Next(); err == nil; command, err = commands.Next() {
		if pels, ok := mark.ResolutionFrom(command); ok {
			return int(pels)
		}
		if _, descriptor, ok := ioImageFields(command); ok {
			return descriptor.u16(7) / 10
		}
	}
	return 0
}
