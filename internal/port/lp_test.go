package port

import (
	"bytes"
	"context"
	"errors"
	"os"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"golang.org/x/sys/unix"
)

// fakeDriver is what the two made-up drivers share. They follow drivers/char/lp.c and
// drivers/usb/class/usblp.c in the kernel's source.
type fakeDriver struct {
	driver
	mu      sync.Mutex
	status  int
	flags   int
	taken   []byte
	replies []byte
}

const (
	statusReady    = lpNotBusy | lpNoFault | lpSelected
	statusPaperOut = lpPaperOut | lpSelected
	statusOff      = 0x78 // every wire floats high, and Busy is inverted
)

func (d *fakeDriver) change(f func()) {
	d.mu.Lock()
	defer d.mu.Unlock()
	f()
}

func (d *fakeDriver) query(request uint) (value int, _ error) {
	if request != lpGetStatus && request != lpGetFlags {
		return 0, unix.EINVAL
	}
	d.change(func() { value = map[uint]int{lpGetStatus: d.status, lpGetFlags: d.flags}[request] })
	return value, nil
}

func (d *fakeDriver) set(request uint, value int) error {
	if request != lpAbort {
		return unix.EINVAL
	}
	d.change(func() { d.flags = value * lpAbortFlag })
	return nil
}

func (d *fakeDriver) close() error { return nil }

type fakeLP struct {
	fakeDriver
	nibbleMode bool
}

func (d *fakeLP) read(p []byte) (n int, err error) {
	d.change(func() {
		if !d.nibbleMode || d.status == statusOff {
			err = unix.EIO
		} else if n = copy(p, d.replies); n == 0 {
			err = unix.EAGAIN
		}
		d.replies = d.replies[n:]
	})
	return n, err
}

func (d *fakeLP) write(p []byte) (int, error) {
	if status, _ := d.query(lpGetStatus); status&lpNoFault == 0 {
		if flags, _ := d.query(lpGetFlags); flags&lpAbortFlag == 0 {
			time.Sleep(10 * time.Second) // lp_error
		}
		return 0, unix.ENOSPC
	}
	n := min(len(p), 3)
	d.change(func() { d.taken = append(d.taken, p[:n]...) })
	return n, nil
}

func TestAParallelPortIsOneWayOnlyIfAReadyPrinterLacksNibbleMode(t *testing.T) {
	for _, test := range []struct {
		status     int
		nibbleMode bool
		want       string
	}{
		{statusReady, true, "two-way"}, {statusPaperOut, true, "two-way"}, {statusReady, false, "one-way"},
		{statusOff, true, "absent"}, {statusReady &^ lpNotBusy, false, "absent"},
	} {
		lp := &fakeLP{fakeDriver{status: test.status}, test.nibbleMode}
		conn, err := openParallel(lp, "/dev/lp0", Traits{Kind: Parallel})
		got := "absent"
		if !errors.Is(err, ErrAbsent) {
			got = map[bool]string{true: "one-way", false: "two-way"}[conn.Traits().OneWay]
			must(t, conn.Close())
		}
		if got != test.want || lp.flags != 0 {
			t.Errorf("status %#x, nibble mode %t: %s, want %s; flags left %#x", test.status, test.nibbleMode, got, test.want, lp.flags)
		}
	}
}

func TestAStoppedParallelPrinterHoldsNoWritePastItsDeadline(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		lp := &fakeLP{fakeDriver{status: statusPaperOut, replies: []byte("stale")}, true}
		conn, err := openParallel(lp, "/dev/lp0", Traits{Kind: Parallel})
		must(t, err)
		start := time.Now()
		wantHeld(t, conn)
		if took := time.Since(start); took > time.Second || !conn.Signals().PaperOut {
			t.Errorf("the write took %v, and the port shows %+v", took, conn.Signals())
		}
		lp.change(func() { lp.status, lp.replies = statusReady, append(lp.replies, "reply"...) })
		must(t, conn.SetWriteDeadline(time.Time{}))
		send(t, conn, "a whole job")
		expect(t, conn, "reply")
		if string(lp.taken) != "a whole job" {
			t.Errorf("the printer took %q", lp.taken)
		}
	})
}

// fakeUSBLP ends each transfer with the next of results.
type fakeUSBLP struct {
	fakeDriver
	blocks  bool
	gone    bool
	results chan error
}

func (d *fakeUSBLP) block() error { d.blocks = true; return nil }

func (d *fakeUSBLP) readable() (ready bool, _ error) {
	d.change(func() { ready = len(d.replies) > 0 || d.gone })
	return ready, nil
}

func (d *fakeUSBLP) read(p []byte) (n int, err error) {
	d.change(func() {
		n = copy(p, d.replies)
		if d.replies = d.replies[n:]; d.gone {
			err = unix.ENODEV
		}
	})
	return n, err
}

func (d *fakeUSBLP) writeUndisturbed(p []byte) (int, error) {
	err := <-d.results
	if err == nil || errors.Is(err, unix.EINTR) { // An interrupted transfer goes on.
		d.change(func() { d.taken = append(d.taken, p...) })
	}
	if err != nil && d.blocks { // Otherwise the driver presumes that all goes well.
		return 0, err
	}
	return len(p), nil
}

func (d *fakeUSBLP) interrupt() {
	select {
	case d.results <- unix.EINTR:
	default:
	}
}

func openFakeUSB(t *testing.T) (Conn, *fakeUSBLP) {
	t.Helper()
	usblp := &fakeUSBLP{results: make(chan error)}
	conn, err := openUSB(usblp, "/dev/usb/lp0", Traits{Kind: USB})
	must(t, err)
	t.Cleanup(func() { conn.Close() })
	return conn, usblp
}

func TestAUSBTransferThatFailsLateIsReportedAndNotRepeated(t *testing.T) {
	for fault, wantTaken := range map[error]string{unix.EIO: "one", unix.EINTR: "onetwo"} {
		synctest.Test(t, func(t *testing.T) {
			conn, usblp := openFakeUSB(t)
			send(t, conn, "one")
			usblp.results <- nil
			send(t, conn, "two")
			usblp.results <- fault

			must(t, conn.SetReadDeadline(time.Now().Add(time.Minute)))
			n, writeErr := conn.Write([]byte("three"))
			_, readErr := conn.Read(make([]byte, 1))
			for _, err := range []error{writeErr, readErr, conn.Drain(t.Context())} {
				if !errors.Is(err, fault) {
					t.Errorf("got %v, want %v", err, fault)
				}
			}
			if n != 0 || string(usblp.taken) != wantTaken {
				t.Errorf("after %v, %d bytes were written, and the printer took %q", fault, n, usblp.taken)
			}
		})
	}
}

func TestAStoppedUSBPrinterIsWaitedForAndStillHeard(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		conn, usblp := openFakeUSB(t)
		send(t, conn, "job")
		wantHeld(t, conn)
		usblp.change(func() { usblp.replies = []byte("no paper") })
		expect(t, conn, "no paper")
		hour, cancel := context.WithTimeout(t.Context(), time.Hour)
		defer cancel()
		if err := conn.Drain(hour); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("drain: %v", err)
		}
		usblp.results <- nil
		must(t, conn.Drain(t.Context()))
	})
}

// CUPS's usb backend detaches the driver for a moment whenever it looks for printers.
func TestADetachedUSBDriverEndsTheConnectionAndIsWaitedFor(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		conn, usblp := openFakeUSB(t)
		usblp.change(func() { usblp.gone = true })
		if _, err := conn.Read(make([]byte, 1)); !errors.Is(err, unix.ENODEV) || !Temporary(deviceError("/dev/usb/lp0", err)) {
			t.Errorf("read: %v", err)
		}
	})
}

// A socket with a send time-out stands in for the device here, as a signal ends a write to either.
func TestOnlyClosingInterruptsAWaitingWrite(t *testing.T) {
	ends, err := unix.Socketpair(unix.AF_UNIX, unix.SOCK_STREAM|unix.SOCK_NONBLOCK, 0)
	must(t, err, unix.SetsockoptTimeval(ends[0], unix.SOL_SOCKET, unix.SO_SNDTIMEO, &unix.Timeval{Sec: 3600}))
	device, printer := &kernelDriver{file: os.NewFile(uintptr(ends[0]), "lp")}, os.NewFile(uintptr(ends[1]), "printer")
	defer printer.Close()
	conn, err := openUSB(device, "lp", Traits{Kind: USB})
	must(t, err)
	job := string(bytes.Repeat([]byte("job "), usbBlock))
	send(t, conn, job)
	expect(t, printer, job)

	for sent := 1; sent > 0 || device.writer.Load() == 0; {
		must(t, conn.SetWriteDeadline(time.Now().Add(5*moment)))
		sent, _ = conn.Write(make([]byte, 1<<20))
	}
	must(t, unix.Tgkill(os.Getpid(), int(device.writer.Load()), unix.SIGURG))
	send(t, printer, "reply")
	expect(t, conn, "reply")
	if ended, err := conn.(*usbConn).lastTransfer().result(moment); ended {
		t.Errorf("a stray signal ended the transfer: %v", err)
	}
	must(t, conn.Close()) // although the printer never takes the rest
}
