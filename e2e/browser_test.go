package e2e

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"pinfeed/internal/sim/paper"
	"pinfeed/internal/testbed"
)

// browser is a headless Chromium on a server's web interface.
type browser struct {
	t      *testing.T
	tab    context.Context
	server *testbed.Server
}

func startBrowser(t *testing.T, server *testbed.Server) browser {
	t.Helper()
	chromium, err := exec.LookPath("chromium")
	if err != nil {
		t.Fatal(err)
	}
	allocator, stop := chromedp.NewExecAllocator(context.WithoutCancel(t.Context()),
		chromedp.ExecPath(chromium), chromedp.Headless, chromedp.DisableGPU, chromedp.NoFirstRun,
		chromedp.Flag("no-sandbox", os.Geteuid() == 0),
		chromedp.Flag("disable-quic", true),
		chromedp.Flag("disable-background-networking", true),
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("disable-sync", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost"),
		chromedp.Env(server.Env()...),
		chromedp.WindowSize(1000, 1000), // no button may lie under CUPS's fixed footer
		chromedp.WSURLReadTimeout(testbed.Patience))
	t.Cleanup(stop)
	tab, closeTab := chromedp.NewContext(allocator)
	t.Cleanup(closeTab)
	if err := chromedp.Do(tab); err != nil {
		t.Fatal(err)
	}
	b := browser{t, tab, server}
	t.Cleanup(func() {
		if t.Failed() {
			t.Logf("the last page says:\n%s", b.text())
		}
	})
	return b
}

func tryInBrowser[T any](b browser, action chromedp.Action[T]) (T, error) {
	ctx, cancel := context.WithTimeout(b.tab, testbed.Patience)
	defer cancel()
	return chromedp.Run(ctx, action)
}

func inBrowser[T any](b browser, action chromedp.Action[T]) T {
	b.t.Helper()
	result, err := tryInBrowser(b, action)
	if err != nil {
		b.t.Fatal(err)
	}
	return result
}

func (b browser) open(path string) {
	b.t.Helper()
	testbed.Await(b.t, "the page "+path, func() bool {
		_, err := tryInBrowser(b, chromedp.Navigate("http://"+b.server.Address()+path))
		if err != nil && !strings.Contains(err.Error(), "ERR_ABORTED") { // CUPS's own refresh may get in first.
			b.t.Fatal(err)
		}
		return err == nil
	})
}

// text is what the page shows, or "" while it is loading.
func (b browser) text() string {
	text, _ := tryInBrowser(b, chromedp.Evaluate[string](`document.readyState == "complete" ? document.body.innerText : ""`))
	return text
}

// await waits for a page that shows every phrase.
func (b browser) await(phrases ...string) {
	b.t.Helper()
	testbed.Await(b.t, fmt.Sprintf("a page with %q", phrases), func() bool {
		text := b.text()
		for _, phrase := range phrases {
			if !strings.Contains(text, phrase) {
				return false
			}
		}
		return true
	})
}

// press clicks a button and waits for a page with the phrases.
func (b browser) press(button string, phrases ...string) {
	b.t.Helper()
	b.click(fmt.Sprintf(`input[type=submit][value=%q]`, button))
	b.await(phrases...)
}

func (b browser) click(selector string) {
	b.t.Helper()
	inBrowser(b, chromedp.Click(chromedp.CSS(selector)))
}

func (b browser) fill(field, text string) {
	b.t.Helper()
	selector := chromedp.CSS(fmt.Sprintf(`input[name=%q]`, field))
	inBrowser(b, chromedp.Steps(chromedp.Clear(selector), chromedp.SendKeys(selector, text)))
}

// choose picks the entry with the given words from a named menu.
func (b browser) choose(menu, entry string) {
	b.t.Helper()
	b.awaitElement("select[name=" + menu + "]") // A printer's page reloads itself while a job runs.
	inBrowser(b, chromedp.Evaluate[bool](fmt.Sprintf(`{
		const entry = [...document.querySelectorAll("select[name=" + %q + "] option")].find(o => o.text.startsWith(%q));
		entry.selected = true;
		entry.parentElement.dispatchEvent(new Event("change"));
	}`, menu, entry)))
}

// texts gives the words of the elements that a CSS selector matches.
func (b browser) texts(selector string) []string {
	b.t.Helper()
	return inBrowser(b, chromedp.Evaluate[[]string](
		fmt.Sprintf(`[...document.querySelectorAll(%q)].map(e => e.textContent.trim())`, selector)))
}

// chosen is the selected entry of a menu or a row of radio buttons.
func (b browser) chosen(menu string) string {
	b.t.Helper()
	return strings.Join(b.texts(fmt.Sprintf("select[name=%s] option:checked, input[name=%[1]s]:checked + label", menu)), ",")
}

// picturesVariable names a directory in which to keep pictures, if any.
const picturesVariable = "PINFEED_SCREENSHOTS"

func (b browser) keepPicture(name string, sheet paper.Sheet) {
	b.t.Helper()
	if dir := os.Getenv(picturesVariable); dir != "" {
		if err := paper.SavePNG(filepath.Join(dir, name+".png"), sheet.Picture()); err != nil {
			b.t.Fatal(err)
		}
	}
}

func (b browser) screenshot(name string) {
	b.t.Helper()
	if dir := os.Getenv(picturesVariable); dir != "" {
		inBrowser(b, chromedp.Evaluate[bool]("scrollTo(0, 0), true"))
		if err := os.WriteFile(filepath.Join(dir, name+".png"), inBrowser(b, chromedp.FullScreenshot(100)), 0o644); err != nil {
			b.t.Fatal(err)
		}
	}
}

func (b browser) awaitElement(selector string) {
	b.t.Helper()
	b.server.Await("a page with "+selector, func() bool {
		found, _ := tryInBrowser(b, chromedp.Evaluate[bool](
			fmt.Sprintf(`document.readyState == "complete" && document.querySelector(%q) != null`, selector)))
		return found
	})
}
