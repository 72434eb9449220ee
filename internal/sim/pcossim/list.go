package pcossim

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"pinfeed/internal/mark"
	"pinfeed/pcos"
)

// List writes a line for each command of a stream: its offset, its bytes up to
// any data, and what it does. It returns an error if a command is unknown or
// the stream ends inside one, having listed all the same.
func List(w io.Writer, stream io.Reader) error {
	l := lister{out: bufio.NewWriter(w)}
	scanner := pcos.NewScanner(stream)
	for scanner.Scan() {
		l.add(scanner.Command())
	}
	if err := l.out.Flush(); err != nil {
		return fmt.Errorf("write the listing: %w", err)
	}
	if err := scanner.Err(); err != nil {
		return fmt.Errorf("read the stream: %w", err)
	}
	return l.flaw
}

type lister struct {
	out    *bufio.Writer
	recent []byte // the last commands, as long as they may be the start of a mark
	flaw   error  // the first
}

func (l *lister) add(c pcos.Command) {
	const mostShown = 6
	head := c.Bytes[:min(len(c.Bytes)-len(c.Data), mostShown)]
	fmt.Fprintf(l.out, "%8d  %-17s  %s%s\n", c.Offset, fmt.Sprintf("% X", head), describe(c), l.markEndingAt(c))
	if l.flaw == nil && (c.Op == pcos.OpUnknown || c.Op == pcos.OpIncomplete) {
		l.flaw = fmt.Errorf("%v at offset %d", c.Op, c.Offset)
	}
}

func (l *lister) markEndingAt(c pcos.Command) string {
	if c.Op != pcos.OpFeature && c.Op != pcos.OpAutoLineFeed {
		l.recent = nil
		return ""
	}
	l.recent = append(l.recent, c.Bytes...)
	l.recent = l.recent[max(0, len(l.recent)-mark.PcOSSize):]
	m, ok := mark.FromPcOS(l.recent)
	if !ok {
		return ""
	}
	l.recent = nil
	return fmt.Sprintf("  [mark: %v]", m)
}

func describe(c pcos.Command) string {
	switch c.Op {
	case pcos.OpText:
		return fmt.Sprintf("text %+q", c.Data)
	case pcos.OpGraphics60, pcos.OpGraphics120, pcos.OpGraphics120Fast, pcos.OpGraphics240:
		return fmt.Sprintf("%v, %d columns", c.Op, len(c.Data))
	case pcos.OpRow:
		if len(c.Data) > 0 && rowEncodings[c.Data[0]] != "" {
			return fmt.Sprintf("%v, colour %d, %s, %d bytes", c.Op, c.Params[0], rowEncodings[c.Data[0]], len(c.Data)-1)
		}
	case pcos.OpCodePage:
		return fmt.Sprintf("%v %d", c.Op, int(c.Params[0])<<8|int(c.Params[1]))
	case pcos.OpSetting:
		return fmt.Sprintf("%v %+q %d", c.Op, c.Params[0], c.Params[len(c.Params)-1])
	case pcos.OpFeature:
		if name, ok := featureNames[c.Params[0]]; ok {
			return name
		}
	}
	words := []string{c.Op.String()}
	for _, n := range c.Params {
		words = append(words, fmt.Sprint(n))
	}
	if len(c.Data) > 0 {
		words = append(words, fmt.Sprintf("and %d bytes", len(c.Data)))
	}
	return strings.Join(words, " ")
}

var featureNames = map[byte]string{
	quietOff: "quiet mode off", quietOn: "quiet mode on", reinitialize: "reinitialise", ipclOff: "IPCL off", ipclOn: "IPCL on",
	emulateEpson: "Epson emulation", inquiriesOff: "inquiries off", inquiriesOn: "inquiries on", standByOn: "stand-by on", standByOff: "stand-by off",
}

var rowEncodings = map[byte]string{rawRow: "raw", bitRuns: "bit runs", byteRuns: "byte runs", difference: "difference", sameRow: "repeated"}
