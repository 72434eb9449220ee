package render

import "pinfeed/internal/render/spool"

// copyKind tells the first sending of a page, which alone opens its drawers, from the others.
type copyKind uint8

const (
	original copyKind = iota
	duplicate
)

type place uint8

const (
	betweenPages place = iota
	inSheet
	betweenSheets // of one page
)

// sender frames the sheets of the spool and writes them out.
type sender struct {
	stream  *Stream
	kind    copyKind
	place   place
	partial bool // the open sheet is not the last of its page
}

func (v *sender) BeginSheet(sheet spool.Sheet) error {
	s := v.stream
	if err := s.ctx.Err(); err != nil {
		return err
	}
	if v.place == betweenPages && s.BeforePage != nil {
		if err := s.BeforePage(); err != nil {
			return err
		}
	}
	if v.kind == duplicate {
		sheet.Before, sheet.After = 0, 0
	}
	v.place, v.partial = inSheet, sheet.Partial
	s.pending = s.language.AppendSheetStart(s.pending, sheet)
	return nil
}

func (v *sender) Commands(commands []byte) error {
	if err := v.stream.ctx.Err(); err != nil {
		return err
	}
	return v.write(commands)
}

func (v *sender) write(commands []byte) error {
	s := v.stream
	if len(s.pending)+len(commands) > s.spool.WriteSize {
		if err := s.flush(); err != nil {
			return err
		}
	}
	s.pending = append(s.pending, commands...)
	return nil
}

func (v *sender) EndSheet() error {
	s := v.stream
	if err := s.ctx.Err(); err != nil {
		return err
	}
	v.place = betweenSheets
	if err := v.write(s.language.AppendSheetEnd(nil)); err != nil {
		return err
	}
	if err := s.flush(); err != nil || v.partial {
		return err
	}
	if v.place = betweenPages; s.AfterPage != nil {
		s.AfterPage()
	}
	return nil
}
