// Package desktop holds Pinfeed's two uses of D-Bus: finding network printers
// through Avahi, and desktop notices. Printing depends on neither.
package desktop

import "github.com/godbus/dbus/v5"

// greet finishes opening a connection. The context that the connection was
// made with bounds it.
func greet(conn *dbus.Conn, err error) (*dbus.Conn, error) {
	if err != nil {
		return nil, err
	}
	if err = conn.Auth(nil); err == nil {
		err = conn.Hello()
	}
	if err != nil {
		conn.Close()
		return nil, err
	}
	return conn, nil
}
