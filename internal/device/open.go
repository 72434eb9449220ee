package device

import (
	"context"
	"fmt"

	"pinfeed/internal/port"
	"pinfeed/ppd"
)

// Open connects to the printer, which should be of the given model unless that is empty.
// Its errors are those of port.Open.
func (u URI) Open(ctx context.Context, model ppd.Model) (port.Conn, error) {
	conn, err := port.Open(ctx, u.Address)
	if err != nil {
		return nil, err
	}
	if err := u.checkPrinter(conn.Traits(), model); err != nil {
		conn.Close()
		return nil, err
	}
	if u.NoReplies {
		return oneWay{conn}, nil
	}
	return conn, nil
}

// oneWay is a port that the URI declares to carry no replies.
type oneWay struct{ port.Conn }

func (c oneWay) Traits() port.Traits {
	traits := c.Conn.Traits()
	traits.OneWay = true
	return traits
}

// checkPrinter turns away a USB printer that has taken the number of ours. The kernel
// numbers them in the order in which they are switched on.
func (u URI) checkPrinter(traits port.Traits, want ppd.Model) error {
	id := ID(traits.DeviceID)
	if traits.Kind != port.USB || u.AnyPrinter || u.Address.SerialNumber != "" || id.Product() == "" {
		return nil
	}
	found, known := id.Model(u.Language)
	if known && (want.Name == "" || want.Name == found.Name) || !known && id.Speaks(u.Language) {
		return nil
	}
	return &port.Error{Reason: port.ErrAbsent, Message: fmt.Sprintf(
		"another printer (%s %s) is at %s: switch the right one on and use the device URI that 'lpinfo -v' shows for it, "+
			"or add checkid=no to the device URI if this is the right one", id.Maker(), id.Product(), u.Address)}
}
