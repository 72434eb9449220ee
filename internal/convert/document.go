package convert

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"

	"pinfeed/internal/mark"
	"pinfeed/ipds"
	"pinfeed/ppd"
)

// language frames a document for one kind of printer. Its append methods are
// called as pages are sent, so once for each copy.
type language interface {
	// sheetFor fits a page size to the printer.
	sheetFor(size ppd.Size) (sheet, error)
	// newCanvas returns the means to put dots on the page that doc has open.
	newCanvas(doc *document, resolution ppd.Resolution) canvas
	// writeSize is how many bytes of whole commands are best written at once.
	writeSize() int

	appendMark(dst []byte, m mark.Mark) []byte
	// appendPageStart also sets the printer up, with the input's own setUp, before the first page.
	appendPageStart(dst []byte, s sheet, setUp []byte) []byte
	appendPageEnd(dst []byte) []byte
	// appendTornEnd leaves the printer safe after part of a page.
	appendTornEnd(dst []byte) []byte
	appendCopyBreak(dst []byte) []byte
	appendTrailer(dst []byte) []byte
}

// document takes each page once, between beginPage and endPage, and sends it
// when it is whole, as many times as there are copies.
type document struct {
	Job
	ctx      context.Context
	settings *settings
	language language

	// The input may set these before its first page.
	setUp   []byte // commands on which every page depends, such as the choice of fonts
	copies  int
	collate bool

	spool        spool
	sheet        sheet // of the open page, and may change until that ends
	sheetAt      int64 // where the spool has it
	pageAt       int64
	commands     []byte // of the open page, not yet in the spool
	pages        int    // how many the input has begun
	warned       map[string]bool
	sent         sheet  // of the page being sent
	pagesCounted int    // for a backend that counts none
	pending      []byte // not yet written
}

func newDocument(ctx context.Context, job Job, s *settings) (*document, error) {
	d := &document{Job: job, ctx: ctx, settings: s, copies: job.OwnCopies(), collate: s.collates(), warned: map[string]bool{}}
	if s.model.Language == ppd.IPDS {
		d.language = newIPDS(s)
	} else {
		d.language = newPcOS(s)
	}
	return d, s.err
}

// warnOnce gives the first warning of each format, and drops the rest.
func (d *document) warnOnce(format string, values ...any) {
	if !d.warned[format] {
		d.warned[format] = true
		d.Log.Warnf(format, values...)
	}
}

// request asks something of the backend. It must come before any page.
func (d *document) request(m mark.Mark) error {
	d.pending = d.language.appendMark(d.pending, m)
	return d.flush()
}

func (d *document) beginPage(s sheet) {
	if d.pages == 0 && s.Sides != ipds.Simplex {
		d.collate = true // or each page would be its own back
	}
	d.pages++
	d.pageAt = d.spool.size()
	d.beginSheet(s)
}

func (d *document) beginSheet(s sheet) {
	d.sheet, d.sheetAt = s, d.spool.size()
	d.spool.add(sheetRecord, make([]byte, binary.Size(s)))
}

// Write adds whole commands to the open page.
func (d *document) Write(commands []byte) (int, error) {
	if len(d.commands)+len(commands) > d.language.writeSize() {
		d.spoolCommands()
	}
	d.commands = append(d.commands, commands...)
	return len(commands), d.spool.err
}

func (d *document) spoolCommands() {
	if len(d.commands) > 0 {
		d.spool.add(commandsRecord, d.commands)
		d.commands = d.commands[:0]
	}
}

func (d *document) endSheet() {
	d.spoolCommands()
	encoded, _ := binary.Append(nil, binary.NativeEndian, d.sheet) // A sheet has a fixed size.
	d.spool.replace(d.sheetAt, encoded)
	d.spool.add(pageEndRecord, nil)
}

func (d *document) endPage() error {
	d.endSheet()
	if d.collate && d.copies > 1 {
		return d.send(d.pageAt)
	}
	defer d.spool.reset()
	for range d.copies {
		if err := d.send(d.pageAt); err != nil {
			return err
		}
	}
	return nil
}

// finish sends the collated copies and the end mark, and waits until all is on paper.
func (d *document) finish() error {
	if d.pages == 0 {
		return nil
	}
	for copies := 1; d.collate && copies < d.copies; copies++ {
		d.pending = d.language.appendCopyBreak(d.pending)
		if err := d.send(0); err != nil {
			return err
		}
	}
	if err := d.ctx.Err(); err != nil {
		return err
	}
	d.pending = d.language.appendMark(d.language.appendTrailer(d.pending), mark.End)
	if err := d.flush(); err != nil {
		return err
	}
	if !d.HasOwnBackend() {
		return nil
	}
	return d.Side.AwaitPrinted(d.ctx)
}

// send writes the spool's pages from offset on.
func (d *document) send(offset int64) error {
	inPage := false
	err := d.spool.each(offset, func(kind recordKind, payload []byte) error {
		if err := d.ctx.Err(); err != nil {
			return err
		}
		inPage = kind != pageEndRecord
		switch kind {
		case sheetRecord:
			return d.sendPageStart(payload)
		case commandsRecord:
			return d.sendCommands(payload)
		default:
			return d.sendPageEnd()
		}
	})
	if err != nil && inPage && d.ctx.Err() != nil {
		d.pending = d.language.appendTornEnd(d.pending)
		return errors.Join(err, d.flush())
	}
	return err
}

func (d *document) sendPageStart(record []byte) error {
	if d.pagesCounted > 0 && d.settings.source.Requires == ppd.OptionForms && !d.settings.model.Has(ppd.FormSettings) {
		return errors.New("this backend cannot wait for a form to be taken out, so the next page would print on the same one: " +
			"print one form a job, or give the queue a pcos: device URI")
	}
	if _, err := binary.Decode(record, binary.NativeEndian, &d.sent); err != nil {
		return err
	}
	d.pending = d.language.appendPageStart(d.pending, d.sent, d.setUp)
	return nil
}

func (d *document) sendCommands(commands []byte) error {
	if len(d.pending)+len(commands) > d.language.writeSize() {
		if err := d.flush(); err != nil {
			return err
		}
	}
	d.pending = append(d.pending, commands...)
	return nil
}

func (d *document) sendPageEnd() error {
	if err := errors.Join(d.sendCommands(d.language.appendPageEnd(nil)), d.flush()); err != nil {
		return err
	}
	if !d.sent.Partial && d.DeviceURI != "" && !d.HasOwnBackend() {
		d.pagesCounted++
		d.Log.PageSent(d.pagesCounted)
	}
	return nil
}

func (d *document) flush() error {
	if len(d.pending) == 0 {
		return nil
	}
	_, err := d.Output.Write(d.pending)
	d.pending = d.pending[:0]
	if err != nil {
		return fmt.Errorf("cannot pass the job on to the backend: %w", err)
	}
	return nil
}
