package main

import (
	"context"
	"errors"
	"io"
	"slices"
	"sync/atomic"

	"pinfeed/internal/cups"
	"pinfeed/internal/deliver"
	"pinfeed/internal/device"
	"pinfeed/internal/port"
	"pinfeed/ppd"
)

// dialer opens the printer's port.
type dialer struct {
	uri         device.URI
	model       ppd.Model // empty on a queue without a PPD of ours
	rights      *privilege
	log         cups.Log
	backChannel io.Writer

	open atomic.Pointer[wire]
}

func (d *dialer) dial(ctx context.Context) (port.Conn, error) {
	var conn port.Conn
	err := d.rights.openPort(d.uri.Address.Node(), func() (err error) {
		conn, err = d.uri.Open(ctx, d.model)
		return err
	})
	switch {
	case err == nil:
		w := &wire{conn, d}
		d.open.Store(w)
		return w, nil
	case port.Temporary(err) || ctx.Err() != nil:
		return nil, err
	case errors.Is(err, port.ErrDenied) && d.rights.renounced:
		return nil, deliver.Failf(deliver.RunAgain, "the port has come back with other permissions; starting again to open it")
	default:
		return nil, &deliver.Failure{Fate: deliver.Retry, Err: err}
	}
}

// wire is a connection that can be traced, and whose input filters may overhear.
type wire struct {
	port.Conn
	dialer *dialer
}

func (w *wire) Read(data []byte) (int, error) {
	n, err := w.Conn.Read(data)
	if n > 0 {
		w.trace("<", data[:n])
		_, _ = w.dialer.backChannel.Write(data[:n])
	}
	return n, err
}

// Write traces first, or the reply might be logged before its request.
func (w *wire) Write(data []byte) (int, error) {
	w.trace(">", data)
	return w.Conn.Write(data)
}

func (w *wire) Close() error {
	w.dialer.open.CompareAndSwap(w, nil)
	return w.Conn.Close()
}

func (w *wire) trace(direction string, data []byte) {
	if !w.dialer.uri.Trace {
		return
	}
	const bytesPerLine = 64
	for line := range slices.Chunk(data, bytesPerLine) {
		w.dialer.log.Debugf("Trace %s %X", direction, line)
	}
}
