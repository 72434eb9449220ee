package desktop

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/godbus/dbus/v5"
)

const (
	notificationsName = "org.freedesktop.Notifications"
	notificationsPath = "/org/freedesktop/Notifications"

	urgencyCritical = byte(2) // Stays on the screen: printing waits until somebody comes.
	neverExpire     = int32(0)
	callTimeout     = 5 * time.Second
)

var markupEscaper = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;")

// A Notice asks a person to see to something. Both parts are plain text.
type Notice struct{ Summary, Body string }

type shownNotice struct {
	Notice
	id uint32
}

// A Notifier keeps at most one notice for each subject on the user's desktop.
// The zero value is ready, and connects to the session bus when it first has to.
type Notifier struct {
	bus        *dbus.Conn
	disconnect context.CancelFunc
	shown      map[string]shownNotice
}

// Show raises the notice, or changes the subject's earlier one into it.
// Showing the same notice again does nothing, even if the user has dismissed it.
func (n *Notifier) Show(subject string, notice Notice) error {
	earlier, isShown := n.shown[subject]
	if isShown && earlier.Notice == notice {
		return nil
	}
	if err := n.connect(); err != nil {
		return fmt.Errorf("no session bus: %w", err)
	}
	var capabilities []string
	if err := n.call("GetCapabilities").Store(&capabilities); err != nil {
		return fmt.Errorf("no notification service: %w", err)
	}
	body := notice.Body
	if slices.Contains(capabilities, "body-markup") {
		body = markupEscaper.Replace(body)
	}
	shown := shownNotice{Notice: notice}
	hints := map[string]dbus.Variant{"urgency": dbus.MakeVariant(urgencyCritical), "category": dbus.MakeVariant("device.error")}
	err := n.call("Notify", "Pinfeed", earlier.id, "printer-error", notice.Summary, body, []string{}, hints, neverExpire).Store(&shown.id)
	if err != nil {
		return fmt.Errorf("raising a notice: %w", err)
	}
	n.shown[subject] = shown
	return nil
}

// Withdraw takes the subject's notice, if it has one, off the desktop.
func (n *Notifier) Withdraw(subject string) {
	if shown, isShown := n.shown[subject]; isShown {
		n.call("CloseNotification", shown.id) // Fails if the user has closed it already.
		delete(n.shown, subject)
	}
}

// Close withdraws all notices, since nobody would do so afterwards.
func (n *Notifier) Close() {
	for subject := range n.shown {
		n.Withdraw(subject)
	}
	if n.bus != nil {
		n.disconnect()
	}
}

func (n *Notifier) connect() error {
	if n.bus != nil && n.bus.Connected() {
		return nil
	}
	n.Close()
	ctx, disconnect := context.WithCancel(context.Background())
	defer time.AfterFunc(callTimeout, disconnect).Stop()
	bus, err := greet(dbus.SessionBusPrivateNoAutoStartup(dbus.WithContext(ctx)))
	if err != nil {
		disconnect()
		return err
	}
	n.bus, n.disconnect, n.shown = bus, disconnect, map[string]shownNotice{}
	return nil
}

func (n *Notifier) call(method string, args ...any) *dbus.Call {
	ctx, cancel := context.WithTimeout(context.Background(), callTimeout)
	defer cancel()
	return n.bus.Object(notificationsName, notificationsPath).CallWithContext(ctx, notificationsName+"."+method, 0, args...)
}
