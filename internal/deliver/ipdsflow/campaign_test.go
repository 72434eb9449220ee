package ipdsflow_test

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"pinfeed/internal/deliver"
	"pinfeed/internal/deliver/campaign"
	"pinfeed/internal/deliver/delivertest"
	"pinfeed/internal/deliver/ipdsflow"
	"pinfeed/internal/sim/fault"
	"pinfeed/internal/sim/ipdssim"
	"pinfeed/internal/sim/link"
	"pinfeed/internal/sim/paper"
	"pinfeed/ipds"
)

// TestCampaign plays print rooms under every reading. Repeat one with -run 'TestCampaign/^SEED$'.
func TestCampaign(t *testing.T) { campaign.Run(t, newRoomPrinter) }

// roomPrinter is a simulated printer in a campaign, with the documents that it is sent.
type roomPrinter struct {
	t      *testing.T
	plan   campaign.Plan
	config ipdssim.Config
	window int
	// style is what all documents share. If mixesSizes, every fourth sheet is shorter.
	style      document
	mixesSizes bool
	printer    *ipdssim.Printer

	mu     sync.Mutex
	wire   link.Config
	conns  []*link.Conn
	wanted map[int]placing
	paper  []int
	sheets []paper.Sheet
	struck int
}

// placing is where a page belongs.
type placing struct {
	back   bool
	length ipds.Length
}

type dice struct{ *rand.Rand }

func (d dice) oneIn(n int) bool { return d.IntN(n) == 0 }

func (d dice) upTo(limit time.Duration) time.Duration {
	return 1 + time.Duration(d.Int64N(int64(limit)))
}

func pick[T any](d dice, choices ...T) T { return choices[d.IntN(len(choices))] }

func (d dice) printer() ipdssim.Config {
	config := ipdssim.Config{
		Model: pick(d, impact, "compuprint-4247", "ibm-6400", laser, laser),
		Readings: ipdssim.Readings{
			WhenStopped: pick(d, ipdssim.StopReadings...),
			KeepPages:   d.oneIn(2), NACKWhenAsked: d.oneIn(3), UnknownRecords: d.oneIn(3), DropOnClose: d.oneIn(2),
			RestartNACK: d.oneIn(5), QuietPowerOn: d.oneIn(3), ResetCounters: d.oneIn(5), RefuseWhenBusy: d.oneIn(2),
			OtherCounterForm: d.oneIn(3), OtherSenseForm: d.oneIn(3), CommitsLate: d.oneIn(4), AnnouncesMedia: d.oneIn(3),
		},
		PageTime:    pick(d, 0, 50*time.Millisecond, 300*time.Millisecond, 3*time.Second),
		BootTime:    pick(d, 0, 0, 70*time.Second),
		FirstCount:  pick(d, 0, 65535-uint16(d.IntN(8)), 1000+uint16(d.IntN(60000)), 7000),
		InputBuffer: pick(d, 0, 512), PageBuffer: pick(d, 0, 0, 2), ReplySize: pick(d, 0, 0, 100),
	}
	if config.Model != laser {
		config.Storage = pick(d, 0, 0, 0, 2500)
	} else {
		config.Transit, config.HeldPages = pick(d, 0, 2*time.Second), pick(d, 0, 0, 0, 1+d.IntN(8))
		config.Trays = map[byte]ipdssim.Size{2: {Width: 8.5, Length: 11.0 / 3}}
	}
	return config
}

func (d dice) fault(pages int) fault.Fault {
	f := fault.Fault{
		Kind:      pick(d, fault.PaperOut, fault.Jam, fault.CoverOpen, fault.Offline, fault.PowerCycle, fault.LinkCut, fault.Exception),
		CureAfter: d.upTo(pick(d, time.Second, time.Second, 20*time.Second)),
	}
	switch {
	case f.Kind == fault.Exception: // a request to let go, changed paper, a passing fault
		f.ID = pick[uint32](d, 0x018000, 0x010100, 0x10F400)
	case f.Kind == fault.LinkCut && d.oneIn(4):
		f.CureAfter = d.upTo(time.Hour)
	}
	if f.Page = 1 + d.IntN(pages); d.oneIn(3) {
		f.Page, f.Byte = 0, 1+d.Int64N(int64(300*pages+600))
	}
	return f
}

func newRoomPrinter(t *testing.T, random *rand.Rand, plan campaign.Plan) campaign.Printer {
	d := dice{random}
	p := &roomPrinter{
		t: t, plan: plan, config: d.printer(), window: pick(d, 0, 0, 0, 1, 2, 3, 8), wanted: map[int]placing{},
		style: document{imageRows: pick(d, 1, 1, 12)}, mixesSizes: d.oneIn(4),
		wire: link.Config{
			Buffer: pick(d, 0, 256), Split: d.oneIn(2), Seed: d.Uint64(),
			Latency: pick(d, 0, time.Millisecond, 25*time.Millisecond), Jitter: pick(d, 0, 0, 40*time.Millisecond),
		},
	}
	if p.config.Model == laser {
		p.style.images, p.style.sides = ipds.G4IOImage, pick(d, ipds.Simplex, ipds.DuplexLongEdge)
	}
	for range d.IntN(5) {
		p.config.Faults = append(p.config.Faults, slices.Repeat(fault.Plan{d.fault(plan.Pages)}, pick(d, 1, 1, 1, 1, 3))...)
	}
	if d.oneIn(8) {
		p.config.Faults = append(p.config.Faults, fault.Fault{Kind: fault.Exception, ID: 0x02AF01, Page: 1 + d.IntN(plan.Pages)}) // storage full
	}
	if d.oneIn(25) {
		p.config.PageFaults = map[int]fault.Fault{1 + d.IntN(plan.Pages): {Kind: fault.PowerCycle}}
	}
	p.config.Forget, p.config.OnSheet, p.config.Log = true, p.noteSheet, p.noteEvent
	p.printer = ipdssim.New(p.config)
	t.Cleanup(func() {
		p.printer.Close()
		for _, conn := range p.conns {
			conn.Cut()
		}
	})
	return p
}

func (p *roomPrinter) noteSheet(side paper.Sheet) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.sheets = append(p.sheets, side); !side.Spoiled {
		p.paper = append(p.paper, side.Page)
	}
}

func (p *roomPrinter) noteEvent(text string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if strings.HasPrefix(text, "fault") {
		p.struck++
	}
}

func (p *roomPrinter) Stream(wanted campaign.Document) []byte {
	d := p.style
	d.pages, d.after, d.raw, d.sizes = wanted.Pages, wanted.First-1, wanted.Raw, map[int]ipds.MediaSize{}
	d.extra = map[int][]ipds.Command{wanted.First: {{Code: ipds.NoOperation, Data: []byte{byte(wanted.Stamp)}}}}
	p.mu.Lock()
	defer p.mu.Unlock()
	size := letter
	for i := range wanted.Pages {
		label, back := wanted.First+i, d.sides != ipds.Simplex && i%2 == 1
		if next := []ipds.MediaSize{shortForm, letter, letter, letter}[label/2%4]; p.mixesSizes && !back && next != size {
			size, d.sizes[label] = next, next
		}
		p.wanted[label] = placing{back, size.Length}
	}
	return d.stream()
}

// abortable is a link that, like a socket, can drop what has not left yet.
type abortable struct{ *link.Conn }

func (a abortable) Discard() error {
	a.Cut()
	return nil
}

func (p *roomPrinter) Dial(context.Context) (deliver.Conn, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.wire.Seed++
	host, far := link.Pipe(p.wire)
	p.conns = append(p.conns, host)
	go p.printer.Serve(far)
	return abortable{host}, nil
}

func (p *roomPrinter) Deliver(ctx context.Context, job *deliver.Job) error {
	return ipdsflow.Deliver(ctx, job, ipdsflow.Config{Window: p.window})
}

func (p *roomPrinter) Paper() []int {
	p.mu.Lock()
	defer p.mu.Unlock()
	return slices.Clone(p.paper)
}

func (p *roomPrinter) Spent() int {
	p.mu.Lock()
	defer p.mu.Unlock()
	return len(p.sheets)
}

func (p *roomPrinter) Limits() campaign.Limits {
	p.mu.Lock()
	defer p.mu.Unlock()
	window := cmp.Or(p.window, 4)
	if p.config.Model == laser {
		window = cmp.Or(p.window, 24)
	}
	if p.style.sides != ipds.Simplex {
		window = max(window, 2)
	}
	return campaign.Limits{Window: window, Exact: p.counterSurvives(), Faults: p.struck, Endless: len(p.config.PageFaults) > 0}
}

// counterSurvives reports whether the printer's counter can always be believed: nothing
// resets it, and no new connection finds it at zero, which looks the same, or comes too late.
func (p *roomPrinter) counterSurvives() bool {
	reconnects, away := p.plan.Interruptions > 0, time.Duration(0)
	for _, f := range p.config.Faults {
		if f.Kind == fault.PowerCycle {
			return false
		}
		reconnects, away = reconnects || f.Kind == fault.LinkCut, away+f.CureAfter
	}
	nearZero := p.config.FirstCount+300 < 600
	return len(p.config.PageFaults) == 0 && (!reconnects || !nearZero && !p.config.RestartNACK && !p.config.ResetCounters && away < 8*time.Minute)
}

func (p *roomPrinter) Check([]delivertest.Events) {
	violations := p.printer.Violations()
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, problem := range append(violations, misplaced(p.sheets, p.wanted)...) {
		p.t.Error(problem)
	}
	if p.t.Failed() {
		p.t.Logf("window=%d, %+v\n%+v\n%+v", p.window, p.wire, p.style, p.config)
	}
}

// misplaced names the whole pages that are on the wrong side of a sheet, or on the wrong paper.
func misplaced(sheets []paper.Sheet, wanted map[int]placing) (problems []string) {
	for _, side := range paper.Whole(sheets) {
		_, length := side.Size()
		if want := wanted[side.Page]; side.Back != want.back {
			problems = append(problems, fmt.Sprintf("page %d is on the wrong side of its sheet", side.Page))
		} else if math.Abs(float64(length)-float64(want.length)/float64(ipds.Inch)) > 0.01 {
			problems = append(problems, fmt.Sprintf("page %d is on paper %.2f in long", side.Page, length))
		}
	}
	return problems
}

func TestMisplacedPagesAreFound(t *testing.T) {
	side := func(page, inches int, back bool) paper.Sheet {
		return paper.Sheet{Page: page, Grid: paper.Grid{X: 1, Y: 1}, Height: inches, Back: back}
	}
	wanted := map[int]placing{1: {false, letter.Length}, 2: {true, letter.Length}, 3: {false, legal.Length}}
	got := misplaced([]paper.Sheet{side(1, 11, false), side(2, 11, false), side(3, 11, false)}, wanted)
	if want := []string{"page 2 is on the wrong side of its sheet", "page 3 is on paper 11.00 in long"}; !slices.Equal(got, want) {
		t.Errorf("found %q", got)
	}
}
