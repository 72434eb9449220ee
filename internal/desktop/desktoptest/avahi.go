package desktoptest

import (
	"fmt"
	"sync/atomic"

	"github.com/godbus/dbus/v5"
)

const avahiName = "org.freedesktop.Avahi"

// An Announcement is a service that Avahi has heard of. Without an Address it cannot be resolved.
type Announcement struct {
	Name, Type, Address string
	Port                uint16
	Text                []string
}

type avahi struct {
	conn          *dbus.Conn
	announcements []Announcement
	browsers      atomic.Int32
}

// StartAvahi stands in for an Avahi daemon that has heard the announcements.
func (b *Bus) StartAvahi(announcements ...Announcement) {
	b.t.Helper()
	b.offer(avahiName, "/", avahiName+".Server", func(conn *dbus.Conn) map[string]any {
		a := &avahi{conn: conn, announcements: announcements}
		return map[string]any{"ServiceBrowserNew": a.browse, "ResolveService": a.resolve}
	})
}

// browse signals before it answers, as Avahi may. Each announcement comes from an interface of its own.
func (a *avahi) browse(_, _ int32, serviceType, _ string, flags uint32) (dbus.ObjectPath, *dbus.Error) {
	browser := dbus.ObjectPath(fmt.Sprint("/Client1/ServiceBrowser", a.browsers.Add(1)))
	for iface, item := range a.announcements {
		if item.Type != serviceType {
			continue
		}
		if err := a.conn.Emit(browser, avahiName+".ServiceBrowser.ItemNew", int32(iface), int32(0), item.Name, item.Type, "local", flags); err != nil {
			return "", dbus.MakeFailedError(err)
		}
	}
	if err := a.conn.Emit(browser, avahiName+".ServiceBrowser.AllForNow"); err != nil {
		return "", dbus.MakeFailedError(err)
	}
	return browser, nil
}

func (a *avahi) resolve(iface, protocol int32, name, serviceType, domain string, _ int32, flags uint32) (
	int32, int32, string, string, string, string, int32, string, uint16, [][]byte, uint32, *dbus.Error,
) {
	item := a.announcements[iface]
	var failure *dbus.Error
	if item.Address == "" {
		failure = dbus.NewError(avahiName+".TimeoutError", nil)
	}
	var record [][]byte
	for _, pair := range item.Text {
		record = append(record, []byte(pair))
	}
	return iface, protocol, name, serviceType, domain, "printer.local", protocol, item.Address, item.Port, record, flags, failure
}
