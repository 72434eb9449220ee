package port

import (
	"os"

	"golang.org/x/sys/unix"
)

// openDevice opens a local port. The caller may be root and the path comes from
// a URI, so nothing is opened until it is known to be a printer port: merely
// opening some devices arms a watchdog or rewinds a tape.
func openDevice(a Address) (Conn, error) {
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
	if !node.safe() {
		return nil, failure(ErrNotPort, nil, "%s lies in a directory that another user can change: name the device under /dev", a.Path)
	}
	file, err := node.open(a.Path)
	if err != nil {
		return nil, deviceError(a.Path, err)
	}
	if kind != Serial {
		return &lpConn{file: file, traits: host.traitsOf(kind, node.stat.Rdev)}, nil
	}
	conn, err := openSerial(file, a.Line)
	if err != nil {
		file.Close()
		return nil, deviceError(a.Path, err)
	}
	return conn, nil
}

// open opens the entry that was examined, and locks it before any setting is
// touched. TIOCEXCL would not do: it does not keep root out.
func (e *entry) open(path string) (*os.File, error) {
	fd, err := unix.Openat(e.dir, e.name, unix.O_RDWR|unix.O_NOCTTY|unix.O_NONBLOCK|unix.O_NOFOLLOW|unix.O_CLOEXEC, 0)
	if err != nil {
		return nil, err
	}
	var opened unix.Stat_t
	if err = unix.Fstat(fd, &opened); err == nil && opened.Rdev != e.stat.Rdev {
		err = unix.ENODEV // unplugged and replaced just now
	}
	if err == nil {
		err = unix.Flock(fd, unix.LOCK_EX|unix.LOCK_NB)
	}
	if err != nil {
		unix.Close(fd)
		return nil, err
	}
	return os.NewFile(uintptr(fd), path), nil
}
