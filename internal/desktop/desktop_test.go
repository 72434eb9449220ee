package desktop

import (
	"context"
	"fmt"
	"io"
	"net"
	"path/filepath"
	"slices"
	"testing"

	"pinfeed/internal/desktop/desktoptest"
)

func useBus(t *testing.T, address string) {
	t.Setenv("DBUS_SYSTEM_BUS_ADDRESS", address)
	t.Setenv("DBUS_SESSION_BUS_ADDRESS", address)
}

func privateBus(t *testing.T) *desktoptest.Bus {
	bus := desktoptest.StartBus(t)
	useBus(t, bus.Address)
	return bus
}

func TestBrowseResolvesWhatAvahiAnnounces(t *testing.T) {
	privateBus(t).StartAvahi(
		desktoptest.Announcement{Name: "Till", Type: "_printer._tcp", Address: "2001:db8::7", Port: 515},
		desktoptest.Announcement{Name: "Till", Type: "_printer._tcp", Address: "192.0.2.7", Port: 515, Text: []string{"usb_MDL=a=b"}},
		desktoptest.Announcement{Name: "Link only", Type: "_printer._tcp", Address: "fe80::7", Port: 515},
		desktoptest.Announcement{Name: "Gone", Type: "_printer._tcp"},
		desktoptest.Announcement{Name: "Dock", Type: "_ipp._tcp", Address: "192.0.2.8", Port: 631},
		desktoptest.Announcement{Name: "Shell", Type: "_ssh._tcp", Address: "192.0.2.9", Port: 22},
	)
	services, err := Browse(t.Context(), "_printer._tcp", "_ipp._tcp")
	want := "[{Dock _ipp._tcp 192.0.2.8:631 map[]} {Till _printer._tcp 192.0.2.7:515 map[usb_mdl:a=b]} {Till _printer._tcp [2001:db8::7]:515 map[]}]"
	if got := fmt.Sprint(services); err != nil || got != want {
		t.Errorf("got %s, %v\nwant %s", got, err, want)
	}
}

func TestMissingBusOrServiceIsOnlyAnError(t *testing.T) {
	for _, address := range []string{"unix:path=" + filepath.Join(t.TempDir(), "none"), desktoptest.StartBus(t).Address} {
		useBus(t, address)
		if services, err := Browse(t.Context(), "_printer._tcp"); err == nil {
			t.Errorf("%s: found %v", address, services)
		}
		var notifier Notifier
		if err := notifier.Show("till", Notice{Summary: "Out of paper"}); err == nil {
			t.Errorf("%s: a notice was shown", address)
		}
		notifier.Withdraw("till")
		notifier.Close()
	}
}

func TestBrowseLeavesAMuteBusWhenTheContextEnds(t *testing.T) {
	socket := filepath.Join(t.TempDir(), "bus")
	mute, err := net.Listen("unix", socket)
	if err != nil {
		t.Fatal(err)
	}
	defer mute.Close()
	useBus(t, "unix:path="+socket)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	go func() {
		if conn, err := mute.Accept(); err == nil {
			defer conn.Close()
			cancel()
			_, _ = io.Copy(io.Discard, conn)
		}
	}()
	if _, err := Browse(ctx, "_printer._tcp"); err == nil {
		t.Error("no error")
	}
}

func TestNoticesAreRaisedChangedAndWithdrawn(t *testing.T) {
	screen := privateBus(t).StartScreen()
	var notifier Notifier
	show := func(subject, body string) {
		t.Helper()
		if err := notifier.Show(subject, Notice{subject, body}); err != nil {
			t.Fatal(err)
		}
	}
	expect := func(raised int, want ...string) {
		t.Helper()
		if got := screen.Showing(); !slices.Equal(got, want) || screen.Raised() != raised {
			t.Errorf("showing %q after %d calls, want %q after %d", got, screen.Raised(), want, raised)
		}
	}
	show("till", "Insert the slip")
	show("till", "Insert the slip")
	show("dock", "Jam & tear")
	expect(2, "till\nInsert the slip", "dock\nJam & tear")
	show("till", "Remove the slip")
	expect(3, "till\nRemove the slip", "dock\nJam & tear")
	notifier.Withdraw("till")
	expect(3, "dock\nJam & tear")
	notifier.Close()
	expect(3)
}

func TestNoticeStaysTextWhereTheDesktopReadsMarkup(t *testing.T) {
	screen := privateBus(t).StartScreen("body-markup")
	var notifier Notifier
	defer notifier.Close()
	if err := notifier.Show("till", Notice{"till", "<b>R&D</b>"}); err != nil {
		t.Fatal(err)
	}
	if got := screen.Showing(); !slices.Equal(got, []string{"till\n&lt;b&gt;R&amp;D&lt;/b&gt;"}) {
		t.Errorf("showing %q", got)
	}
}
