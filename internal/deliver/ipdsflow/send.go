package ipdsflow

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"pinfeed/internal/deliver"
	"pinfeed/ipds"
)

// offer sends a page, unless the printer has refused it or cannot do it.
func (s *session) offer(ctx context.Context, p *page) error {
	if p.flaw != nil {
		return s.giveUp(p)
	}
	unfit := s.printer.check(p)
	if _, small := s.printer.tooSmall(p); s.outstanding() > 0 && (unfit != nil || (small && p.prelude.Size() > 0)) {
		p.alone = true // The job may end here, so let the pages before it finish.
		return nil
	}
	if unfit != nil {
		return unfit
	}
	s.faults.attempted = true
	if err := s.sendPrelude(ctx, p); err != nil {
		return err
	}
	if err := s.link.ready(); err != nil {
		return err
	}
	s.ledger.Sending(p.Page)
	s.pace.sending(s.outstanding())
	s.inFlight = p
	if err := s.sendAll(ctx, p.body.Reader()); err != nil {
		return err
	}
	if _, err := s.ask(ctx, probe); err != nil {
		return err
	}
	s.inFlight = nil
	return nil
}

// sendPrelude has the commands before a page acknowledged on their own, so that
// an error among them is never blamed on the page.
func (s *session) sendPrelude(ctx context.Context, p *page) error {
	if s.configured && p.prelude.Size() == 0 {
		return nil
	}
	s.inFlight, s.inPrelude, s.faults.attempted = p, true, true
	if !s.configured {
		if err := s.restore(ctx, p.before); err != nil {
			return err
		}
	}
	s.faults.resourcesSent = s.faults.resourcesSent || len(p.within.resources) > 0
	if err := s.sendAll(ctx, p.prelude.Reader()); err != nil {
		return err
	}
	if _, err := s.ask(ctx, probe); err != nil {
		return err
	}
	s.inFlight, s.inPrelude, s.configured = nil, false, true
	if p.Number == 0 {
		return nil
	}
	return s.checkForms(ctx, p)
}

// restore queues what brings the printer to the given settings. Those it has
// may be its own, or belong to a later page that was dropped.
func (s *session) restore(ctx context.Context, wanted settings) error {
	if wanted.overflow {
		return deliver.Failf(deliver.Hold, "the job's overlays and fonts are over the limit of %d MiB that is kept for resending: "+
			"cancel the job and print its remaining pages again", maxResourceSize>>20)
	}
	var stream []byte
	if wanted.parameters(ipds.ExceptionHandlingControl) == nil {
		stream = errorHandling(s.config.CarryOn).Append(stream)
	}
	if s.faults.resourcesSent { // Loading one that is still there is an error.
		const allFonts = 0x1F
		stream = ipds.EraseResidualPrintData.Command().Append(stream)
		stream = ipds.Command{Code: ipds.DeactivateFont, Data: []byte{allFonts, 0, 0, 0, 0, 0}}.Append(stream)
	}
	stream = append(stream, wanted.resources...)
	for _, command := range wanted.latest {
		stream = command.Append(stream)
	}
	return s.sendAll(ctx, bytes.NewReader(stream))
}

// sendAll sends kept commands, less those that this printer can do without.
func (s *session) sendAll(ctx context.Context, kept io.Reader) error {
	for commands := ipds.NewReader(kept); ; {
		command, err := commands.Next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		if s.inPrelude && s.omits(command) {
			continue
		}
		if err := s.link.send(ctx, command); err != nil {
			return err
		}
	}
}

func (s *session) omits(command ipds.Command) bool {
	switch order, parameters := command.Order(); {
	case order == ipds.SelectInputMediaSource && len(parameters) > 0 && s.printer.hasNoChoiceFor(parameters[0]):
		return true
	case order == ipds.PrintQualityControl && !s.printer.Has(ipds.SetDeviceControl, ipds.PropertyPrintQuality):
		return true
	default:
		return slices.ContainsFunc(s.omitted, func(refused ipds.Command) bool { return sameKind(refused, command) })
	}
}

// checkForms sees whether a printer has taken a size of continuous form that is
// larger than the one it reported at first, from its panel.
func (s *session) checkForms(ctx context.Context, p *page) error {
	if _, small := s.printer.tooSmall(p); !small {
		return nil
	}
	if err := s.printer.readCharacteristics(ctx, s.ask); err != nil {
		return err
	}
	medium, small := s.printer.tooSmall(p)
	if !small {
		return nil
	}
	wanted, has := p.within.mediaSize(), size{medium.Width, medium.Length}
	problem := fmt.Sprintf("the job's form is %v, but the printer is set to %v: change PageSize, or the size on its panel", wanted, has)
	limited := wanted.width > has.width+slack
	if !limited {
		var err error
		if limited, err = s.reportsFormLength(ctx, p, has.length); err != nil {
			return err
		}
	}
	if limited {
		return mismatch("%s", problem)
	}
	s.warnOnce(problem + " if the forms slip")
	return nil
}

// reportsFormLength tells a printer whose panel limits the form from one that
// only ever reports its panel's length, by setting a shorter one for a moment.
func (s *session) reportsFormLength(ctx context.Context, p *page, reported ipds.Inches) (bool, error) {
	wanted := p.within.parameters(ipds.SetMediaSize)
	oneInch := binary.BigEndian.AppendUint16(slices.Clone(wanted[:5]), binary.BigEndian.Uint16(wanted[1:])/10)
	s.configured = false
	var trial Report
	if err := s.link.send(ctx, ipds.SetMediaSize.Command(oneInch...)); err != nil {
		return false, err
	}
	if err := trial.readCharacteristics(ctx, s.ask); err != nil {
		return false, err
	}
	if _, err := s.ask(ctx, ipds.SetMediaSize.Command(wanted...)); err != nil {
		return false, err
	}
	s.configured = true
	return slices.ContainsFunc(trial.Media, func(m ipds.Medium) bool { return m.Length < reported-slack }), nil
}
