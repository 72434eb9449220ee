package e2e

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pinfeed/internal/desktop/desktoptest"
	"pinfeed/internal/testbed"
	"pinfeed/ppd"
)

// plugIn gives the server a serial port and a USB printer to discover.
func plugIn(t *testing.T, server *testbed.Server, usbID string) {
	t.Helper()
	for name, content := range map[string]string{
		"sys/class/tty/ttyS0/device/uevent": "", "sys/class/usbmisc/lp0/device/ieee1284_id": usbID,
	} {
		path := filepath.Join(server.DiscoveryRoot(), name)
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}

// beginAdding opens Add Printer, and picks the device whose URI starts as given.
func (b browser) beginAdding(uriPrefix string) {
	b.t.Helper()
	b.open("/admin")
	b.press("Add Printer", "Local Printers:")
	b.click(`input[name=DEVICE_URI][value^="` + uriPrefix + `"]`)
}

func TestWebAddPrinterDiscoversDevicesAndTheirModels(t *testing.T) {
	t.Parallel()
	bus := desktoptest.StartBus(t)
	bus.StartAvahi(desktoptest.Announcement{
		Name: "Dispatch office", Type: "_pdl-datastream._tcp", Address: "127.0.0.1", Port: 9100,
		Text: []string{"usb_MFG=Printronix", "usb_MDL=S828", "usb_CMD=IPDS"},
	})
	server := testbed.Start(t, testbed.Options{OpenAdmin: true, SystemBus: bus.Address})
	plugIn(t, server, "MFG:Ithaca-Periph.;CMD:M150CL,IPCL;CLS:PRINTER;MDL:S150 PcOS;")
	b := startBrowser(t, server)

	for uri, model := range map[string]string{"pcos:/dev/usb/lp0": "Ithaca Series 150", "ipds://127.0.0.1": "Printronix S828"} {
		b.beginAdding(uri)
		b.await("IPDS printer (Pinfeed)", "Ithaca PcOS printer on the network", "serial port ttyS0", "USB port lp0", "Dispatch office")
		b.screenshot("web-add-printer")
		b.press("Continue", "Name:")
		b.press("Continue", "Model:")
		if got := b.texts("select[name=PPD_NAME] option:first-child"); len(got) != 1 || !strings.HasPrefix(got[0], model) {
			t.Errorf("for %s CUPS offers %q first, want %s", uri, got, model)
		}
	}
}

func TestWebAddPrinterListsEachModelAndMakesAQueueThatPrints(t *testing.T) {
	t.Parallel()
	server := testbed.Start(t, testbed.Options{OpenAdmin: true})
	simulated := testbed.StartPrinter(t, "printronix-s828")
	b := startBrowser(t, server)
	b.beginAdding("ipds")
	b.press("Continue", "Connection:")
	b.fill("DEVICE_URI", simulated.URI())
	b.press("Continue", "Name:")
	b.fill("PRINTER_NAME", "invoices")
	b.press("Continue", "Make:")

	for _, model := range ppd.Models() {
		b.choose("PPD_MAKE", model.Maker)
		b.press("Continue", "Model:")
		listed := b.texts("select[name=PPD_NAME] option")
		if !slices.ContainsFunc(listed, func(entry string) bool { return strings.HasPrefix(entry, model.Title()) }) {
			t.Errorf("under %s are %q, but not %s", model.Maker, listed, model.Title())
		}
		b.click("input[name=SELECT_MAKE]")
		b.awaitElement("select[name=PPD_MAKE]")
	}

	b.choose("PPD_MAKE", "Printronix")
	b.press("Continue", "Model:")
	b.choose("PPD_NAME", "Printronix S828")
	b.press("Add Printer", "Printer invoices has been added successfully")

	p := &printer{Printer: simulated, Queue: server.Queue("invoices"), t: t}
	p.Print(p.numbered(2)).Await(testbed.Completed)
	p.wantPages(1, 2)
}
