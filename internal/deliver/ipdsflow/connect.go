package ipdsflow

import (
	"context"
	"errors"
	"time"

	"pinfeed/internal/deliver"
)

// IBM's hosts wait as long as greetingLimit for a shared printer before they call again.
const greetingPatience, greetingLimit = 3 * time.Second, 170 * time.Second

// errNoGreeting reports a port that takes a connection and nothing more.
var errNoGreeting = errors.New("it takes the connection but does not answer. " +
	"Either it is busy with another host, or this port does not speak IPDS (most printers use 5001)")

func (d *dialog) connect(ctx context.Context) error {
	_, err := d.job.Connect(ctx, func(ctx context.Context, conn deliver.Conn) error {
		defer d.job.ExplainWait(greetingPatience, errNoGreeting)()
		return d.greet(ctx, conn)
	})
	if err == nil {
		d.notices.show(d.notices.conditions...)
	}
	return err
}

func (d *dialog) greet(ctx context.Context, conn deliver.Conn) (err error) {
	ctx, cancel := context.WithTimeout(ctx, greetingLimit)
	defer cancel()
	if d.link, err = openLink(ctx, conn, d.notice, d.notices.debug); err != nil {
		return err
	}
	d.counter.connected(d.ledger.Anchor())
	d.state, d.recovery.depth = opening, identifyFirst
	return nil
}

func (d *dialog) disconnect() {
	if d.link != nil {
		d.link.close()
		d.link, d.state = nil, disconnected
		if d.counter.firstRead {
			d.confirm(0) // The anchor now says when the printer was last ours.
		}
	}
}

// withdraw takes the job's unprinted pages back out of the printer, and records
// exactly which did print, as far as a few seconds allow. It reports whether the
// printer holds none. Whatever it cannot learn stays open in the ledger for the next run.
func (d *dialog) withdraw(ctx context.Context) bool {
	ctx, cancel := context.WithTimeout(ctx, deliver.CleanUpTime)
	defer cancel()
	const maxTries = 5
	for try := 0; try < maxTries && d.ledger.Open() > 0 && d.link != nil && d.regainTurn(ctx); try++ {
		d.state, d.recovery.depth = recovering, max(d.recovery.depth, discardFirst)
		_, err := d.empty(ctx)
		if err == nil && d.counter.trust == exact {
			d.ledger.Recall()
		}
		if !d.passOver(err) {
			return err == nil
		}
	}
	return d.ledger.Open() == 0
}

// passOver reports whether err is a NACK after which the dialog can go on.
func (d *dialog) passOver(err error) bool {
	fault, refused := errors.AsType[*nack](err)
	return refused && d.countNACK(fault) == nil
}

// regainTurn waits for the host's turn to speak. While a record is half written
// or a reply is due, only a new connection gives it one.
func (d *dialog) regainTurn(ctx context.Context) bool {
	const patience = 750 * time.Millisecond
	limited, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	if err := d.link.settle(limited); err == nil || d.passOver(err) {
		return true
	}
	for _, fault := range d.link.nacks { // One of them may tell of a restart.
		d.passOver(fault)
	}
	for d.disconnect(); ctx.Err() == nil; _ = deliver.Sleep(ctx, patience/3) {
		if conn, err := d.job.Dial(ctx); err == nil && d.greet(ctx, conn) == nil {
			return true
		}
	}
	return false
}
