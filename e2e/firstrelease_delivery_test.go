package e2e

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"pinfeed/internal/sim/ipdssim"
	"pinfeed/internal/sim/pcossim"
	"pinfeed/internal/testbed"
)

// storedByFirstRelease holds what release 0.1.0 left in CUPS's cache when a printer
// ran out of paper after three pages of numberedText(1, 8).
const storedByFirstRelease = "../internal/deliver/testdata/0.1.0/"

func firstReleaseQueue(t *testing.T, simulated *testbed.Printer) *printer {
	t.Helper()
	p := addPrinter(t, testbed.Start(t, testbed.Options{}), simulated)
	p.Server.Run("lpadmin", "-p", p.Name, "-P", "../ppd/testdata/0.1.0/"+p.Model+".ppd")
	return p
}

// restore puts a stored file into the cache under a key, with new values for the
// members that name a job or a port.
func (p *printer) restore(fixture, key string, members map[string]string) {
	p.t.Helper()
	content, err := os.ReadFile(storedByFirstRelease + fixture)
	if err != nil {
		p.t.Fatal(err)
	}
	for name, value := range members {
		content = regexp.MustCompile(`"`+name+`":[^,}]*`).ReplaceAllLiteral(content, []byte(`"`+name+`":`+value))
	}
	p.PrintCommands("ReportStatus").Await(testbed.Completed) // The backend makes its directory.
	path := fmt.Sprintf("%s/pinfeed/%.16x%s", p.Server.CacheDir(), sha256.Sum256([]byte(key)), filepath.Ext(fixture))
	if err := os.WriteFile(path, content, 0o644); err != nil {
		p.t.Fatal(err)
	}
}

// age makes all that the backends have stored so many days old.
func age(t *testing.T, server *testbed.Server, days int) {
	t.Helper()
	files, _ := filepath.Glob(filepath.Join(server.CacheDir(), "pinfeed", "*"))
	for _, file := range files {
		if err := os.Chtimes(file, time.Time{}, time.Now().AddDate(0, 0, -days)); err != nil {
			t.Fatal(err)
		}
	}
}

func TestAJobThatTheFirstReleaseLeftGoesOn(t *testing.T) {
	for _, fixture := range []string{"forms-held", "forms-killed", "receipts-held"} {
		for _, upgraded := range []bool{false, true} {
			t.Run(fmt.Sprint(fixture, " upgraded=", upgraded), func(t *testing.T) {
				t.Parallel()
				simulated := testbed.StartIPDS(t, ipdssim.Config{Model: formsPrinter, FirstCount: 703})
				if strings.HasPrefix(fixture, "receipts") {
					simulated = testbed.StartPrinter(t, receiptPrinter)
				}
				p := firstReleaseQueue(t, simulated)
				job := p.Print(numberedText(1, 8), "Cut=Page", "job-hold-until=indefinite")
				p.restore(fixture+".checkpoint", job.UUID(), map[string]string{"job": `"` + job.UUID() + `"`, "device": `"` + p.Port + `"`})
				if upgraded {
					p.Server.Run("lpadmin", "-p", p.Name, "-P", testbed.Install(t).PPD(p.Model))
				}
				job.Release()
				job.Await(testbed.Completed)
				p.wantTray("4 5 6 7 8")
				wantLogged(t, p.Server, job, 8)
				if p.IPDS != nil {
					wantNoDoubt(t, job)
				}
			})
		}
	}
}

func TestAPortThatAnsweredTheFirstReleaseIsWaitedFor(t *testing.T) {
	t.Parallel()
	p := firstReleaseQueue(t, testbed.StartPcOS(t, receiptPrinter, pcossim.Config{Port: pcossim.Serial}))
	var terminal syscall.Stat_t
	if err := syscall.Stat(p.Port, &terminal); err != nil {
		t.Fatal(err)
	}
	p.restore("serial.port", p.Name+" "+p.URI(), map[string]string{"instance": fmt.Sprint(terminal.Ctim.Nano())})
	age(t, p.Server, 400)
	wantWaitForSilentTill(p)
}
