package testbed_test

import (
	"errors"
	"io"
	"net"
	"slices"
	"strings"
	"syscall"
	"testing"

	"pinfeed/internal/testbed"
	"pinfeed/internal/testbed/sample"
)

func TestMain(m *testing.M) { testbed.Main(m) }

// stockQueue prints with CUPS's own driver and backend to a port that takes a
// job only when the returned function is called.
func stockQueue(t *testing.T) (queue testbed.Queue, takeJob func() int64) {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { listener.Close() })
	server := testbed.Start(t, testbed.Options{StockBackends: []string{"socket"}, SavesLate: true})
	queue = server.AddQueue("stock", "socket://"+listener.Addr().String()+"/?snmp=false", "drv:///sample.drv/epson9.ppd", "PageSize=A4")
	return queue, func() int64 {
		conn, err := listener.Accept()
		if err != nil {
			t.Fatal(err)
		}
		defer conn.Close()
		size, _ := io.Copy(io.Discard, conn) // a killed backend may reset the connection
		return size
	}
}

func TestAJobPrintsAndIsLogged(t *testing.T) {
	queue, takeJob := stockQueue(t)
	job := queue.Print(sample.Numbered(2, sample.A4), "copies=2")
	if takeJob() == 0 {
		t.Error("nothing reached the port")
	}
	if status := job.Await(testbed.Completed); status.Pages != 4 {
		t.Errorf("status %+v, want 4 pages", status)
	}
	if got := job.PageLog(); !slices.Equal(got, []int{4}) {
		t.Errorf("page log %v, want [4]", got)
	}
	if got := queue.Default("PageSize"); got != "A4" {
		t.Errorf("default size %q, want A4", got)
	}
}

func TestAJobOutlivesAKilledServer(t *testing.T) {
	queue, takeJob := stockQueue(t)
	queue.Server.Run("cupsdisable", queue.Name)
	job := queue.Print([]byte("raw bytes"), "raw")
	queue.Server.Restart() // which saves the job
	queue.Server.Run("cupsenable", queue.Name)
	queue.Server.Await("the backend to send the job", func() bool { return strings.Contains(job.Log(), "Wrote 9 bytes") })
	first := job.PID("socket")
	queue.Server.Kill()
	takeJob()
	queue.Server.Restart()
	queue.Server.Run("cupsenable", queue.Name)
	if second := job.PID("socket"); second == first {
		t.Errorf("backend %d survived", first)
	}
	takeJob()
	job.Await(testbed.Completed)
}

func TestStopEndsRunningJobs(t *testing.T) {
	queue, _ := stockQueue(t)
	backend := queue.Print([]byte("raw bytes"), "raw").PID("socket")
	queue.Server.Stop()
	testbed.Await(t, "the backend to end", func() bool { return errors.Is(syscall.Kill(backend, 0), syscall.ESRCH) })
}
