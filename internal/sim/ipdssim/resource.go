package ipdssim

import (
	"maps"
	"slices"
)

// Overlays, page segments, graphics and bar codes pass through the state
// machine and the storage count, but leave no ink: Pinfeed sends none of them.

// resourceKind is a type of resource, as a resource list numbers it.
type resourceKind byte

const (
	codedFont    resourceKind = 0x01
	pageSegment  resourceKind = 0x04
	overlay      resourceKind = 0x05
	allResources resourceKind = 0xFF
)

type resource struct {
	kind resourceKind
	id   int // assigned by the host
}

// storedKinds says how overlays and page segments differ.
var storedKinds = map[resourceKind]struct {
	idSize, highestID, includeSize int
	badID, inUse, missing          exceptionID
}{
	overlay:     {1, 0xFE, 10, 0x029001, 0x029101, 0x029201},
	pageSegment: {2, 0x7F, 2, 0x029401, 0x029501, 0x029601},
}

// named reads the ID in a begin or deactivate command.
func (k resourceKind) named(data fields, lowestID int) (resource, *exception) {
	rules := storedKinds[k]
	if bad := data.checkSized(rules.idSize, rule{"the ID", 0, rules.idSize, rules.badID, between(lowestID, rules.highestID)}); bad != nil {
		return resource{}, bad
	}
	return resource{k, int(data[len(data)-1])}, nil
}

func (k resourceKind) begin(p *Printer, data fields) *exception {
	r, bad := k.named(data, 1)
	if bad != nil {
		return bad
	}
	if p.resources[r] {
		return fail(storedKinds[k].inUse, "ID %d is in use", r.id)
	}
	p.openPage()
	p.page.resource = r
	return nil
}

func (k resourceKind) include(p *Printer, data fields) *exception {
	if bad := data.checkSized(storedKinds[k].includeSize); bad != nil {
		return bad
	}
	switch {
	case p.ordered:
		return fail(0x020502, "an ordered page can include nothing")
	case !p.resources[resource{k, data.u16(0)}]:
		return fail(storedKinds[k].missing, "ID %d is not loaded", data.u16(0))
	}
	p.logUndrawn()
	return nil
}

func (k resourceKind) deactivate(p *Printer, data fields) *exception {
	r, bad := k.named(data, 0)
	switch {
	case bad != nil:
		return bad
	case r.id == 0:
		p.forget(k)
	case !p.resources[r]:
		return fail(storedKinds[k].missing, "ID %d is not loaded", r.id)
	}
	delete(p.resources, r)
	return nil
}

func (p *Printer) remember(r resource) {
	if p.resources == nil {
		p.resources = map[resource]bool{}
	}
	p.resources[r] = true
}

func (p *Printer) forget(kinds ...resourceKind) {
	maps.DeleteFunc(p.resources, func(r resource, _ bool) bool { return slices.Contains(kinds, r.kind) })
}

func beginUndrawnObject(s state) func(*Printer, fields) *exception {
	return func(p *Printer, data fields) *exception {
		p.beginObject(s)
		if _, _, bad := cutField(data, areaPosition, 11); bad != nil {
			return bad
		}
		return p.acceptUndrawn(data)
	}
}

func (p *Printer) acceptUndrawn(fields) *exception {
	p.logUndrawn()
	return nil
}

// Undrawn ends the log line about a command that leaves no ink here.
const Undrawn = "is accepted, but the simulator does not draw it"

func (p *Printer) logUndrawn() { p.logf("%v %s", p.current, Undrawn) }
