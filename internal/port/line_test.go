package port

import (
	"strings"
	"testing"

	"golang.org/x/sys/unix"
)

func lineOf(options string) (line Line, err error) {
	for option := range strings.SplitSeq(options, "+") {
		name, value, _ := strings.Cut(option, "=")
		if _, err := line.Set(name, value); err != nil {
			return line, err
		}
	}
	return line, nil
}

// A pseudo-terminal takes no framing but 8N, so the flags are checked before they reach one.
var lineCases = []struct {
	options      string
	cflag, iflag uint32
}{
	{"", unix.B4800 | unix.CS8, unix.IXON},
	{"baud=9600+bits=8+parity=none+flow=soft+stop=1", unix.B9600 | unix.CS8, unix.IXON},
	{"BAUD=19200+Flow=NONE+waiteof=no", unix.B19200 | unix.CS8, 0},
	{"bits=7", unix.B4800 | unix.CS7 | unix.PARENB, unix.IXON},
	{"bits=7+parity=odd+stop=2", unix.B4800 | unix.CS7 | unix.PARENB | unix.PARODD | unix.CSTOPB, unix.IXON},
	{"parity=odd+bits=7", unix.B4800 | unix.CS7 | unix.PARENB, unix.IXON},
	{"parity=even+bits=8", unix.B4800 | unix.CS8, unix.IXON},
	{"bits=8+parity=even", unix.B4800 | unix.CS8 | unix.PARENB, unix.IXON},
	{"bits=7+parity=space", unix.B4800 | unix.CS8, unix.IXON},
	{"parity=mark", unix.B4800 | unix.CS7 | unix.CSTOPB, unix.IXON},
	{"flow=hard", unix.B4800 | unix.CS8 | unix.CRTSCTS, 0},
	{"flow=rtscts+baud=300", unix.B300 | unix.CS8 | unix.CRTSCTS, 0},
	{"flow=hard+flow=dtrdsr", unix.B4800 | unix.CS8, 0},
}

func TestOptionsApplyInOrderToARawLine(t *testing.T) {
	for _, tc := range lineCases {
		got := unix.Termios{
			Cflag: unix.B4800 | unix.CS8, Iflag: unix.IXON | unix.IXANY | unix.IXOFF | unix.ICRNL | unix.ISTRIP,
			Oflag: unix.OPOST, Lflag: unix.ECHO | unix.ICANON | unix.ISIG,
		}
		line, err := lineOf(tc.options)
		line.configure(&got)
		if err != nil || got.Cflag != tc.cflag|unix.CLOCAL|unix.CREAD || got.Iflag != tc.iflag || got.Oflag|got.Lflag != 0 {
			t.Errorf("%q: %+v, %v", tc.options, got, err)
		}
	}
}

func TestBadOptionsNameTheChoices(t *testing.T) {
	for options, want := range map[string]string{
		"baud=9601": "9600, 19200", "baud=": "230400", "bits=9": "7 or 8", "parity=x": "mark", "stop=3": "1 or 2", "flow=xon": "dtrdsr",
	} {
		if _, err := lineOf(options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v", options, err)
		}
	}
	if known, err := new(Line).Set("trace", "true"); known || err != nil {
		t.Errorf("trace is taken for a serial option: %v", err)
	}
}

func FuzzLine(f *testing.F) {
	for _, tc := range lineCases {
		f.Add(tc.options)
	}
	f.Fuzz(func(t *testing.T, options string) {
		line, _ := lineOf(options)
		got := unix.Termios{Cflag: unix.B9600 | unix.CS8}
		line.configure(&got)
		if size := got.Cflag & unix.CSIZE; baudOf(&got) == 0 || size != unix.CS7 && size != unix.CS8 {
			t.Fatalf("%+v gives %+v", line, got)
		}
	})
}
