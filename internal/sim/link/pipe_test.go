package link

import (
	"bytes"
	"errors"
	"io"
	"os"
	"syscall"
	"testing"
	"testing/synctest"
	"time"
)

func TestBytesArriveLateSplitAndInOrder(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		host, printer := Pipe(Config{Buffer: 100, Latency: time.Second, Jitter: time.Millisecond, Split: true})
		sent, start := bytes.Repeat([]byte("0123456"), 100), time.Now()
		go func() {
			defer host.Close()
			if _, err := host.Write(sent); err != nil {
				t.Error(err)
			}
		}()
		got, err := io.ReadAll(printer)
		if took := time.Since(start); err != nil || !bytes.Equal(got, sent) || took < 7*time.Second {
			t.Errorf("got %d bytes in %v: %v", len(got), took, err)
		}
		if _, err := printer.Write(sent); !errors.Is(err, syscall.EPIPE) {
			t.Errorf("a write to a closed peer gave %v", err)
		}
	})
}

func TestANewDeadlineEndsABlockedWrite(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		host, _ := Pipe(Config{Buffer: 4})
		time.AfterFunc(time.Hour, func() { _ = host.SetDeadline(time.Now().Add(time.Second)) })
		if n, err := host.Write(make([]byte, 10)); n != 4 || !errors.Is(err, os.ErrDeadlineExceeded) {
			t.Errorf("wrote %d: %v", n, err)
		}
	})
}

func TestACutLosesWhatIsUnderWay(t *testing.T) {
	host, printer := Pipe(Config{})
	if _, err := host.Write([]byte("lost")); err != nil {
		t.Fatal(err)
	}
	Cut(host)
	if n, err := printer.Read(make([]byte, 4)); n != 0 || !errors.Is(err, syscall.ECONNRESET) {
		t.Errorf("read %d: %v", n, err)
	}
}
