package pcosflow

import (
	"context"
	"errors"
	"fmt"

	"pinfeed/internal/deliver"
	"pinfeed/internal/port"
	"pinfeed/pcos"
)

// Report is what a printer says of itself.
type Report struct {
	// Answered is false on a port that carries no replies. Status is then
	// empty, and the rest is what the port itself shows.
	Answered   bool
	ID         pcos.ID
	Dialect    pcos.Dialect // says which of Status's fields the printer has
	Status     pcos.Status
	Conditions []deliver.Condition
}

// Ask asks the printer what it is and how it is. It sends nothing but inquiries,
// and leaves the power-cycle flag for the next job to find.
func Ask(ctx context.Context, conn deliver.Conn) (Report, error) {
	w := newWire(conn)
	defer w.detach()
	report, err := w.report(ctx)
	if !errors.Is(err, errSilent) {
		return report, err
	}
	id := pcos.ParseID(w.traits.DeviceID)
	report = Report{ID: id, Dialect: id.Dialect()}
	if signals := w.conn.Signals(); signals != (port.Signals{}) {
		report.Conditions = append(report.Conditions, silentCondition(signals))
	}
	if w.traits.OneWay || id.Text != "" {
		return report, nil
	}
	return report, fmt.Errorf("%w: switch it on, and %s", errSilent, checkLink(w.traits))
}

func (w *wire) report(ctx context.Context) (r Report, err error) {
	if w.traits.OneWay {
		return r, errSilent
	}
	first, err := w.probe(ctx)
	if errors.Is(err, errSilent) {
		first, err = w.probe(ctx)
	}
	if err != nil {
		return r, err
	}
	if r.ID, err = w.identify(ctx); err != nil {
		return r, err
	}
	r.Answered, r.Dialect = true, r.ID.Dialect()
	sensors := r.Dialect.Sensors
	if r.Dialect.Knows(pcos.AskStatus) {
		sensors = nil // it tells them all
	}
	if err := status(r.Dialect, &r.Status, w.asker(ctx), sensors...); err != nil {
		return r, err
	}
	r.Status.BufferEmpty = first.empty // before our own inquiries could take room in it
	if r.ID.HasOptions {
		r.Status.HasForms, r.Status.HasCutter = r.ID.Forms, r.ID.Cutter
	}
	r.Conditions = conditionsOf(r.Status, deliver.Condition{})
	return r, nil
}

// identify returns the empty ID for a printer that gives none.
func (w *wire) identify(ctx context.Context) (pcos.ID, error) {
	answer, err := w.ask(ctx, pcos.AskID, answerTime)
	if errors.Is(err, errSilent) {
		return pcos.ParseID(w.traits.DeviceID), nil
	}
	return pcos.ParseID(string(answer.Data)), err
}

func (w *wire) asker(ctx context.Context) func(pcos.Inquiry) (pcos.Reply, error) {
	return func(q pcos.Inquiry) (pcos.Reply, error) { return w.ask(ctx, q, answerTime) }
}
