package port

import (
	"errors"
	"os"
	"runtime"
	"sync/atomic"
	"unsafe"

	"golang.org/x/sys/unix"
)

// A driver is the system calls of an open USB or parallel printer port.
type driver interface {
	read(p []byte) (int, error)
	write(p []byte) (int, error)
	// readable reports whether a read would return at once.
	readable() (bool, error)
	query(request uint) (int, error)
	set(request uint, value int) error

	// block makes later reads and writes wait.
	block() error
	// writeUndisturbed is a write that waits, and that no signal ends but interrupt's.
	writeUndisturbed(p []byte) (int, error)
	interrupt()
	close() error
}

// Requests and bits from linux/lp.h. The USB printer driver offers the status too.
const (
	lpAbort     = 0x0604
	lpGetStatus = 0x060b
	lpGetFlags  = 0x060e

	lpAbortFlag = 0x40

	lpNoFault  = 0x08
	lpSelected = 0x10
	lpPaperOut = 0x20
	lpNotBusy  = 0x80
)

func signalsOf(d driver) Signals {
	status, err := d.query(lpGetStatus)
	if err != nil {
		return Signals{}
	}
	return lpSignals(status)
}

func lpSignals(status int) Signals {
	return Signals{PaperOut: status&lpPaperOut != 0, Fault: status&lpNoFault == 0, NotReady: status&lpSelected == 0}
}

// kernelDriver is the driver behind a device file.
type kernelDriver struct {
	file   *os.File
	writer atomic.Int64 // the thread that is in writeUndisturbed, or 0
}

func (d *kernelDriver) call(f func(fd int) (int, error)) (n int, err error) {
	err = control(d.file, func(fd int) (err error) {
		n, err = f(fd)
		return err
	})
	return max(n, 0), err
}

func (d *kernelDriver) read(p []byte) (int, error) {
	return d.call(func(fd int) (int, error) { return unix.Read(fd, p) })
}

func (d *kernelDriver) write(p []byte) (int, error) {
	return d.call(func(fd int) (int, error) { return unix.Write(fd, p) })
}

func (d *kernelDriver) readable() (bool, error) {
	ready, err := d.call(func(fd int) (int, error) {
		return unix.Poll([]unix.PollFd{{Fd: int32(fd), Events: unix.POLLIN}}, 0)
	})
	if errors.Is(err, unix.EINTR) {
		return false, nil
	}
	return ready > 0, err
}

func (d *kernelDriver) query(request uint) (int, error) {
	return d.call(func(fd int) (int, error) {
		value, err := unix.IoctlGetUint32(fd, request)
		return int(value), err
	})
}

func (d *kernelDriver) set(request uint, value int) error {
	return control(d.file, func(fd int) error { return unix.IoctlSetInt(fd, request, value) })
}

func (d *kernelDriver) block() error {
	return control(d.file, func(fd int) error { return unix.SetNonblock(fd, false) })
}

func (d *kernelDriver) close() error { return d.file.Close() }

const (
	// wakeSignal is a real-time signal that Go catches and ignores.
	wakeSignal unix.Signal = 60
	// everyThreadSignal must get through, as Go sends it to change the process's user.
	everyThreadSignal unix.Signal = 33
)

func (d *kernelDriver) writeUndisturbed(p []byte) (int, error) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	blocked, before := allSignalsBut(wakeSignal, everyThreadSignal), unix.Sigset_t{}
	if err := unix.PthreadSigmask(unix.SIG_SETMASK, &blocked, &before); err != nil {
		return 0, err
	}
	defer unix.PthreadSigmask(unix.SIG_SETMASK, &before, nil) //nolint:errcheck // It took the same call just now.
	d.writer.Store(int64(unix.Gettid()))
	defer d.writer.Store(0)
	return d.write(p)
}

func (d *kernelDriver) interrupt() {
	if thread := d.writer.Load(); thread != 0 {
		_ = unix.Tgkill(os.Getpid(), int(thread), wakeSignal) // The write may have ended meanwhile.
	}
}

func allSignalsBut(signals ...unix.Signal) (set unix.Sigset_t) {
	for i := range set.Val {
		set.Val[i] = ^set.Val[i]
	}
	wordBits := 8 * int(unsafe.Sizeof(set.Val[0]))
	for _, signal := range signals {
		bit := int(signal) - 1
		set.Val[bit/wordBits] &^= 1 << (bit % wordBits)
	}
	return set
}
