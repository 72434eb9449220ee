package pcosflow

import (
	"bytes"
	"context"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"pinfeed/internal/deliver"
	"pinfeed/internal/deliver/campaign"
	"pinfeed/internal/deliver/delivertest"
	"pinfeed/internal/sim/fault"
	"pinfeed/internal/sim/link"
	"pinfeed/internal/sim/paper"
	"pinfeed/internal/sim/pcossim"
	"pinfeed/pcos"
)

// TestCampaign plays print rooms with seeded faults. Repeat one with -run 'TestCampaign/^SEED$',
// and see its wire with PINFEED_TRACE=1 and -v.
func TestCampaign(t *testing.T) { campaign.Run(t, newTill) }

// till is a printer of the campaign, with what befalls it.
type till struct {
	*rig
	model   string
	setting pcossim.Config
	plan    campaign.Plan
	shape   document // of every page
	// upset is set if anything happens after which the printer cannot tell what it has printed.
	upset bool

	books   sync.Mutex
	whole   []int
	spent   int
	planned int         // faults
	pulses  map[int]int // that each document asks for, by its first page
}

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

func oneIn(random *rand.Rand, n int) bool { return random.IntN(n) == 0 }

func randomSetting(random *rand.Rand, thermal bool) pcossim.Config {
	c := pcossim.Config{
		Port:             pick(random, pcossim.TCP, pcossim.TCP, pcossim.Serial, pcossim.Serial, pcossim.Parallel),
		Flow:             pick(random, pcossim.XONXOFF, pcossim.ReadyBusy, pcossim.NoFlow),
		Buffer:           pick(random, 256, 256, 1024, 6144),
		Reset:            pick(random, pcossim.ResetAllowed, pcossim.ResetAllowed, pcossim.ResetInhibited, pcossim.ResetRefused),
		PayloadInquiries: pick(random, pcossim.ActedOnAndKept, pcossim.ActedOnAndRemoved, pcossim.PlainData),
		EmptyEarly:       oneIn(random, 2),
		MuteWhenStalled:  oneIn(random, 4),
		Chatter:          pick(random, 0, 0, 300*time.Millisecond),
		LineSpeed:        pick(random, 0, 960),
		HeadSpeed:        pick[paper.Inches](random, 0, 20),
		FeedSpeed:        pick[paper.Inches](random, 0, 4),
		ResetTime:        pick(random, 0, time.Second),
		InsertAfter:      pick(random, 0, 2*time.Second, 20*time.Second),
		RemoveAfter:      pick(random, 0, time.Second, 10*time.Second),
		RestartsAtCut:    oneIn(random, 40),
		Forget:           true,
	}
	if thermal {
		c.Port, c.Buffer = pick(random, pcossim.TCP, pcossim.USB, pcossim.Serial), pick(random, 40, 1024, 8196)
		c.ResetTime, c.Epson = 2*time.Second, oneIn(random, 8)
		c.KnifeFreezes = oneIn(random, 2)
		c.Rows = pcossim.RowReadings{FlushFeeds: oneIn(random, 2), Truncates: oneIn(random, 2), MarkerGap: oneIn(random, 2)}
		if c.LineSpeed = 0; c.Port == pcossim.Serial {
			c.LineSpeed = 1920
		}
		if c.Port == pcossim.Serial && c.Flow != pcossim.ReadyBusy {
			c.Buffer = max(c.Buffer, 1024) // the least that the manual asks for without flow control
		}
	}
	return c
}

func newTill(t *testing.T, random *rand.Rand, plan campaign.Plan) campaign.Printer {
	p := &till{model: pick(random, pcossim.Models()...), plan: plan, pulses: map[int]int{}}
	thermal := slices.Contains(pcossim.ThermalModels(), p.model)
	p.setting = randomSetting(random, thermal)
	p.shape = document{name: 'A', labels: 1 + random.IntN(3), columns: pick(random, 0, 40, 150, 336), spelled: oneIn(random, 2)}
	if !thermal {
		p.shape.station = pick(random, 0, 0, 0, 0, pcos.OpSelectSlip, pcos.OpSelectValidation)
	}
	p.upset = plan.Interruptions > 0 || plan.Class || p.setting.RestartsAtCut
	timed := map[time.Duration]fault.Fault{}
	for range random.IntN(4) {
		p.addFault(random, timed)
	}
	p.setting.OnSheet = func(sheet paper.Sheet) {
		whole, spent := p.read(sheet)
		p.books.Lock()
		defer p.books.Unlock()
		p.whole, p.spent = append(p.whole, whole...), p.spent+spent
	}
	p.rig = newRig(t, p.model, p.setting)
	p.shape = p.fit(p.shape)
	p.link = link.Config{
		Latency: pick(random, 0, time.Millisecond, 25*time.Millisecond), Jitter: pick(random, 0, 30*time.Millisecond),
		Split: oneIn(random, 2), Seed: random.Uint64(),
	}
	if oneIn(random, 3) {
		p.config.DeviceID = "" // a raw queue has no PPD
	}
	for moment, f := range timed {
		timer := time.AfterFunc(moment, func() { p.printer.Inject(f) })
		t.Cleanup(func() { timer.Stop() })
	}
	t.Cleanup(func() {
		if t.Failed() || traced {
			t.Logf("%s %+v\n%+v\ntimed %+v, link %+v, %+v", p.model, p.setting, p.shape, timed, p.link, p.config)
		}
	})
	return p
}

func (p *till) addFault(random *rand.Rand, timed map[time.Duration]fault.Fault) {
	f := fault.Fault{
		Kind: pick(random, fault.PaperOut, fault.PaperLow, fault.Jam, fault.CoverOpen, fault.Offline, fault.PowerCycle, fault.LinkCut,
			pick(random, fault.Knife, fault.StandBy)),
		// Gaps in a cable that are shorter than a line have a test of their own.
		CureAfter: pick(random, 600*time.Millisecond, 3*time.Second, 20*time.Second, 70*time.Second),
	}
	if (f.Kind == fault.PowerCycle || f.Kind == fault.LinkCut && !p.cabled()) && oneIn(random, 2) {
		f.CureAfter = 0
	}
	// A printer that falls silent on a cable may as well have been unplugged.
	p.upset = p.upset || !f.Kind.Lasts() || f.Kind == fault.Knife || p.cabled() && (p.setting.MuteWhenStalled || p.setting.Buffer <= 256)
	p.planned++
	switch random.IntN(3) {
	case 0:
		f.Page = 1 + random.IntN(p.plan.Pages)
	case 1:
		f.Byte = 1 + random.Int64N(int64(60+p.plan.Pages*(40+p.shape.labels*(10+p.shape.columns))))
	default:
		moment := time.Duration(random.Int64N(int64(pick(random, 300*time.Millisecond, 3*time.Second, 20*time.Second))))
		for range pick(random, 1, 1, 8) { // The same fault may come again and again.
			timed[moment] = f
			moment, p.planned = moment+f.CureAfter+2*time.Second, p.planned+1
		}
		return
	}
	p.setting.Faults = append(p.setting.Faults, f)
}

func (p *till) cabled() bool {
	return p.setting.Port == pcossim.Serial || p.setting.Port == pcossim.Parallel
}

// unchecked reports whether the host ignores flow control. No kernel obeys XOFF here.
func (p *till) unchecked() bool {
	return p.setting.Port == pcossim.Serial && p.setting.Flow != pcossim.ReadyBusy
}

// Stream has the room's first document, and all raw ones, open the drawer after each page.
func (p *till) Stream(d campaign.Document) []byte {
	job := p.shape
	job.skipped, job.pages, job.raw, job.spelled = d.First-1, d.Pages, d.Raw, d.Raw && job.spelled
	if d.Raw {
		job.name, job.station, job.eject = 'R', 0, 0
	}
	if d.Raw || d.First == 1 {
		job.drawer = "each"
		p.books.Lock()
		p.pulses[d.First] = d.Pages
		p.books.Unlock()
	}
	job.stamp = d.Stamp
	return job.stream()
}

func (p *till) Dial(ctx context.Context) (deliver.Conn, error) { return p.dial(ctx) }

func (p *till) Deliver(ctx context.Context, job *deliver.Job) error {
	const longestRoom = 2 * time.Hour // far less than the campaign's own limit, for which polling would take too long
	ctx, cancel := context.WithDeadline(ctx, p.began.Add(longestRoom))
	defer cancel()
	job.Report = operator{job.Report, p.printer}
	return Deliver(ctx, job, p.config)
}

// operator also takes out a blank form when told to.
type operator struct {
	deliver.Reporter
	printer *pcossim.Printer
}

func (o operator) Conditions(now ...deliver.Condition) {
	if o.Reporter.Conditions(now...); slices.Contains(now, removeForm) {
		time.AfterFunc(time.Second, o.printer.RemoveForm)
	}
}

// read returns the whole pages on a sheet, and counts those that were begun.
func (p *till) read(sheet paper.Sheet) (whole []int, spent int) {
	raw := p.shape
	raw.name, raw.station = 'R', 0
	return pagesOn(sheet, p.shape, raw), strings.Count(sheet.Text()+"\n", ".1\n")
}

func (p *till) tally() (whole []int, spent int) {
	for {
		sheets := p.printer.Stats().Sheets
		inPrinter := p.printer.Sheets()
		p.books.Lock()
		whole, spent = slices.Clone(p.whole), p.spent
		p.books.Unlock()
		for _, sheet := range inPrinter {
			pages, begun := p.read(sheet)
			whole, spent = append(whole, pages...), spent+begun
		}
		if sheets == p.printer.Stats().Sheets { // or one has been counted twice
			return whole, spent
		}
	}
}

func (p *till) Paper() []int {
	whole, _ := p.tally()
	return whole
}

func (p *till) Spent() int {
	_, spent := p.tally()
	return spent
}

func (p *till) Limits() campaign.Limits {
	limits := campaign.Limits{Window: 2, Exact: !p.upset, Faults: p.planned, Endless: p.setting.RestartsAtCut}
	if limits.Endless {
		limits.Faults += p.printer.Stats().Cuts
	}
	return limits
}

func (p *till) Check(heard []delivertest.Events) {
	for _, objection := range p.objections(heard, p.printer.Stats(), p.printer.State(), p.printer.Violations()) {
		p.t.Error(objection)
	}
}

func (p *till) objections(heard []delivertest.Events, stats pcossim.Stats, state pcossim.State, violations []string) (all []string) {
	wanted := 0
	for _, pulses := range p.pulses {
		wanted += pulses
	}
	add := func(wrong bool, objection string) {
		if wrong {
			all = append(all, objection)
		}
	}
	add(stats.DrawerPulses[0] > wanted, "a drawer pulse was repeated")
	add(stats.DrawerPulses[0] < wanted && !p.upset, "a drawer pulse was lost")
	add(slices.ContainsFunc(heard, func(e delivertest.Events) bool { return strings.Contains(strings.Join(e.Warnings, " "), "unconfirmed") }),
		"a printer that answers was taken for one that cannot")
	violations = slices.DeleteFunc(violations, p.excuses)
	add(len(violations) > 0, "the printer objects: "+strings.Join(violations, "; "))
	add(!state.IPCL && !p.upset, "IPCL is left off")
	add(!p.upset && (state.MidCommand || state.WaitingForForm || state.FormPresent), "the printer is left in the middle of something")
	return all
}

// excuses allows for what is sent to a printer that is silent, or has stopped without saying why.
func (p *till) excuses(violation string) bool {
	filled := func(size int) bool { return bytes.Contains(p.wire(), make([]byte, size)) }
	switch {
	case strings.Contains(violation, "overflowed"): // by NULs, where nothing stops the host
		return p.unchecked() && filled(32)
	case strings.Contains(violation, "unknown command 1B 00"): // a command of which such an overflow left the first byte
		return p.unchecked() && slices.ContainsFunc(p.printer.Violations(), func(v string) bool { return strings.Contains(v, "overflowed") })
	case strings.Contains(violation, "during a reset"): // by a run that follows one killed just after it sent that
		return p.plan.Interruptions > 0
	case strings.Contains(violation, "unknown command 03"): // the ETX with which the longest fills end a bar code
		return filled(fills[2])
	case strings.Contains(violation, "feature 7"): // inquiries on, which goes to any model that is not known
		return p.config.DeviceID == ""
	}
	return false
}

func TestEveryAssertionAboutTheTillCanFail(t *testing.T) {
	p := &till{rig: &rig{}, pulses: map[int]int{1: 2}}
	right, clean := pcossim.Stats{DrawerPulses: [2]int{2, 0}}, pcossim.State{IPCL: true}
	if objections := p.objections(nil, right, clean, nil); len(objections) > 0 {
		t.Fatalf("a sound room draws %q", objections)
	}
	for words, objections := range map[string][]string{
		"repeated":   p.objections(nil, pcossim.Stats{DrawerPulses: [2]int{3, 0}}, clean, nil),
		"lost":       p.objections(nil, pcossim.Stats{}, clean, nil),
		"taken for":  p.objections([]delivertest.Events{{Warnings: []string{"The job is unconfirmed"}}}, right, clean, nil),
		"objects":    p.objections(nil, right, clean, []string{"the input buffer overflowed"}),
		"IPCL":       p.objections(nil, right, pcossim.State{}, nil),
		"the middle": p.objections(nil, right, pcossim.State{IPCL: true, FormPresent: true}, nil),
	} {
		if len(objections) != 1 || !strings.Contains(objections[0], words) {
			t.Errorf("got %q, want one with %q", objections, words)
		}
	}
}
