package port

import (
	"os"
	"strconv"

	"golang.org/x/sys/unix"
)

// openDevice opens a local port. The caller may be root and the path comes from
// a URI, so nothing is opened until it is known to be a printer port: merely
// opening some devices arms a watchdog or rewinds a tape.
func openDevice(a Address) (Conn, error) {
	var found bool
	if a.Path, found = host.nodeOf(a); !found {
		return nil, serialNumberError(a)
	}
	node, err := resolve(a.Path)
	if err != nil {
		return nil, err
	}
	defer node.close()
	kind, ok := host.kindOf(node.stat.Rdev)
	if !ok || node.stat.Mode&unix.S_IFMT != unix.S_IFCHR {
		return nil, failure(ErrNotPort, nil, "%s is not a serial, USB or parallel port: "+
			"name a device such as /dev/ttyS0 or /dev/usb/lp0 in the device URI", a.Path)
	}
	file, err := node.open(a.Path)
	if err != nil {
		return nil, deviceError(a.Path, err)
	}
	// The traits are read only now that no other printer can take the device's number.
	switch traits := host.traitsOf(kind, node.stat.Rdev); {
	case a.SerialNumber != "" && traits.SerialNumber != a.SerialNumber:
		file.Close()
		return nil, serialNumberError(a)
	case kind == USB:
		return openUSB(&kernelDriver{file: file}, a.Path, traits)
	case kind == Parallel:
		return openParallel(&kernelDriver{file: file}, a.Path, traits)
	}
	conn, err := openSerial(file, a.Line)
	if err != nil {
		file.Close()
		return nil, deviceError(a.Path, err)
	}
	if isPseudoTerminal(node.stat.Rdev) {
		conn.traits.Instance = node.stat.Ctim.Nano()
	}
	conn.traits.NominalBaud = unix.Major(node.stat.Rdev) == majorACM || isPseudoTerminal(node.stat.Rdev) && a.Line.Baud == 0
	return conn, nil
}

func serialNumberError(a Address) *Error {
	return failure(ErrAbsent, nil, "no USB printer has the serial number %q: switch it on and check the cable, "+
		"or correct serial= in the device URI if the printer was replaced", a.SerialNumber)
}

// open opens the entry that was examined, and locks it before any setting is
// touched. TIOCEXCL would not do: it does not keep root out.
func (e *entry) open(path string) (*os.File, error) {
	fd, err := e.openExamined(unix.O_RDWR | unix.O_NOCTTY | unix.O_NONBLOCK | unix.O_CLOEXEC)
	if err != nil {
		return nil, err
	}
	if err := unix.Flock(fd, unix.LOCK_EX|unix.LOCK_NB); err != nil {
		unix.Close(fd)
		return nil, err
	}
	return os.NewFile(uintptr(fd), path), nil
}

func (e *entry) openExamined(flags int) (int, error) {
	if e.safe() {
		return unix.Openat(e.dir, e.name, flags|unix.O_NOFOLLOW, 0)
	}
	// Another user could swap the name, so pin the inode and open that.
	pinned, err := unix.Openat(e.dir, e.name, unix.O_PATH|unix.O_NOFOLLOW|unix.O_CLOEXEC, 0)
	if err != nil {
		return -1, err
	}
	defer unix.Close(pinned)
	var now unix.Stat_t
	if unix.Fstat(pinned, &now) != nil || now.Rdev != e.stat.Rdev || now.Mode != e.stat.Mode {
		return -1, unix.ENODEV
	}
	return unix.Open("/proc/self/fd/"+strconv.Itoa(pinned), flags, 0)
}
