package pcosflow

import (
	"context"
	"time"

	"pinfeed/internal/deliver"
	"pinfeed/pcos"
)

const (
	// leftoverTime is how long an earlier job's data is given to print before a fill.
	// A printer may count an unfinished command as data, which only the fill gets rid of.
	leftoverTime = 3 * time.Second
	// stuckTime is how long a fill is given to get through before a longer one follows.
	stuckTime = time.Minute
)

var errDropsData = deliver.Failf(deliver.Retry, "the printer answers, but prints nothing that it is sent: "+
	"switch it off and on, and check that its menu has the PcOS emulation")

// resynchronise waits until the printer runs, with an empty buffer and its parser between commands.
func (o *opener) resynchronise(ctx context.Context) error {
	defer o.setPrompt(deliver.Condition{})
	fill := o.suspect || o.contact != atOnceIdle
	if !o.dialect.Markers {
		return o.resynchroniseByBuffer(ctx, fill)
	}
	for round := 0; round < len(fills); fill = true {
		if err := o.clearParser(ctx, fill, round); err != nil {
			return err
		}
		if reached, err := o.passesMarker(ctx, round); reached || err != nil {
			return err
		}
		if fill && round == 0 { // Is its firmware too old for markers?
			if err := o.identify(ctx); err != nil {
				return err
			}
			if !o.dialect.Markers {
				break
			}
		}
		if fill {
			round++
		}
		if round == len(fills) && o.backedUp { // It stopped without saying why, so a full buffer may have lost the markers.
			round, o.backedUp = 0, false
		}
	}
	if o.dialect.Thermal {
		return errDropsData
	}
	o.dialect.Markers, o.contact = false, atOnceBusy
	return o.resynchroniseByBuffer(ctx, true)
}

// resynchroniseByBuffer trusts a fill, unless it may have met a full buffer or a stall.
func (o *opener) resynchroniseByBuffer(ctx context.Context, fill bool) error {
	round := 0
	if o.contact == afterSilence && o.conn.cabled() {
		round = 1 // An inquiry may have become a band's count, and nothing would show that the first fill fell short.
	}
	for {
		if err := o.clearParser(ctx, fill, round); err != nil || !fill {
			return err
		}
		hadRoom := o.status.BufferEmpty
		if err := o.takeStatus(ctx); err != nil {
			return err
		}
		hadRoom = hadRoom && !stalled(o.status)
		if err := o.watch(ctx, stuckTime, func() bool { return o.status.BufferEmpty }); err != nil || hadRoom && o.status.BufferEmpty {
			return err
		}
		if !o.status.BufferEmpty {
			round = (round + 1) % len(fills)
		}
	}
}

// clearParser waits for the printer to run and, if asked, fills out the command that it may be in.
func (o *opener) clearParser(ctx context.Context, fill bool, round int) error {
	if !fill && !stalled(o.status) {
		return nil
	}
	if err := o.watch(ctx, leftoverTime, func() bool { return !fill || o.status.BufferEmpty }); err != nil || !fill {
		return err
	}
	return o.conn.fill(ctx, round, o.write)
}

// watch takes the status until the printer runs, and reached holds or limit has passed without a stall.
func (o *opener) watch(ctx context.Context, limit time.Duration, reached func() bool) error {
	for began, running := time.Now(), time.Now(); ; {
		if !o.dialect.Knows(pcos.AskStatus) {
			if err := o.update(ctx, pcos.AskBufferEmpty); err != nil {
				return err
			}
		}
		if err := o.takeStatus(ctx); err != nil {
			return err
		}
		switch waited := time.Since(running); {
		case stalled(o.status):
			running = time.Now()
		case reached() || waited > limit:
			return nil
		case waited > leftoverTime:
			o.prompt = notReady
		}
		if err := o.conn.pauseUntil(ctx, o.pollInterval(time.Since(began)), func(r pcos.Reply) bool { return r.Lead == pcos.SOH }); err != nil {
			return err
		}
	}
}

// passesMarker tests the parser with a marker. An unfinished command swallows it,
// and so does a printer that is in stand-by or has been deselected.
func (o *opener) passesMarker(ctx context.Context, round int) (reached bool, err error) {
	const selected = 1
	var commands []byte
	if o.dialect.Thermal {
		commands = pcos.StandByOff.Append(commands)
	} else if round > 0 {
		commands = pcos.OpSelectPrinter.Append(commands, selected)
	}
	o.markers++
	marker := firstOpeningMarker + byte(o.markers%(firstMarker-firstOpeningMarker))
	o.conn.onMarker = func(n byte) { reached = reached || n == marker }
	defer func() { o.conn.onMarker = o.reachMarker }()
	if err := o.write(ctx, pcos.OpMarker.Append(commands, marker)); err != nil {
		return false, err
	}
	err = o.conn.pauseUntil(ctx, probeTime+o.conn.traits.TransferTime(longestLine), func(pcos.Reply) bool { return reached })
	if err == nil && !reached {
		err = o.watch(ctx, stuckTime, func() bool {
			o.backedUp = o.backedUp || !o.status.BufferEmpty
			return reached || o.status.BufferEmpty
		})
	}
	return reached, err
}
