package main

import (
	"context"
	"time"

	"pinfeed/internal/cups"
	"pinfeed/internal/deliver"
)

// sidePatience keeps within the few seconds that a filter waits for an answer.
const sidePatience = 3 * time.Second

func (j *job) sideReply(ctx context.Context, command cups.SideCommand) cups.SideMessage {
	open := j.dialer.open.Load()
	switch command {
	case cups.SideGetBidi:
		return sideFlag(open == nil || !open.Traits().OneWay)
	case cups.SideGetConnect:
		return sideFlag(open != nil)
	case cups.SideDrainOutput:
		j.awaitDrained(ctx)
		return cups.SideMessage{Status: cups.SideOK}
	case cups.SideGetDeviceID:
		if !j.refresh(ctx) || j.status.now().deviceID == "" {
			return cups.SideMessage{Status: cups.SideNoResponse}
		}
		return cups.SideMessage{Status: cups.SideOK, Data: []byte(j.status.now().deviceID)}
	case cups.SideGetState:
		var state cups.SideState
		if j.refresh(ctx) {
			state = sideState(j.status.now().reasons)
		}
		return cups.SideMessage{Status: cups.SideOK, Data: []byte{byte(state)}}
	case cups.SideSoftReset:
		return cups.SideMessage{Status: j.softReset(ctx)}
	default:
		return cups.SideMessage{Status: cups.SideNotImplemented}
	}
}

func sideFlag(set bool) cups.SideMessage {
	if set {
		return cups.SideMessage{Status: cups.SideOK, Data: []byte{1}}
	}
	return cups.SideMessage{Status: cups.SideOK, Data: []byte{0}}
}

var sideStates = map[deliver.Reason]cups.SideState{
	deliver.MediaLow:          cups.StateMediaLow,
	deliver.MediaEmpty:        cups.StateMediaEmpty,
	deliver.MarkerSupplyLow:   cups.StateMarkerLow,
	deliver.TonerLow:          cups.StateMarkerLow,
	deliver.MarkerSupplyEmpty: cups.StateMarkerEmpty,
	deliver.TonerEmpty:        cups.StateMarkerEmpty,
}

func sideState(reasons []deliver.Reason) cups.SideState {
	state := cups.StateOnline
	for _, reason := range reasons {
		bit, known := sideStates[reason]
		switch {
		case reason == deliver.Connecting || reason == deliver.Offline:
			state &^= cups.StateOnline
		case known:
			state |= bit
		default:
			state |= cups.StateError
		}
	}
	return state
}

// refresh asks the printer how it is, unless delivery keeps the status current.
func (j *job) refresh(ctx context.Context) (reached bool) {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.printing {
		return true
	}
	ctx, cancel := context.WithTimeout(ctx, sidePatience)
	defer cancel()
	_, err := j.ask(ctx)
	return err == nil
}

// softReset is refused once the job has begun, as it could lose or repeat print.
func (j *job) softReset(ctx context.Context) cups.SideStatus {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.printing {
		return cups.SideNotImplemented
	}
	switch outcome, err := j.reset(ctx); {
	case err != nil || outcome == deliver.ResetRefused:
		return cups.SideNoResponse
	default:
		return cups.SideOK
	}
}

// awaitDrained waits until every whole page written so far is on paper.
func (j *job) awaitDrained(ctx context.Context) {
	for began := time.Now(); ; {
		if j.source.exhausted() {
			if delivery := j.started(); delivery == nil || delivery.Ledger.Confirmed() >= delivery.Input.Pages() {
				return
			}
		}
		select {
		case <-j.status.progress:
		case <-time.After(min(max(time.Since(began)/8, time.Millisecond), time.Second)):
		case <-ctx.Done():
			return
		}
	}
}
