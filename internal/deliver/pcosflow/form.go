package pcosflow

import (
	"context"
	"time"

	"pinfeed/internal/deliver"
	"pinfeed/pcos"
)

// selectTime is how long a printer may take to start waiting for a form.
const selectTime = 2 * time.Second

func always() bool { return true }

// seesForms reports whether the printer can say where a form is.
func (s *session) seesForms() bool { return !s.blind && s.dialect.Knows(pcos.AskNoForm) }

func (s *session) formPresent() bool { return s.status.FormAtFront || s.status.FormAtTop }

func (s *session) formLoaded() bool {
	if s.dialect.Knows(pcos.AskStatus) {
		return s.status.FormSelected
	}
	return s.status.FormAtTop && s.status.ClampClosed
}

func (s *session) setPrompt(prompt deliver.Condition) {
	s.prompt = prompt
	s.show(conditionsOf(s.status, prompt)...)
}

// claimForm lets the next job know that it may undo what this one does with a form.
func (s *session) claimForm() {
	s.habits.Form = true
	s.remember(true)
}

// loadForm asks for a form and returns once it is clamped. The form's data is
// held back until then: a printer that tires of waiting would print it on the roll.
func (s *session) loadForm(ctx context.Context, p *part, request piece) error {
	prompt := insertValidation
	if pcos.Split(request.data).Op == pcos.OpSelectSlip {
		prompt = insertSlip
	}
	if !s.seesForms() {
		s.job.Report.Info(prompt.Sentence)
		s.inForm, s.ejected = true, false
		return s.transmit(ctx, p, request)
	}
	if err := s.settle(ctx); err != nil {
		return err
	}
	s.claimForm()
	takesForms := s.status.HasForms || !s.dialect.Knows(pcos.AskStatus)
	for ignored := 0; takesForms && ignored < strikes; ignored++ {
		s.inForm, s.ejected = true, false
		if err := s.transmit(ctx, p, request); err != nil {
			return err
		}
		s.setPrompt(prompt)
		waited, err := s.awaitForm(ctx)
		if err != nil {
			return err
		}
		if s.formLoaded() {
			s.setPrompt(deliver.Condition{})
			return nil
		}
		if waited {
			ignored = -1
		}
	}
	s.inForm = false
	s.setPrompt(deliver.Condition{})
	return deliver.Failf(deliver.Abandon, "the printer has no such station for forms: choose another InputSlot")
}

// awaitForm returns when the printer has a form or is not waiting for one, and says whether it has waited.
func (s *session) awaitForm(ctx context.Context) (waited bool, err error) {
	var idle time.Time
	err = s.until(ctx, func() bool {
		waited = waited || s.status.WaitingForForm
		if len(s.flight.units) > 0 || stalled(s.status) || s.status.FormBusy {
			idle = time.Time{}
			return false
		}
		if idle.IsZero() {
			idle = time.Now()
		}
		return s.formLoaded() || waited && !s.formPresent() || time.Since(idle) > selectTime
	}, always)
	return waited, err
}

// freeForm ejects a form, which is confirmed first if that was the last of its print.
func (s *session) freeForm(ctx context.Context, p *part, eject piece) error {
	if !s.seesForms() {
		s.inForm = false
		return s.transmit(ctx, p, eject)
	}
	if err := s.settle(ctx); err != nil {
		return err
	}
	if p.sent > p.lastInk {
		s.confirm(p)
	}
	return s.ejectForm(ctx, p, eject)
}

// ejectForm returns once the form has been taken away, since later data would print on it.
func (s *session) ejectForm(ctx context.Context, p *part, eject piece) error {
	s.inForm = true
	s.claimForm()
	if err := s.transmit(ctx, p, eject); err != nil {
		return err
	}
	s.ejected = true
	s.setPrompt(removeForm)
	s.status.FormAtTop = true // until the printer says otherwise
	if err := s.until(ctx, func() bool { return len(s.flight.units) == 0 && !s.formPresent() }, always); err != nil {
		return err
	}
	s.inForm = false
	s.setPrompt(deliver.Condition{})
	return nil
}

// clearFormPath gets rid of a form that an interrupted job left. One that is
// merely sensed after a clean job has been put in early for this one.
func (s *session) clearFormPath(ctx context.Context, interrupted bool) error {
	if !s.seesForms() {
		return nil
	}
	if interrupted {
		if err := s.look(ctx, pcos.AskNoForm); err != nil {
			return err
		}
	}
	if !s.status.FormSelected && (!interrupted || !s.formPresent()) {
		return nil
	}
	return s.ejectForm(ctx, nil, piece{pieceHead{Kind: freeForm}, s.dialect.Eject.Append(nil)})
}
