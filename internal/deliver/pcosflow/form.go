package pcosflow

import (
	"context"
	"time"

	"pinfeed/internal/deliver"
	"pinfeed/pcos"
)

var errNoStation = deliver.Failf(deliver.Abandon, "the printer has no such station for forms: choose another InputSlot")

func always() bool { return true }

// seesForms reports whether the printer can say where a form is.
func (s *session) seesForms() bool { return s.state != oneWay && s.dialect.Knows(pcos.AskNoForm) }

func (s *session) setPrompt(prompt deliver.Condition) {
	s.prompt = prompt
	s.showStatus()
}

// claimForm lets the next job know that it may undo what this one does with a form.
func (s *session) claimForm() {
	s.port.Form = true
	s.port.setMidJob(true)
}

// loadForm asks for a form and returns once it is clamped. The form's data is
// held back until then: a printer that tires of waiting would print it on the roll.
func (s *session) loadForm(ctx context.Context, g *segment, request chunk) error {
	prompt := insertValidation
	if pcos.Split(request.data).Op == pcos.OpSelectSlip {
		prompt = insertSlip
	}
	switch {
	case s.dialect.Thermal, s.seesForms() && s.dialect.Knows(pcos.AskStatus) && !s.status.HasForms:
		return errNoStation
	case !s.seesForms():
		s.job.Report.Info(prompt.Sentence)
		s.form = formWanted
		return s.transmit(ctx, g, request)
	}
	if err := s.settle(ctx); err != nil {
		return err
	}
	s.claimForm()
	for ignored := 0; ignored < maxIgnored; {
		switch outcome, err := s.requestForm(ctx, request, prompt); {
		case err != nil:
			return err
		case outcome == formClamped:
			s.setPrompt(deliver.Condition{})
			return nil
		case outcome == formIgnored:
			ignored++
		default:
			ignored = 0
		}
	}
	s.form = noForm
	return errNoStation
}

func (s *session) requestForm(ctx context.Context, request chunk, prompt deliver.Condition) (outcome formOutcome, err error) {
	s.form = formWanted
	if err := s.transmit(ctx, nil, request); err != nil {
		return formPending, err
	}
	s.setPrompt(prompt)
	wait := formWait{dialect: s.dialect}
	err = s.until(ctx, func() bool {
		outcome = wait.observe(time.Now(), s.status, s.flight.empty())
		return outcome != formPending
	}, always)
	return outcome, err
}

// finishForm ejects a form, which is confirmed first if that was the last of its print.
func (s *session) finishForm(ctx context.Context, g *segment, eject chunk) error {
	if !s.seesForms() {
		s.form = noForm
		return s.transmit(ctx, g, eject)
	}
	if err := s.settle(ctx); err != nil {
		return err
	}
	if g.taken > g.lastInk {
		s.backlog.confirm(g)
	}
	return s.ejectForm(ctx, eject)
}

// ejectForm returns once the form has been taken away, since later data would print on it.
func (s *session) ejectForm(ctx context.Context, eject chunk) error {
	s.form = formWanted
	s.claimForm()
	if err := s.transmit(ctx, nil, eject); err != nil {
		return err
	}
	s.form, s.status.FormAtTop = formEjected, true // until the printer says otherwise
	s.setPrompt(removeForm)
	if err := s.until(ctx, func() bool { return s.flight.empty() && !formPresent(s.status) }, always); err != nil {
		return err
	}
	s.form = noForm
	s.setPrompt(deliver.Condition{})
	return nil
}

// clearFormPath gets rid of a form that an interrupted job left. One that is
// merely sensed after a clean job has been put in early for this one.
func (o *opener) clearFormPath(ctx context.Context) error {
	leftOver := o.port.Form || o.form == formWanted
	if o.form = noForm; !o.seesForms() {
		return nil
	}
	if leftOver {
		if err := o.update(ctx, pcos.AskNoForm); err != nil {
			return err
		}
		if err := o.takeStatus(ctx); err != nil {
			return err
		}
	}
	if !o.status.FormSelected && (!leftOver || !formPresent(o.status)) {
		return nil
	}
	return o.ejectForm(ctx, chunk{chunkHead{Kind: ejectForm}, o.dialect.Eject.Append(nil)})
}
