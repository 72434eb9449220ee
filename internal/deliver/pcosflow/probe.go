package pcosflow

import (
	"context"
	"errors"
	"time"

	"pinfeed/pcos"
)

// probeTime is the patience for a first answer, which a one-way port makes every job wait out.
const probeTime = 500 * time.Millisecond

// fills are the numbers of NULs with which a stuck parser is fed in turn. The first
// ends the widest band, and the second one whose count was taken from our own
// inquiry. Together they end any command.
var fills = []int{384, 2432, 8 << 10, 56 << 10}

// fill ends the command that the printer may be stuck in, and drops its line.
func (c *conn) fill(ctx context.Context, round int, write func(context.Context, []byte) error) error {
	// NULs are taken as fast as they come, but only by a printer that is running.
	const block, shortestPause = 128, 5 * time.Millisecond
	for range fills[round] / block {
		next := time.Now().Add(max(shortestPause, c.traits.TransferTime(block)))
		if err := write(ctx, make([]byte, block)); err != nil {
			return err
		}
		if err := c.pause(ctx, time.Until(next)); err != nil {
			return err
		}
	}
	if round >= 2 {
		return write(ctx, []byte{byte(pcos.ETX), byte(pcos.CAN)}) // NULs do not end a bar code
	}
	return write(ctx, []byte{byte(pcos.CAN)})
}

// wakeCommands undo what another program may have done to keep a printer from answering.
func wakeCommands(d pcos.Dialect) (commands []byte) {
	if d.Thermal {
		commands = pcos.StandByOff.Append(commands)
	}
	commands = pcos.Reinitialize.Append(commands)
	if d.InquirySwitch || d.Name == "" {
		commands = pcos.InquiriesOn.Append(commands)
	}
	return commands
}

// contact is what a first answer has shown.
type contact int

const (
	atOnceIdle   contact = iota
	atOnceBusy           // the buffer is not empty
	afterSilence         // answers to earlier tries may still come
)

// prober makes first inquiries of one connection.
type prober struct {
	*conn
	garbled int // what has come in place of answers
}

func (p *prober) probe(ctx context.Context) (contact, error) {
	retried := p.owed[pcos.AskBufferEmpty] > 0
	answer, err := p.ask(ctx, pcos.AskBufferEmpty, probeTime)
	switch {
	case errors.Is(err, errHeld):
		return afterSilence, errHeld
	case errors.Is(err, errSilent):
		// One stray byte may be the glitch of a printer being switched on.
		if p.garbled += p.noise + p.strays/maxNoise; p.garbled > 1 {
			return afterSilence, nonsense(p.traits)
		}
		if err := p.drain(ctx); err != nil {
			return afterSilence, err
		}
		return afterSilence, errSilent
	case retried:
		return afterSilence, err
	case answer.Lead == pcos.NAK:
		return atOnceBusy, err
	}
	return atOnceIdle, err
}

// wake follows a probe that met silence. That may have landed inside a command, or on
// a printer that was left with its inquiries off or in another emulation.
func (p *prober) wake(ctx context.Context, d pcos.Dialect, rounds int) error {
	err := errSilent
	for round := 0; round < rounds && errors.Is(err, errSilent); round++ {
		// A one-way port must get to print within a class's short patience.
		if end, ok := ctx.Deadline(); ok && round > 0 && time.Until(end) < p.traits.TransferTime(fills[round])+3*probeTime {
			break
		}
		if err = p.fill(ctx, round, p.write); err == nil {
			err = p.write(ctx, wakeCommands(d))
		}
		if err == nil {
			err = p.pause(ctx, briskPoll) // those commands wait their turn, and an inquiry does not
		}
		if err == nil {
			_, err = p.probe(ctx)
		}
	}
	return err
}
