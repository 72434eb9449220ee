package pcosflow

import (
	"context"
	"errors"
	"time"

	"pinfeed/internal/deliver"
	"pinfeed/pcos"
)

// resetPatience bounds the waits for the buffer before a reset, and for the printer after it.
const resetPatience = 10 * time.Second

// resetTime is how long the host is silent after a reset. A thermal printer
// takes about two seconds, and no guide says how long an impact one does.
func resetTime(d pcos.Dialect) time.Duration {
	if d.Thermal {
		return 2500 * time.Millisecond
	}
	return 2 * time.Second
}

// reset sends the order and keeps silent while the printer may be carrying it out.
func (c *conn) reset(ctx context.Context, d pcos.Dialect) (deliver.ResetOutcome, error) {
	if err := c.write(ctx, pcos.AskReset.Append(nil)); err != nil {
		return deliver.ResetUnknown, err
	}
	// Not even a cancel may cut the silence short: the next job would break it.
	ctx, over := context.WithoutCancel(ctx), time.Now().Add(resetTime(d))
	answer, err := c.await(ctx, resetTime(d), func(r pcos.Reply) bool { return r.Inquiry == pcos.AskReset })
	switch {
	case errors.Is(err, errSilent):
		return deliver.ResetUnknown, nil
	case err != nil:
		return deliver.ResetUnknown, err
	case answer.Lead == pcos.NAK:
		return deliver.ResetRefused, nil
	case !d.ResetClears: // one that clears is ready when it acknowledges
		time.Sleep(time.Until(over))
	}
	return deliver.ResetAccepted, nil
}

// Reset resets the printer, having let it print what it can, and waits until it is back.
func Reset(ctx context.Context, to deliver.Conn) (deliver.ResetOutcome, error) {
	c := newConn(to)
	defer c.detach()
	_ = c.Release() // a reset is the way out of a stop that never ends
	var id pcos.ID
	err := errSilent
	if !c.traits.OneWay {
		p := prober{conn: c}
		if _, err = p.probe(ctx); errors.Is(err, errSilent) {
			err = p.wake(ctx, pcos.ParseID(c.traits.DeviceID).Dialect(), 2)
		}
	}
	if err == nil {
		id, err = c.identify(ctx)
	}
	var before pcos.Status
	if err == nil {
		before, err = c.awaitIdle(ctx, id.Dialect())
	}
	answers := err == nil
	if !answers && !errors.Is(err, errSilent) && !errors.Is(err, errHeld) {
		return deliver.ResetUnknown, err
	}

	outcome, err := c.reset(ctx, id.Dialect())
	switch {
	case errors.Is(err, errHeld):
		return outcome, errors.New("the printer takes no data, so a reset cannot reach it: switch it off and on")
	case err != nil || !answers || outcome == deliver.ResetRefused:
		return outcome, err
	case before.CoverOpen && !id.Dialect().ResetClears:
		return outcome, nil // the reset waits for the cover, and nothing may be sent until then
	}
	return c.awaitRestart(ctx, outcome), nil
}

// awaitIdle waits until the printer has printed all that it can, and clears its
// power-cycle flag, by which a reset that is not acknowledged can be told.
func (c *conn) awaitIdle(ctx context.Context, d pcos.Dialect) (s pcos.Status, err error) {
	const interval = 250 * time.Millisecond
	for began := time.Now(); ; {
		err = c.askAll(ctx, &s, append([]pcos.Inquiry{pcos.AskBufferEmpty, pcos.AskPowerCycled}, d.Status...))
		if err != nil || s.BufferEmpty || stalled(s) || time.Since(began) > resetPatience {
			return s, err
		}
		if err := c.pause(ctx, interval); err != nil {
			return s, err
		}
	}
}

func (c *conn) awaitRestart(ctx context.Context, outcome deliver.ResetOutcome) deliver.ResetOutcome {
	for began := time.Now(); time.Since(began) < resetPatience; {
		answer, err := c.ask(ctx, pcos.AskPowerCycled, answerTime)
		switch {
		case errors.Is(err, errSilent):
		case err != nil:
			return outcome
		case answer.Lead == pcos.ACK:
			return deliver.ResetAccepted
		case outcome == deliver.ResetUnknown:
			return deliver.ResetRefused // ignored, as the menu's reset inhibit has it
		default:
			return outcome
		}
	}
	return outcome
}
