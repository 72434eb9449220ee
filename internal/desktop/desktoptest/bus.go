// Package desktoptest runs a private message bus, with stand-ins for Avahi and
// for a desktop's notification service. Nothing of it reaches the network.
package desktoptest

import (
	"bufio"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/godbus/dbus/v5"
)

// The bus has no service directory, so it can start nothing. Any user may
// connect, because cupsd runs backends as lp.
const busConfig = `<busconfig>
  <listen>unix:path=%s</listen>
  <auth>EXTERNAL</auth>
  <policy context="default">
    <allow user="*"/><allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/>
  </policy>
</busconfig>
`

// A Bus is a dbus-daemon that lives as long as its test.
type Bus struct {
	Address string
	t       testing.TB
}

// StartBus starts a bus with no service on it.
func StartBus(t testing.TB) *Bus {
	t.Helper()
	dir, err := os.MkdirTemp("", "bus") //nolint:usetesting // t.TempDir is closed to lp, and too long for a socket.
	check(t, err)
	t.Cleanup(func() { os.RemoveAll(dir) })
	check(t, os.Chmod(dir, 0o755))
	config := filepath.Join(dir, "bus.conf")
	check(t, os.WriteFile(config, fmt.Appendf(nil, busConfig, filepath.Join(dir, "socket")), 0o644))

	daemon := exec.Command("dbus-daemon", "--nofork", "--print-address", "--config-file", config)
	daemon.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	stdout, err := daemon.StdoutPipe()
	check(t, err)
	check(t, daemon.Start())
	t.Cleanup(func() {
		_ = daemon.Process.Kill()
		_ = daemon.Wait() // Reports the kill.
	})
	address, err := bufio.NewReader(stdout).ReadString('\n')
	check(t, err)
	return &Bus{Address: strings.TrimSpace(address), t: t}
}

// offer puts an object's methods on the bus under a well-known name.
func (b *Bus) offer(name string, path dbus.ObjectPath, iface string, methods func(*dbus.Conn) map[string]any) {
	b.t.Helper()
	conn, err := dbus.Connect(b.Address)
	check(b.t, err)
	b.t.Cleanup(func() { conn.Close() })
	check(b.t, conn.ExportMethodTable(methods(conn), path, iface))
	_, err = conn.RequestName(name, dbus.NameFlagDoNotQueue)
	check(b.t, err)
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
