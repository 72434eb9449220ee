package main

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"pinfeed/internal/sim/ipdssim"
	"pinfeed/internal/sim/pcossim"
)

// reading is a named change to a simulator's configuration.
type reading[Config any] struct {
	name, meaning string
	apply         func(*Config)
}

func whenStopped(r ipdssim.StopReading, meaning string) reading[ipdssim.Config] {
	return reading[ipdssim.Config]{r.String(), "stopped, it " + meaning, func(c *ipdssim.Config) { c.WhenStopped = r }}
}

var ipdsReadings = []reading[ipdssim.Config]{
	whenStopped(ipdssim.RepeatsNACK, "repeats its NACK (the default)"),
	whenStopped(ipdssim.HoldsReply, "sends one NACK, then holds its replies"),
	whenStopped(ipdssim.StopsReading, "sends one NACK, then stops reading"),
	whenStopped(ipdssim.Acknowledges, "sends one NACK, then acknowledges and buffers"),
	whenStopped(ipdssim.SaysNothing, "reports nothing and recovers alone"),
	{"keep-pages", "buffered pages survive a stop", func(c *ipdssim.Config) { c.KeepPages = true }},
	{"nack-when-asked", "a NACK waits for a request", func(c *ipdssim.Config) { c.NACKWhenAsked = true }},
	{"unknown-records", "it also sends TCP records of invented kinds", func(c *ipdssim.Config) { c.UnknownRecords = true }},
	{"restart-nack", "each connection opens with a restart notice", func(c *ipdssim.Config) { c.RestartNACK = true }},
	{"quiet-power-on", "no restart notice follows a power cycle", func(c *ipdssim.Config) { c.QuietPowerOn = true }},
	{"reset-counters", "each connection counts pages from 0", func(c *ipdssim.Config) { c.ResetCounters = true }},
	{"wrap-counters", "the counters start just short of 65,535", func(c *ipdssim.Config) { c.FirstCount = 0xFFFD }},
	{"drop-on-close", "buffered pages die with their connection", func(c *ipdssim.Config) { c.DropOnClose = true }},
	{"refuse-when-busy", "a second host is refused, not kept waiting", func(c *ipdssim.Config) { c.RefuseWhenBusy = true }},
	{"other-counter-form", "4-byte and 18-byte counters are swapped", func(c *ipdssim.Config) { c.OtherCounterForm = true }},
	{"other-sense-form", "3-byte and 24-byte sense data are swapped", func(c *ipdssim.Config) { c.OtherSenseForm = true }},
	{"no-font-list", "it does not list its fonts", func(c *ipdssim.Config) { c.NoFontList = true }},
	{"stream-images", "an ordered page takes no storage", func(c *ipdssim.Config) { c.StreamImages = true }},
	{"panel-limits", "no form is larger than --paper", func(c *ipdssim.Config) { c.PanelLimits = true }},
	{"commits-late", "a page counts as committed only once it is stacked", func(c *ipdssim.Config) { c.CommitsLate = true }},
	{"announces-media", "a change of form or tray draws exception 010100", func(c *ipdssim.Config) { c.AnnouncesMedia = true }},
	{"continuous-forms", "a laser keeps its last six pages until told to stack", func(c *ipdssim.Config) { c.HeldPages = 6 }},
	{"slow-boot", "it takes 70 s to start", func(c *ipdssim.Config) { c.BootTime = 70 * time.Second }},
	{"small-storage", "it has 28,672 bytes for pages", func(c *ipdssim.Config) { c.Storage = 28672 }},
	{"no-io-images", "a laser without IO images", func(c *ipdssim.Config) { c.NoIOImages = true }},
	{"no-g4", "a laser without G4", func(c *ipdssim.Config) { c.NoG4 = true }},
	{"no-duplex", "a laser without a duplex unit", func(c *ipdssim.Config) { c.NoDuplex = true }},
}

var pcosReadings = []reading[pcossim.Config]{
	{"inquiries-removed", "an inquiry inside a command is taken out of it", func(c *pcossim.Config) { c.PayloadInquiries = pcossim.ActedOnAndRemoved }},
	{"inquiries-are-data", "an inquiry inside a command is plain data", func(c *pcossim.Config) { c.PayloadInquiries = pcossim.PlainData }},
	{"empty-early", "the buffer is empty before its last line has printed", func(c *pcossim.Config) { c.EmptyEarly = true }},
	{"mute-when-stalled", "no inquiry is answered during a fault", func(c *pcossim.Config) { c.MuteWhenStalled = true }},
	{"full-line-feeds", "a full line of text feeds at once", func(c *pcossim.Config) { c.FullLineFeeds = true }},
	{"chatter", "it sends status that nobody asked for", func(c *pcossim.Config) { c.Chatter = 100 * time.Millisecond }},
	{"reset-inhibited", "a reset is ignored in silence", func(c *pcossim.Config) { c.Reset = pcossim.ResetInhibited }},
	{"reset-refused", "a reset is refused", func(c *pcossim.Config) { c.Reset = pcossim.ResetRefused }},
	{"auto-lf", "the menu has automatic line feed on", func(c *pcossim.Config) { c.AutoLF = true }},
	{"forms-by-hand", "forms wait for the keys i and r", func(c *pcossim.Config) { c.InsertAfter, c.RemoveAfter = pcossim.ByHand, pcossim.ByHand }},
	{"model-50", "BEL and BS open the drawers", func(c *pcossim.Config) { c.Model50 = true }},
	{"epson", "it starts in its Epson emulation", func(c *pcossim.Config) { c.Epson = true }},
	{"weak-supply", "it restarts at every cut", func(c *pcossim.Config) { c.RestartsAtCut = true }},
	{"knife-freezes", "thermal: only a reset ends a knife fault", func(c *pcossim.Config) { c.KnifeFreezes = true }},
	{"planes-only", "thermal: RowFormat=Black prints a negative", func(c *pcossim.Config) { c.Rows.Selector = pcossim.PlanesOnly }},
	{"black-only", "thermal: RowFormat=Planes prints a negative", func(c *pcossim.Config) { c.Rows.Selector = pcossim.BlackOnly }},
	{"plane-recurs", "thermal: a row is whole when a plane comes again", func(c *pcossim.Config) { c.Rows.PlaneRecurs = true }},
	{"short-rows-black", "thermal: the dots beyond a short row are black", func(c *pcossim.Config) { c.Rows.ShortBlack = true }},
	{"clip-507", "thermal: graphics end after 507 dots", func(c *pcossim.Config) { c.Rows.Clip507 = true }},
	{"flush-feeds", "thermal: the LF after a picture also feeds", func(c *pcossim.Config) { c.Rows.FlushFeeds = true }},
	{"feeds-truncate", "thermal: a feed is cut down to whole dots", func(c *pcossim.Config) { c.Rows.Truncates = true }},
	{"marker-gap", "thermal: a marker between rows leaves a gap", func(c *pcossim.Config) { c.Rows.MarkerGap = true }},
	{"narrow", "a 2.4 in print zone; thermal: 58 mm paper", func(c *pcossim.Config) { c.Profile.Narrow = true }},
	{"no-cutter", "no knife", func(c *pcossim.Config) { c.Profile.Cutter = false }},
	{"no-forms", "no slip or validation station", func(c *pcossim.Config) { c.Profile.Forms = false }},
}

func applyReadings[Config any](config *Config, known []reading[Config], names []string) error {
	for _, name := range names {
		i := slices.IndexFunc(known, func(r reading[Config]) bool { return r.name == name })
		if i < 0 {
			return failWith(exitUsage, "this model has no reading %q: 'pinfeed simulate --help' lists them", name)
		}
		known[i].apply(config)
	}
	return nil
}

func listReadings[Config any](language string, known []reading[Config]) string {
	var text strings.Builder
	fmt.Fprintf(&text, "\n%s:\n", language)
	for _, r := range known {
		fmt.Fprintf(&text, "  %-20s%s\n", r.name, r.meaning)
	}
	return text.String()
}
