package ipdsflow

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"slices"
	"time"

	"pinfeed/internal/deliver"
	"pinfeed/ipds"
)

// sendPage sends a page, unless the printer has refused it or cannot do it.
func (d *dialog) sendPage(ctx context.Context, p *page) error {
	unfit := d.printer.check(p)
	if p.side == front {
		unfit = cmp.Or(unfit, d.printer.check(d.queue[d.ledger.Open()+1]))
	}
	switch {
	case p.refusal != nil:
		return d.giveUp(p)
	case unfit != nil && d.ledger.Open() > 0:
		p.alone = true // The job ends here, so let the pages before it finish.
		return nil
	case unfit != nil:
		return unfit
	}
	if err := d.setUp(ctx, p); err != nil {
		return err
	}
	if d.ledger.Sending(p.Page); d.ledger.Open() == 1 {
		d.pace.started(time.Now())
	}
	var eject []byte
	if p.side == loneFront && d.printer.can(ipds.PropertyEjectToFront) {
		eject = ipds.EjectToFrontFacing.Command().Append(nil)
	}
	return d.transmit(ctx, p, nil, p.body.Reader(), bytes.NewReader(eject))
}

// setUp has the commands before a page acknowledged on their own, so that an error
// among them is never blamed on the page.
func (d *dialog) setUp(ctx context.Context, p *page) error {
	if d.state == printing && p.setUp.Size() == 0 {
		return d.link.ready() // A page is not to be in doubt over a fault that has already been heard.
	}
	var before, after []byte
	newMedia := (d.state == ready || p.changesMedia()) && p.Number > 0
	if d.state == ready {
		if p.before.overflow {
			return deliver.Failf(deliver.Hold, "the job's overlays and fonts are over the limit of %d MiB that is kept for resending: "+
				"cancel the job and print its remaining pages again", maxResourceSize>>20)
		}
		before = d.restoration(p)
	}
	if tray, ok := d.printer.trayFor(p.within); newMedia && ok {
		if wanted := p.within.mediaSize(); wanted != (size{}) && tray.Available && !wanted.matches(tray) {
			d.notices.warn("No tray holds paper of %v: printing on the %v in %s. Load the right paper, or change PageSize", wanted, sizeOf(tray), d.printer.sourceName(tray.Source))
		}
		after = ipds.SelectInputMediaSource.Command(tray.Source).Append(nil)
	}
	omit := func(command ipds.Command) bool {
		return slices.Contains(d.omitted, kindOf(command)) || d.printer.doesWithout(command) || p.within.supersedes(command)
	}
	if err := d.transmit(ctx, p, omit, bytes.NewReader(before), p.setUp.Reader(), bytes.NewReader(after)); err != nil {
		return err
	}
	if d.state = printing; newMedia {
		return d.checkForms(ctx, p)
	}
	return nil
}

// restoration brings the printer to the settings before a page's set-up. Those it has
// may be its own, another job's, or those of a later page that was dropped.
func (d *dialog) restoration(p *page) (stream []byte) {
	commands := []ipds.Command{errorHandling(d.config.CarryOn)}
	for _, command := range d.printer.defaults() {
		if p.within.data(kindOf(command)) == nil {
			commands = append(commands, command)
		}
	}
	// Loading a resource that is still there is an error.
	if slices.ContainsFunc(d.queue, (*page).hasResources) || p.hasResources() {
		const allFonts = 0x1F
		commands = append(commands, ipds.EraseResidualPrintData.Command(), ipds.Command{Code: ipds.DeactivateFont, Data: []byte{allFonts, 0, 0, 0, 0, 0}})
	}
	return appendAll(append(appendAll(nil, commands), p.before.resources...), p.before.latest)
}

// transmit sends kept commands on behalf of a page, and has them acknowledged.
func (d *dialog) transmit(ctx context.Context, p *page, omit func(ipds.Command) bool, kept ...io.Reader) error {
	commands := ipds.NewReader(io.MultiReader(kept...))
	command, err := commands.Next()
	for err == nil {
		if omit == nil || !omit(command) {
			err = d.link.send(ctx, command)
		}
		if err == nil {
			command, err = commands.Next()
		}
	}
	if errors.Is(err, io.EOF) {
		_, err = d.ask(ctx, probe)
	}
	if fault, refused := errors.AsType[*nack](err); refused {
		fault.page = p
	}
	return err
}

// checkForms sees whether an empty printer has taken a size of continuous form that
// is larger than the one it reported at first, from its panel.
func (d *dialog) checkForms(ctx context.Context, p *page) error {
	wanted, set := p.within.mediaSize(), p.within.data(mediaSize)
	if _, small := d.printer.tooSmall(p.within); !small {
		return nil
	} else if err := d.tryForm(ctx, set, &d.printer); err != nil {
		return err
	}
	medium, small := d.printer.tooSmall(p.within)
	if !small {
		return nil
	}
	// A panel may limit the form, or just be all that is reported. A short form, set for a moment, tells which.
	var trial Report
	oneInch := binary.BigEndian.AppendUint16(slices.Clone(set[:5]), binary.BigEndian.Uint16(set[1:])/10)
	if err := d.tryForm(ctx, oneInch, &trial); err != nil {
		return err
	} else if err := d.tryForm(ctx, set, &d.printer); err != nil {
		return err
	}
	const problem = "the job's form is %v, but the printer is set to %v: change PageSize, or the size on its panel"
	if wanted.width > medium.Width+slack || slices.ContainsFunc(trial.Media, func(m ipds.Medium) bool { return m.Length < medium.Length-slack }) {
		return mismatch(problem, wanted, sizeOf(medium))
	}
	d.notices.warn(problem+" if the forms slip", wanted, sizeOf(medium))
	return nil
}

// tryForm sets a size of form, and reads what the printer makes of it. Notice of that very change is passed over.
func (d *dialog) tryForm(ctx context.Context, parameters []byte, into *Report) (err error) {
	for range 2 {
		if _, err = d.ask(ctx, ipds.SetMediaSize.Command(parameters...)); err == nil {
			err = into.readCharacteristics(ctx, d.ask)
		}
		if fault, refused := errors.AsType[*nack](err); !refused || fault.exception.remedy != reread {
			break
		}
	}
	return err
}
