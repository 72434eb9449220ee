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
func Ask(ctx context.Context, to deliver.Conn) (Report, error) {
	c := newConn(to)
	defer c.detach()
	report, err := c.report(ctx)
	if !errors.Is(err, errSilent) && !errors.Is(err, errHeld) {
		return report, err
	}
	id := pcos.ParseID(c.traits.DeviceID)
	report = Report{ID: id, Dialect: id.Dialect()}
	if signals := c.Signals(); signals != (port.Signals{}) {
		report.Conditions = append(report.Conditions, silentCondition(signals))
	}
	if c.traits.OneWay || id.Text != "" {
		return report, nil
	}
	return report, fmt.Errorf("%w: switch it on, and %s", errSilent, checkLink(c.traits))
}

func (c *conn) report(ctx context.Context) (r Report, err error) {
	if c.traits.OneWay {
		return r, errSilent
	}
	p := prober{conn: c}
	first, err := p.probe(ctx)
	if errors.Is(err, errSilent) {
		first, err = p.probe(ctx)
	}
	if err != nil {
		return r, err
	}
	if r.ID, err = c.identify(ctx); err != nil {
		return r, err
	}
	r.Answered, r.Dialect = true, r.ID.Dialect()
	sensors := r.Dialect.Sensors
	if r.Dialect.Knows(pcos.AskStatus) {
		sensors = nil // it tells them all
	}
	if err := c.askAll(ctx, &r.Status, append(sensors, r.Dialect.Status...)); err != nil {
		return r, err
	}
	if r.Dialect.Knows(pcos.AskPaperSize) {
		_ = c.askAll(ctx, &r.Status, []pcos.Inquiry{pcos.AskPaperSize}) // only a sibling's guide shows it
	}
	r.Status.BufferEmpty = first == atOnceIdle // before our own inquiries could take room in it
	if r.ID.HasOptions {
		r.Status.HasForms, r.Status.HasCutter = r.ID.Forms, r.ID.Cutter
	}
	r.Conditions = conditionsOf(r.Status, deliver.Condition{})
	return r, nil
}

// identify returns the empty ID for a printer that gives none.
func (c *conn) identify(ctx context.Context) (pcos.ID, error) {
	answer, err := c.ask(ctx, pcos.AskID, answerTime)
	if errors.Is(err, errSilent) {
		return pcos.ParseID(c.traits.DeviceID), nil
	}
	return pcos.ParseID(string(answer.Data)), err
}

func (c *conn) askAll(ctx context.Context, s *pcos.Status, inquiries []pcos.Inquiry) error {
	for _, q := range inquiries {
		answer, err := c.ask(ctx, q, answerTime)
		if err != nil {
			return err
		}
		s.Update(answer)
	}
	return nil
}
