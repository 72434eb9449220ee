package main

import (
	"context"
	"slices"
	"sync"
	"time"

	"pinfeed/internal/deliver"
	"pinfeed/internal/supplies"
)

const (
	// Heartbeats start quick, for a site with a short MaxJobTime, and slow down
	// so that a night's wait costs few log lines.
	firstBeat, slowestBeat = 2 * time.Second, 5 * time.Minute
	// Some printers stop without a word. No page takes this long.
	stallTime = 45 * time.Second
)

// keepAlive keeps cupsd from cancelling a job that takes long, and looks for
// the reason when the printer has gone quiet.
func (j *job) keepAlive(ctx context.Context) {
	began := time.Now()
	told := false
	// A heartbeat would also put off the limit that a job has asked for.
	limited := sync.OnceValue(func() bool {
		described, err := describe(ctx, j.Invocation)
		return err == nil && clientFor(j.Invocation).HasOwnLimit(ctx, described)
	})
	for deliver.Sleep(ctx, min(max(time.Since(began)/10, firstBeat), slowestBeat)) == nil {
		if !limited() {
			j.status.heartbeat()
		}
		now := j.status.now()
		if now.explained || now.still < stallTime || !j.awaitsPrinter() {
			told = false
			continue
		}
		if !told {
			j.status.Info("The printer has confirmed nothing for some time: see its panel. The job will wait")
			told = true
		}
		j.readSupplies(ctx, true)
	}
}

// awaitsPrinter reports whether pages have been sent and not confirmed.
func (j *job) awaitsPrinter() bool {
	delivery := j.started()
	return delivery != nil && delivery.Ledger.Open() > 0
}

func (j *job) started() *deliver.Job {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.delivery
}

// readSupplies shows what the printer's SNMP agent tells, if it has one. Unless
// the job is stalled, faults are left to the dialog, which also sees them end.
func (j *job) readSupplies(ctx context.Context, stalled bool) (found bool) {
	address := j.uri.SNMPAddress()
	if address == "" {
		return false
	}
	reading, err := supplies.Read(ctx, address)
	if err != nil || ctx.Err() != nil {
		return false
	}
	for _, attribute := range reading.MarkerAttributes() {
		j.log.SetAttribute(attribute)
	}
	var reasons []deliver.Reason
	for _, keyword := range reading.Reasons() {
		if reason := deliver.Reason(keyword); slices.Contains(deliver.Reasons(), reason) && (stalled || !stopsPrinting(reason)) {
			reasons = append(reasons, reason)
		}
	}
	j.status.fromSNMP(reasons)
	return len(reading.Supplies) > 0
}
