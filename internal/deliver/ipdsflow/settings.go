package ipdsflow

import (
	"bytes"
	"slices"

	"pinfeed/ipds"
)

// maxResourceSize bounds what is remembered of a raw job's overlays, page
// segments and fonts.
const maxResourceSize = 8 << 20

// settings is what a job has told the printer outside its pages, and must tell
// it again before a page is resent. A copy is a snapshot: later notes leave it be.
type settings struct {
	latest      []ipds.Command // one of each kind, in the order given
	pelsPerInch int            // what the job's IM images assume, if it says

	// resources holds every command that loads or drops a resource, each with
	// the settings that it was given under.
	resources []byte
	overflow  bool // there were more than maxResourceSize
}

func isSetting(command ipds.Command) bool {
	switch order, _ := command.Order(); order {
	case ipds.ExceptionHandlingControl, ipds.PrintQualityControl, ipds.SetMediaSize, ipds.SetMediaOrigin, ipds.SelectInputMediaSource:
		return true
	}
	switch command.Code {
	case ipds.LogicalPageDescriptor, ipds.LogicalPagePosition, ipds.LoadCopyControl, ipds.LoadFontEquivalence,
		ipds.LoadEquivalence, ipds.FidelityControl:
		return true
	}
	return false
}

// leavesNothing reports whether a command that is no setting has no lasting effect.
func leavesNothing(command ipds.Command) bool {
	switch order, _ := command.Order(); order {
	case 0:
		return slices.Contains([]ipds.Code{ipds.NoOperation, ipds.SetHomeState, ipds.SenseTypeAndModel, ipds.ManageDialog}, command.Code)
	case ipds.EraseResidualPrintData, ipds.EraseResidualFontData:
		return false
	default:
		return true
	}
}

func sameKind(a, b ipds.Command) bool {
	orderA, _ := a.Order()
	orderB, _ := b.Order()
	return a.Code == b.Code && orderA == orderB
}

// note takes in a command from outside the job's pages.
func (s *settings) note(command ipds.Command, inResource bool) {
	switch {
	case inResource:
		s.remember(command)
	case isSetting(command):
		command.Data = slices.Clone(command.Data)
		others := slices.DeleteFunc(slices.Clone(s.latest), func(c ipds.Command) bool { return sameKind(c, command) })
		s.latest = append(others, command) //nolint:gocritic // a new slice keeps the snapshots whole
	case command.Code == ipds.BeginOverlay: // An overlay freezes the settings in force.
		for _, setting := range s.latest {
			s.remember(setting)
		}
		s.remember(command)
	case !leavesNothing(command):
		s.remember(command)
	}
}

func (s *settings) remember(command ipds.Command) {
	if s.overflow = s.overflow || len(s.resources)+command.Size() > maxResourceSize; !s.overflow {
		s.resources = command.Append(s.resources)
	}
}

// data returns the data of the latest command with this code, or nil.
func (s *settings) data(code ipds.Code) []byte {
	for _, command := range s.latest {
		if command.Code == code {
			return command.Data
		}
	}
	return nil
}

// parameters returns those of the latest such order, or nil.
func (s *settings) parameters(wanted ipds.Order) []byte {
	for _, command := range s.latest {
		if order, parameters := command.Order(); order == wanted {
			return parameters
		}
	}
	return nil
}

// duplex reports whether the copy control prints on both sides.
func (s *settings) duplex() bool {
	const keywordSides = 0xC1
	subgroup := s.data(ipds.LoadCopyControl)
	for i := 2; i+1 < len(subgroup) && i < int(subgroup[0]); i += 2 {
		if subgroup[i] == keywordSides {
			return subgroup[i+1] != 0
		}
	}
	return false
}

// startsSheet reports whether the page after this command cannot be a back.
func (s *settings) startsSheet(command ipds.Command) bool {
	switch order, parameters := command.Order(); order {
	case ipds.EjectToFrontFacing, ipds.StackReceivedPages, ipds.PageCountersControl, ipds.DiscardBufferedData:
		return true
	case ipds.SelectInputMediaSource, ipds.SetMediaSize:
		return !bytes.Equal(parameters, s.parameters(order))
	default:
		return command.Code == ipds.LoadCopyControl
	}
}

// source returns the tray or tractor that the job selects, if it does.
func (s *settings) source() (id uint8, selected bool) {
	if parameters := s.parameters(ipds.SelectInputMediaSource); len(parameters) > 0 {
		return parameters[0], true
	}
	return 0, false
}

// errorHandling returns the control for a raw job that gives none.
func errorHandling(carryOn bool) ipds.Command {
	if carryOn {
		return (ipds.ReportAllErrors | ipds.ContinuePage | ipds.PrintFaultyPage).Command()
	}
	return (ipds.ReportAllErrors | ipds.NoAlternateAction).Command()
}

// tolerates reports whether the job asks the printer to carry on past an exception.
func (s *settings) tolerates(id ipds.ExceptionID) bool {
	bits := s.parameters(ipds.ExceptionHandlingControl)
	if len(bits) < 3 {
		return false
	}
	handling := ipds.ErrorHandling(bits[0])<<16 | ipds.ErrorHandling(bits[1])<<8 | ipds.ErrorHandling(bits[2])
	clipped := id.Class() == ipds.ClassDataCheck && handling&ipds.NoAlternateAction == 0
	return clipped || handling&ipds.ContinuePage != 0
}
