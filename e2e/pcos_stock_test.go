package e2e

import (
	"testing"

	"pinfeed/internal/sim/pcossim"
	"pinfeed/internal/testbed"
)

// CUPS's usb backend is not among these, because it needs a real USB device.
func TestIthacaPPDsWorkWithStockBackends(t *testing.T) {
	server := testbed.Start(t, testbed.Options{StockBackends: []string{"socket", "serial"}})
	for _, model := range pcossim.ImpactModels() {
		for _, backend := range []struct {
			name, before, after string
			port                pcossim.Port
		}{
			{"socket", "socket://", "/?snmp=false", pcossim.TCP},
			{"serial", "serial:", "?baud=9600+bits=8+parity=none+flow=soft", pcossim.Serial},
		} {
			t.Run(model+"/"+backend.name, func(t *testing.T) {
				// The head is slower than the line, so the backend has to obey flow control.
				config := pcossim.Config{Port: backend.port, Buffer: 256, HeadSpeed: 500}
				p := addPrinter(t, server, testbed.StartPcOS(t, model, config))
				p.Server.Run("lpadmin", "-p", p.Name, "-v", backend.before+p.Port+backend.after)

				job := p.Print(p.numbered(3), "Cut=Page", "CashDrawer=After1", "copies=2", "collate=true")
				job.Await(testbed.Completed)
				p.Server.Await("the drawer to open", func() bool { return p.PcOS.Stats().DrawerPulses[0] > 0 })
				p.wantPages(1, 2, 3, 1, 2, 3)
				p.wantCounted(job, 6)

				form := p.Print(p.numbered(1), "InputSlot=Validation", "PageSize=Validation")
				form.Await(testbed.Completed)
				p.Server.Await("the form to come out", func() bool { return len(p.Sheets()) == 7 && !p.PcOS.State().FormPresent })
				wantReceipts(t, p.Sheets()[6:], "Validation")
				p.wantCounted(form, 1)
			})
		}
	}
}
