package ipdsflow

import (
	"bytes"
	"slices"

	"pinfeed/ipds"
)

// maxResourceSize bounds what is remembered of a raw job's overlays, page
// segments and fonts.
const maxResourceSize = 8 << 20

// kind names a command: by its code in the high half, and any order in the low.
type kind uint32

const (
	mediaSize, mediaSource = kind(ipds.SetMediaSize), kind(ipds.SelectInputMediaSource)
	copyControl, fontTable = kind(ipds.LoadCopyControl) << 16, kind(ipds.LoadFontEquivalence) << 16
)

func kindOf(command ipds.Command) kind {
	order, _ := command.Order()
	return kind(command.Code)<<16 | kind(order)
}

func (k kind) code() ipds.Code { return ipds.Code(k >> 16) }

func (k kind) isOrder() bool { return k&0xFFFF != 0 }

func (k kind) String() string {
	if k.isOrder() {
		return ipds.Order(k).String()
	}
	return k.code().String()
}

func (k kind) is(orders ...ipds.Order) bool { return slices.Contains(orders, ipds.Order(k)) }

func (k kind) isSetting() bool {
	return k.is(ipds.ExceptionHandlingControl, ipds.PrintQualityControl, ipds.SetMediaSize, ipds.SetMediaOrigin, ipds.SelectInputMediaSource) ||
		slices.Contains([]ipds.Code{
			ipds.LogicalPageDescriptor, ipds.LogicalPagePosition, ipds.LoadCopyControl, ipds.LoadFontEquivalence, ipds.LoadEquivalence, ipds.FidelityControl,
		}, k.code())
}

// leavesNothing reports whether a command that is no setting has no lasting effect.
func (k kind) leavesNothing() bool {
	return k.isOrder() && !k.is(ipds.EraseResidualPrintData, ipds.EraseResidualFontData) ||
		slices.Contains([]ipds.Code{ipds.NoOperation, ipds.SetHomeState, ipds.SenseTypeAndModel, ipds.ManageDialog}, k.code())
}

// standsAlone reports whether a command can be left out, unlike those within a resource.
func (k kind) standsAlone() bool {
	return k.isSetting() || k.leavesNothing() || k.code() == ipds.ActivateResource
}

// goesHome reports whether a command ends the page or resource that is open.
func (k kind) goesHome() bool {
	return k.code() == ipds.EndPage || k.code() == ipds.SetHomeState || k.is(ipds.DiscardBufferedData)
}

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

// note takes in a command from outside the job's pages.
func (s *settings) note(command ipds.Command, inResource bool) {
	switch k := kindOf(command); {
	case !inResource && k.isSetting():
		command.Data = slices.Clone(command.Data)
		s.latest = append(slices.DeleteFunc(slices.Clone(s.latest), func(c ipds.Command) bool { return kindOf(c) == k }), command)
	case s.overflow || !inResource && k.leavesNothing():
	case !inResource && command.Code == ipds.BeginOverlay: // An overlay freezes the settings in force.
		s.resources = command.Append(appendAll(s.resources, s.latest))
	default:
		s.resources = command.Append(s.resources)
	}
	s.overflow = len(s.resources) > maxResourceSize
}

func appendAll(stream []byte, commands []ipds.Command) []byte {
	for _, command := range commands {
		stream = command.Append(stream)
	}
	return stream
}

// data returns that of the latest such command, after any order code, or nil.
func (s settings) data(k kind) []byte {
	i := slices.IndexFunc(s.latest, func(c ipds.Command) bool { return kindOf(c) == k })
	if i < 0 {
		return nil
	} else if k.isOrder() {
		return s.latest[i].Data[2:]
	}
	return s.latest[i].Data
}

// supersedes reports whether a command asks for other paper than is in force. It is
// then not sent, since a printer may answer each change of paper with an exception.
func (s settings) supersedes(command ipds.Command) bool {
	k := kindOf(command)
	_, parameters := command.Order()
	return (k == mediaSize || k == mediaSource) && s.data(k) != nil && !bytes.Equal(parameters, s.data(k))
}

// duplex reports whether the copy control prints on both sides.
func (s settings) duplex() bool {
	const keywordSides = 0xC1
	subgroup := s.data(copyControl)
	for i := 2; i+1 < len(subgroup) && i < int(subgroup[0]); i += 2 {
		if subgroup[i] == keywordSides {
			return subgroup[i+1] != 0
		}
	}
	return false
}

// startsSheet reports whether the page after this command cannot be a back.
func (s settings) startsSheet(command ipds.Command) bool {
	k := kindOf(command)
	return k.is(ipds.EjectToFrontFacing, ipds.StackReceivedPages, ipds.PageCountersControl, ipds.DiscardBufferedData) ||
		k == copyControl || (k == mediaSize || k == mediaSource) && (s.data(k) == nil || s.supersedes(command))
}

// source returns the tray or tractor that the job selects, if it does.
func (s settings) source() (id uint8, selected bool) {
	if parameters := s.data(mediaSource); len(parameters) > 0 {
		return parameters[0], true
	}
	return 0, false
}

// errorHandling returns the control that holds until a job gives its own.
func errorHandling(carryOn bool) ipds.Command {
	if carryOn {
		return (ipds.ReportAllErrors | ipds.ContinuePage | ipds.PrintFaultyPage).Command()
	}
	return (ipds.ReportAllErrors | ipds.NoAlternateAction).Command()
}

// tolerates reports whether the job asks the printer to carry on past an exception.
func (s settings) tolerates(id ipds.ExceptionID) bool {
	bits := s.data(kind(ipds.ExceptionHandlingControl))
	if len(bits) < 3 {
		return false
	}
	handling := ipds.ErrorHandling(bits[0])<<16 | ipds.ErrorHandling(bits[1])<<8 | ipds.ErrorHandling(bits[2])
	clipped := id.Class() == ipds.ClassDataCheck && handling&ipds.NoAlternateAction == 0
	return clipped || handling&ipds.ContinuePage != 0
}
