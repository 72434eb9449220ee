package e2e

import (
	"fmt"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strconv"
	"testing"
	"time"

	"pinfeed/internal/sim/fault"
	"pinfeed/internal/sim/ipdssim"
	"pinfeed/internal/sim/paper"
	"pinfeed/internal/sim/pcossim"
	"pinfeed/internal/testbed"
	"pinfeed/internal/testbed/sample"
	"pinfeed/ppd"
)

const (
	longestSoakJob = 5
	soakWindow     = 4
)

// soakPrinter is a printer whose jobs number their pages on from one another.
type soakPrinter struct {
	*printer
	jobs []soakJob
	plan fault.Plan
}

type soakJob struct {
	testbed.Job
	first, last int
}

func soakPlan(random *rand.Rand, kinds []fault.Kind, jobs int) fault.Plan {
	var plan fault.Plan
	for page := 1 + random.IntN(8); page <= 2*jobs; page += 2 + random.IntN(8) {
		cureAfter := time.Duration(20+random.IntN(300)) * time.Millisecond
		plan = append(plan, fault.Fault{Kind: kinds[random.IntN(len(kinds))], Page: page, CureAfter: cureAfter})
	}
	return plan
}

func addSoakPrinter(t *testing.T, server *testbed.Server, random *rand.Rand, model ppd.Model, jobs int) *soakPrinter {
	t.Helper()
	coin := func() bool { return random.IntN(2) == 0 }
	kinds := []fault.Kind{fault.PaperOut, fault.CoverOpen, fault.LinkCut, fault.PowerCycle}
	if model.Language == ppd.PcOS {
		plan := soakPlan(random, kinds, jobs)
		return &soakPrinter{printer: addPrinter(t, server, testbed.StartPcOS(t, model.Name, pcossim.Config{Faults: plan})), plan: plan}
	}
	config := ipdssim.Config{
		Model: model.Name, PageTime: briskPage, FirstCount: uint16(0xFFFF - random.IntN(20)),
		Faults: soakPlan(random, append(kinds, fault.Jam, fault.Offline), jobs),
		Readings: ipdssim.Readings{
			WhenStopped: ipdssim.StopReadings[random.IntN(len(ipdssim.StopReadings))],
			KeepPages:   coin(), UnknownRecords: coin(), DropOnClose: coin(), RestartNACK: coin(),
		},
	}
	config.ResetCounters = config.RestartNACK
	return &soakPrinter{printer: addIPDS(t, server, config, fmt.Sprint("window=", soakWindow)), plan: config.Faults}
}

// submit prints the next few numbers, as text or, if the model has no fonts or
// the job is one in four, as a PDF.
func (p *soakPrinter) submit(random *rand.Rand) {
	job := soakJob{first: 1}
	if len(p.jobs) > 0 {
		job.first = p.jobs[len(p.jobs)-1].last + 1
	}
	job.last = job.first + 1 + random.IntN(longestSoakJob-1)
	if model, _ := ppd.Lookup(p.Model); len(model.Fonts) > 0 && random.IntN(4) > 0 {
		job.Job = p.Print(numberedText(job.first, job.last), "Cut=Page")
	} else {
		job.Job = p.Print(sample.Numbered(job.last, sample.Inches(2.4, 1.5)), "Cut=Page", fmt.Sprintf("page-ranges=%d-%d", job.first, job.last),
			"ColorModel=Black", "pdfAutoRotate=false", "print-scaling=none")
	}
	p.jobs = append(p.jobs, job)
}

var namedPages = regexp.MustCompile(`(?mi)^W .*?pages? (\d+)(?:(?: to |-| and )(\d+))?`)

// named reports whether a warning puts the job's page of that number in doubt.
func (j soakJob) named(number int) bool {
	page := number - j.first + 1
	return slices.ContainsFunc(namedPages.FindAllStringSubmatch(j.Log(), -1), func(match []string) bool {
		from, _ := strconv.Atoi(match[1])
		to, _ := strconv.Atoi(match[2])
		return from <= page && page <= max(from, to)
	})
}

// account checks that each page is on paper and in page_log, and that each
// extra one was named. It returns the pages printed and doubled.
func (p *soakPrinter) account(t *testing.T) (pages, doubled int) {
	t.Helper()
	got := numbersOf(slices.DeleteFunc(p.Sheets(), paper.Sheet.Blank))
	pages = p.jobs[len(p.jobs)-1].last
	t.Run(p.Name, func(t *testing.T) {
		wantAllOf(t, got, pages, soakWindow*len(p.plan))
		copies := map[int]int{}
		for _, number := range got {
			copies[number]++
		}
		for _, job := range p.jobs {
			wantLogged(t, p.Server, job.Job, job.last-job.first+1)
			for number := job.first; number <= job.last; number++ {
				if copies[number] > 1 && !job.named(number) {
					t.Errorf("number %d of job %d came twice unannounced: %v under %+v", number, job.ID, got, p.plan)
				}
			}
		}
	})
	return pages, len(got) - pages
}

// TestSoak is small unless PINFEED_SOAK is "full".
func TestSoak(t *testing.T) {
	printerCount, jobsEach := 6, 5
	if os.Getenv("PINFEED_SOAK") == "full" {
		printerCount, jobsEach = 50, 20
	}
	server := testbed.Start(t, testbed.Options{Config: []string{"MaxJobs 0", "MaxClients 400", "LogLevel warn"}})
	random := rand.New(rand.NewPCG(1, uint64(printerCount)))
	models := ppd.Models()
	var printers []*soakPrinter
	for i := range printerCount {
		p := addSoakPrinter(t, server, random, models[i%len(models)], jobsEach)
		// The jobs pile up first, so that all the printers work at once.
		server.Run("cupsdisable", p.Name)
		for range jobsEach {
			p.submit(random)
		}
		printers = append(printers, p)
	}
	for _, p := range printers {
		server.Run("cupsenable", p.Name)
	}
	for turn := range jobsEach {
		for _, p := range printers {
			p.jobs[turn].Await(testbed.Completed)
		}
	}
	var pages, doubled, faults int
	for _, p := range printers {
		printed, extra := p.account(t)
		pages, doubled, faults = pages+printed, doubled+extra, faults+len(p.plan)
	}
	t.Logf("%d printers, %d jobs, %d pages, %d faults, %d pages doubled", printerCount, printerCount*jobsEach, pages, faults, doubled)
}
