package ipdsflow

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"pinfeed/internal/deliver"
	"pinfeed/ipds"
)

// remedy is what the host does about an exception.
type remedy int

const (
	refusePage       remedy = iota // the data is at fault and is not sent again
	freeStorage                    // let the printer empty, then try the page once more
	resend                         // send again whatever the counter does not cover
	discardAndResend               // the same, but pages behind a spoiled one must not print before it
	restart                        // the counters are gone
	reread                         // the characteristics have changed
	cancelJob
	holdJob   // a mechanism that the job needs is out of order
	reconnect // the printer has given up on this connection
	stopQueue // the printer needs repair
)

var depths = map[remedy]depth{discardAndResend: discardFirst, reread: rereadFirst, restart: identifyFirst}

// actions lists the action codes that call for each remedy.
var actions = map[remedy][]ipds.Action{
	refusePage:  {ipds.ActionDataError, ipds.ActionOverlayError, ipds.ActionLateDataError, ipds.ActionUnprintableSheet},
	freeStorage: {ipds.ActionStorageFull, ipds.ActionLateStorageFull},
	resend:      {ipds.ActionEndDialog, ipds.ActionFunctionLacking, ipds.ActionPrintError, ipds.ActionPagesDropped, ipds.ActionTemporaryFault},
	discardAndResend: {
		ipds.ActionJam, ipds.ActionFinisherLoss, ipds.ActionGroupBroken, ipds.ActionGroupSuspended,
		ipds.ActionOperator, ipds.ActionOperatorLogged, // These may leave a page open, which only a discard closes unprinted.
	},
	restart: {ipds.ActionRestart}, reread: {ipds.ActionChanged}, cancelJob: {ipds.ActionCancel},
	holdJob: {ipds.ActionMechanismDown}, reconnect: {ipds.ActionInoperative},
}

// exception is what is known of an exception ID. Its remedy applies when the
// printer gives no action code.
type exception struct {
	remedy remedy
	reason deliver.Reason // empty if no operator is needed
	what   string         // may hold %s for where the paper comes from
	todo   string
}

const pressStart, seePanel = " and press Start", "see the printer's panel"

var exceptions = map[ipds.ExceptionID]exception{
	0x400000: {resend, deliver.Offline, "The printer is not ready", "clear what its panel shows" + pressStart},
	0x400100: {resend, deliver.MediaEmpty, "Out of %s", "load paper" + pressStart},
	0x400200: {resend, deliver.OutputAreaFull, "The output bin is full", "empty it"},
	0x400400: {resend, deliver.TonerEmpty, "Out of toner", "replace the cartridge"},
	0x400500: {resend, deliver.MarkerSupplyEmpty, "Out of fuser oil", "refill it"},
	0x405000: {resend, deliver.MarkerSupplyEmpty, "Out of fuser oil", "refill it"},
	0x400600: {resend, deliver.MediaNeeded, "The %s cannot be printed on both sides", "load other paper"},
	0x401100: {discardAndResend, deliver.MediaJam, "Paper jam", "clear it" + pressStart},
	0x401300: {resend, deliver.MediaNeeded, "The paper source must change", "tear off the forms" + pressStart},
	0x401700: {resend, deliver.MarkerSupplyEmpty, "Ribbon fault", "check or replace the ribbon" + pressStart},
	0x402000: {resend, deliver.MediaNeeded, "The wrong tractor is selected", "select the one that the job asks for" + pressStart},
	0x403100: {resend, deliver.MediaNeeded, "Wrong length of %s", "load the job's size"},
	0x403300: {resend, deliver.MediaNeeded, "Wrong width of %s", "load the job's size"},
	0x403500: {discardAndResend, deliver.MediaNeeded, "Wrong kind of %s", "load the job's forms"},
	0x405100: {resend, deliver.DeveloperEmpty, "The developer is used up", "replace it"},
	0x405300: {resend, deliver.MarkerWasteFull, "The waste toner bottle is full", "replace it"},
	0x407C00: {resend, deliver.Other, "Out of staples", "refill them"},
	0x407C01: {discardAndResend, deliver.MediaJam, "Staple jam", "clear it"},
	0x407C03: {resend, deliver.Other, "The punch waste box is full", "empty it"},
	0x40C000: {discardAndResend, deliver.MediaJam, "Jam in the forms separator", "clear it" + pressStart},
	0x40E000: {discardAndResend, deliver.MediaJam, "Paper jam", "clear it, set the top of form" + pressStart},
	0x40E100: {resend, deliver.MediaEmpty, "The second tray is empty", "load paper"},
	0x40E500: {discardAndResend, deliver.MediaJam, "Paper jam", "clear it and throw away the jammed sheets"},
	0x40E600: {resend, deliver.CoverOpen, "A cover is open", "close it" + pressStart},
	0x40E700: {resend, deliver.MediaNeeded, "Wrong kind of %s", "load the job's paper"},
	0x40E800: {resend, deliver.InputTrayMissing, "A tray is missing", "put it in"},
	0x50F600: {holdJob, deliver.Other, "The offset stacker is out of order", seePanel},
	0x50F700: {holdJob, deliver.Other, "The duplex unit is out of order", "mend it, or set Duplex to None"},
	0x50F800: {holdJob, deliver.InputTrayMissing, "A tray is out of order", "mend it, or change InputSlot"},
	0x10F100: {stopQueue, deliver.Other, "The printer has a hardware fault", "switch it off and on, or call for service"},
	0x10F300: {remedy: resend, what: "a tray's setting changed"},
	0x10F400: {remedy: resend, what: "a passing hardware fault"},
	0x10F500: {remedy: resend, what: "a passing hardware fault"},
	0x014000: {remedy: discardAndResend, what: "blank sheets within a recovery group"},

	0x40E400: {remedy: cancelJob, what: "Cancel key"},
	0x01E400: {remedy: cancelJob, what: "Cancel key"},
	0x010000: {remedy: restart, what: "restart"},
	0x018F00: {remedy: restart, what: "restart after an error"},
	0x018000: {remedy: resend, what: "another host wants the printer"},

	0x800100: {what: "unknown command"},
	0x800200: {what: "command out of place"},
	0x80E000: {what: "wrong command length"},
	0x082100: {what: "undefined character"},
	0x086000: {what: "position out of range"},
	0x08C100: {what: "print outside the printable area; check PageSize and the offsets"},
	0x020202: {what: "wrong command length"},
	0x021802: {what: "font not available"},
	0x021D02: {what: "font or code page not available"},
	0x026A01: {what: "too little image data"},
	0x026B01: {what: "too much image data"},
	0x027202: {what: "paper width not supported; check PageSize"},
	0x027302: {what: "paper length not supported; check PageSize"},
	0x023601: {what: "two-sided printing not supported; check Duplex"},
	0x02C801: {what: "no such tray; check InputSlot"},
	0x059510: {what: "image compression not supported; check ImageFormat"},
	0x401400: {what: "an image cannot be decompressed"},
	0x011400: {what: "an image cannot be decompressed"},
	0x407C02: {what: "too many sheets to finish"},
	0x50F200: {what: "the page is too complex to print in time"},
	0x10F200: {what: "the page is too complex to print in time"},
	0x021202: storageFull, 0x026301: storageFull, 0x026401: storageFull, 0x028101: storageFull,
	0x02AB01: storageFull, 0x02AC01: storageFull, 0x02AF01: storageFull,
}

var storageFull = exception{remedy: freeStorage, what: "too much for the printer's storage; set PageStorage to what pinfeed status shows, or make the page lighter"}

// classes serve for IDs that are not listed. Any other class is a fault in the data.
var classes = map[ipds.ExceptionClass]exception{
	ipds.ClassIntervention:       {resend, deliver.Other, "The printer needs attention", seePanel},
	ipds.ClassEquipmentAttention: {resend, deliver.Other, "The printer has a fault", seePanel},
	ipds.ClassEquipment:          exceptions[0x10F100],
	ipds.ClassNotice:             {remedy: reread, what: "the printer's settings changed"},
	ipds.ClassImage:              {what: "faulty image"},
	ipds.ClassBarCode:            {what: "faulty bar code"},
	ipds.ClassGraphics:           {what: "faulty graphics"},
}

// diagnose says what an exception means and what to do about it.
func diagnose(sense ipds.Sense) exception {
	id := sense.ID
	if family := id &^ 0xFF; family == 0x40E800 || family == 0x50F800 { // The last byte is a tray.
		id = family
	}
	known, listed := exceptions[id]
	if !listed {
		if known = cmp.Or(classes[id.Class()], exception{what: "faulty data"}); known.reason != "" {
			known.what += fmt.Sprintf(" (IPDS exception %v)", id)
		}
	}
	// The Cancel key may come with the action of an unprintable sheet, and only
	// its class tells a broken printer from one that has waited too long.
	for told, codes := range actions {
		if slices.Contains(codes, sense.Action) && known.remedy != cancelJob && (told != reconnect || known.remedy != stopQueue) {
			known.remedy = told
		}
	}
	if known.remedy == refusePage || known.remedy == freeStorage || known.remedy == restart ||
		(id.Class() == ipds.ClassEquipment && known.remedy == resend) {
		known.reason = ""
	}
	return known
}

// condition returns what the operator is shown; paper is like "forms on the front tractor".
func (e exception) condition(paper string) deliver.Condition {
	return deliver.Condition{Reason: e.reason, Sentence: strings.Replace(e.what, "%s", paper, 1) + ": " + e.todo}
}

// linkCondition finds sense data that asks for an operator in a record of
// unknown kind. Printers are said to send such records, in a layout that is not
// known, so what is found is only ever shown.
func linkCondition(payload []byte) (exception, bool) {
	for ; len(payload) >= ipds.LongSenseSize; payload = payload[1:] {
		sense, _ := ipds.ParseSense(payload)
		class := sense.ID.Class()
		if (class == ipds.ClassIntervention || class == ipds.ClassEquipmentAttention) &&
			(sense.Action == ipds.ActionOperator || sense.Action == ipds.ActionOperatorLogged) {
			known := diagnose(sense)
			return known, known.reason != ""
		}
	}
	return exception{}, false
}
