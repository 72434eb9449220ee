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
func (w *wire) fill(ctx context.Context, round int) error {
	// NULs are taken as fast as they come, but only by a printer that is running.
	const chunk, shortestPause = 128, 5 * time.Millisecond
	for range fills[round] / chunk {
		next := time.Now().Add(max(shortestPause, w.traits.TransferTime(chunk)))
		if err := w.write(ctx, make([]byte, chunk)); err != nil {
			return err
		}
		if err := w.pause(ctx, time.Until(next)); err != nil {
			return err
		}
	}
	ending := []byte{byte(pcos.CAN)}
	if round >= 2 {
		ending = []byte{byte(pcos.ETX), byte(pcos.CAN)} // NULs do not end a bar code
	}
	return w.write(ctx, ending)
}

// contact is what a first inquiry has shown.
type contact struct {
	empty   bool // the printer had nothing left to print
	retried bool // answers to earlier tries may still come
}

// probe makes a first inquiry.
func (w *wire) probe(ctx context.Context) (contact, error) {
	retried := w.asked[pcos.AskBufferEmpty] > 0
	answer, err := w.ask(ctx, pcos.AskBufferEmpty, probeTime)
	if !errors.Is(err, errSilent) {
		return contact{empty: answer.Lead == pcos.ACK && !retried, retried: retried}, err
	}
	// One stray byte may be the glitch of a printer being switched on.
	if w.garble += w.noise + w.strays/drowned; w.garble > 1 {
		return contact{}, nonsense(w.traits)
	}
	if err := w.drain(ctx); err != nil {
		return contact{}, err
	}
	return contact{}, errSilent
}

// rouse follows a probe that met silence, as one that lands inside a command may.
func (w *wire) rouse(ctx context.Context, rounds int) (first contact, err error) {
	for round := range rounds {
		// A one-way port must get to print within a class's short patience.
		if end, ok := ctx.Deadline(); ok && round > 0 && time.Until(end) < w.traits.TransferTime(fills[round])+3*probeTime {
			break
		}
		if err := w.fill(ctx, round); err != nil {
			return first, err
		}
		if first, err = w.probe(ctx); !errors.Is(err, errSilent) {
			break
		}
	}
	return first, err
}

// status asks what a dialect offers for telling why printing has stopped.
func status(d pcos.Dialect, s *pcos.Status, ask func(pcos.Inquiry) (pcos.Reply, error), more ...pcos.Inquiry) error {
	for _, q := range append(more[:len(more):len(more)], d.Status...) {
		answer, err := ask(q)
		if err != nil {
			return err
		}
		s.Update(answer)
	}
	return nil
}
