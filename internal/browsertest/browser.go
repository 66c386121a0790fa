// Package browsertest drives headless Chromium for the console's tests.
package browsertest

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/backhaul/backhaul/internal/testkit"
)

// HostileName runs a script wherever it is taken for markup.
const HostileName = `</script><img src=x onerror=alert(1)>`

const (
	patience = time.Minute
	mostTabs = 300
)

// Browser is one tab. Its methods end the test when they fail.
type Browser struct {
	t   testing.TB
	ctx context.Context
}

func find(t testing.TB) string {
	for _, name := range []string{os.Getenv("BACKHAUL_TEST_BROWSER"), "chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	testkit.Lacks(t, "no Chromium: run `make chromium`, or name one in BACKHAUL_TEST_BROWSER")
	return ""
}

// Open starts a browser on a page. Any message in its console fails the test, unless it is expected.
func Open(t testing.TB, url string, expected func(message string) bool) *Browser {
	t.Helper()
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(find(t)), chromedp.DisableGPU, chromedp.WindowSize(1440, 900), chromedp.WSURLReadTimeout(patience),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0))
	allocator, stopAllocator := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, stop := chromedp.NewContext(allocator)
	messages, done := chromedp.Console(ctx), make(chan struct{})
	go func() {
		defer close(done)
		for message, err := range messages {
			if err == nil && (expected == nil || !expected(message.Text)) {
				t.Errorf("browser console: %s", message)
			}
		}
	}()
	t.Cleanup(func() {
		stop()
		stopAllocator()
		<-done
	})
	b := &Browser{t, ctx}
	b.do("open "+url, chromedp.Navigate(url))
	return b
}

func (b *Browser) do(what string, steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	if err := chromedp.Do(ctx, steps...); err != nil {
		text, _ := chromedp.Run(b.ctx, chromedp.Evaluate[string]("document.body.innerText.slice(0, 3000)"))
		b.t.Fatalf("%s: %v\nThe page says:\n%s", what, err, text)
	}
}

// Until waits for a JavaScript expression to hold.
func (b *Browser) Until(format string, args ...any) {
	b.t.Helper()
	condition := fmt.Sprintf(format, args...)
	b.do("wait for "+condition, chromedp.Poll[chromedp.Void](condition, chromedp.WithPollingInterval(30*time.Millisecond), chromedp.WithPollingTimeout(0)))
}

// Holds evaluates a JavaScript condition once.
func (b *Browser) Holds(format string, args ...any) bool {
	b.t.Helper()
	holds, err := chromedp.Run(b.ctx, chromedp.Evaluate[bool]("Boolean("+fmt.Sprintf(format, args...)+")"))
	if err != nil {
		b.t.Fatal(err)
	}
	return holds
}

// See waits until an element that matches the selector holds the text, and checks that no name has
// become an element.
func (b *Browser) See(selector, text string) {
	b.t.Helper()
	b.Until(`[...document.querySelectorAll(%q)].some(e => e.textContent.includes(%q))`, selector, text)
	if b.Holds(`document.querySelector("img")`) {
		b.t.Fatal("a name became markup")
	}
}

// Reach presses Tab until an element that matches the selector has the focus.
func (b *Browser) Reach(selector string) {
	b.t.Helper()
	b.Until(`document.querySelector(%q)`, selector)
	for range mostTabs {
		if b.Holds(`document.activeElement.matches(%q)`, selector) {
			return
		}
		b.Type(kb.Tab)
	}
	b.t.Fatalf("the keyboard cannot reach %s", selector)
}

// Type presses keys.
func (b *Browser) Type(keys string) {
	b.t.Helper()
	b.do("type "+keys, chromedp.KeyEvent(keys))
}

// Press reaches a link or button by keyboard and presses Enter.
func (b *Browser) Press(selector string) {
	b.t.Helper()
	b.Reach(selector)
	b.Type(kb.Enter)
}

// Visit goes to one of the console's pages, backwards by keyboard from the page's title.
func (b *Browser) Visit(page string) {
	b.t.Helper()
	link := fmt.Sprintf(`nav a[href^="#/%s"]`, page)
	b.Until(`document.querySelector(%q) && (document.querySelector("h1").focus(), true)`, link)
	for i := 0; i < mostTabs && !b.Holds(`document.activeElement.matches(%q)`, link); i++ {
		b.do("shift+tab", chromedp.KeyEvent(kb.Tab, chromedp.KeyModifiers(kb.ModifierShift)))
	}
	b.Type(kb.Enter)
	b.await(page)
}

func (b *Browser) await(page string) {
	b.t.Helper()
	b.Until(`document.querySelector('main[data-page=%s]:not([aria-busy])')`, page)
}

// Load opens one of the console's pages afresh, and returns once it is painted.
func (b *Browser) Load(url, page string) {
	b.t.Helper()
	b.do("load "+page, chromedp.Navigate("about:blank"), chromedp.Navigate(url+"/#/"+page))
	b.await(page)
	b.do("paint "+page, chromedp.Evaluate[chromedp.Void](`new Promise(done => requestAnimationFrame(() => setTimeout(done)))`, chromedp.EvalAwaitPromise))
}

// Select reaches a list by keyboard, and goes down it to a value.
func (b *Browser) Select(selector, value string) {
	b.t.Helper()
	b.Reach(selector)
	b.Type(kb.Home)
	for range mostTabs {
		if b.Holds(`document.activeElement.value === %q`, value) {
			return
		}
		b.Type(kb.ArrowDown)
	}
	b.t.Fatalf("%s has no value %s", selector, value)
}

// Screenshot saves a picture of the page, if BACKHAUL_SCREENSHOTS names a folder.
func (b *Browser) Screenshot(name string) {
	b.t.Helper()
	if folder := os.Getenv("BACKHAUL_SCREENSHOTS"); folder != "" {
		picture, err := chromedp.Run(b.ctx, chromedp.FullScreenshot(100))
		testkit.Check(b.t, err, os.WriteFile(filepath.Join(folder, name+".png"), picture, 0o600))
	}
}

// Choose puts a file into the page's file input.
func (b *Browser) Choose(path string) {
	b.t.Helper()
	b.do("choose "+path, chromedp.SetUploadFiles(chromedp.CSS("input[type=file]"), []string{path}))
}
