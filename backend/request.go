package main

import (
	"context"
	"time"

	"pinfeed/internal/deliver"
	"pinfeed/internal/device"
	"pinfeed/internal/mark"
	"pinfeed/internal/port"
)

// requestPatience bounds a command: whoever gave it is waiting for the answer.
const requestPatience = 20 * time.Second

// answer carries out a line of a command file. If that fails, only the command
// job ends; the queue goes on.
func (j *job) answer(ctx context.Context, request mark.Mark) error {
	j.mu.Lock()
	defer j.mu.Unlock()
	ctx, cancel := context.WithTimeout(ctx, requestPatience)
	defer cancel()
	if request == mark.Reset {
		return j.answerReset(ctx)
	}
	report, err := j.ask(ctx)
	if err != nil {
		return deliver.Failf(deliver.Abandon, "cannot ask the printer: %w", err)
	}
	switch {
	case request == mark.AutoConfigure:
		for _, setting := range report.Defaults(j.ppd) {
			j.log.SetDefault(setting.Option, setting.Choice)
		}
	case request == mark.ReportLevels && !j.readSupplies(ctx, false):
		j.status.Info("The printer reports no supply levels")
	case len(report.Conditions) == 0:
		j.status.Info("The printer is ready")
	}
	return nil
}

func (j *job) answerReset(ctx context.Context) error {
	switch outcome, err := j.reset(ctx); {
	case err != nil:
		return deliver.Failf(deliver.Abandon, "cannot reset the printer: %w", err)
	case outcome == deliver.ResetRefused:
		return deliver.Failf(deliver.Abandon, "the printer refused the reset: see its panel, or switch it off and on")
	case outcome == deliver.ResetUnknown:
		j.status.Warn("The reset was sent, but the printer does not say whether it obeyed: look at it, or switch it off and on")
	default:
		j.status.Info("The printer accepted the reset")
	}
	return nil
}

// borrow connects to the printer under a lease, so as not to come between
// another queue's job and its recovery.
func (j *job) borrow(ctx context.Context) (conn port.Conn, release func(), err error) {
	lease, err := deliver.TakeLease(ctx, j.cache.store, j.printerNames, func() {})
	if err != nil {
		return nil, nil, err
	}
	if conn, err = j.dialer.dial(ctx); err != nil {
		lease.Release()
	}
	return conn, lease.Release, err
}

// ask has the printer describe itself, and shows its conditions.
func (j *job) ask(ctx context.Context) (device.Report, error) {
	conn, release, err := j.borrow(ctx)
	if err != nil {
		return device.Report{}, err
	}
	defer release()
	report, err := device.AskOver(ctx, j.uri.Language, conn)
	if err == nil {
		j.status.Identified(string(report.DeviceID))
		j.status.Conditions(report.Conditions...)
	}
	return report, err
}

func (j *job) reset(ctx context.Context) (deliver.ResetOutcome, error) {
	conn, release, err := j.borrow(ctx)
	if err != nil {
		return deliver.ResetUnknown, err
	}
	defer release()
	return device.ResetOver(ctx, j.uri.Language, conn)
}
