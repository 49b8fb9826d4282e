package report_test

import (
	"context"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

type browser struct {
	*testing.T
	ctx context.Context
}

func startBrowser(t *testing.T) browser {
	t.Helper()
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		path, err := exec.LookPath(name)
		if err != nil {
			continue
		}
		// The limit only ends a hang.
		ctx, cancel := context.WithTimeout(context.Background(), 3*time.Minute)
		t.Cleanup(cancel)
		ctx, cancel = chromedp.NewExecAllocator(ctx, append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.DisableGPU)...)
		t.Cleanup(cancel)
		ctx, cancel = chromedp.NewContext(ctx)
		t.Cleanup(cancel)
		return browser{t, ctx}
	}
	t.Skip("Chromium is not on the PATH, so the report is not tested in a browser")
	return browser{}
}

func (b browser) do(actions ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	if err := chromedp.Do(b.ctx, actions...); err != nil {
		b.Fatal(err)
	}
}

func (b browser) open(path, anchor string) {
	b.Helper()
	dir, err := os.Getwd()
	if err != nil {
		b.Fatal(err)
	}
	b.do(chromedp.Navigate((&url.URL{Scheme: "file", Path: filepath.ToSlash(filepath.Join(dir, path)), Fragment: anchor}).String()))
}

func (b browser) follow(selector string) {
	b.Helper()
	if _, err := chromedp.RunResponse(b.ctx, chromedp.Click(chromedp.CSS(selector))); err != nil {
		b.Fatal(selector, err)
	}
}

func (b browser) expect(expression, want string) {
	b.Helper()
	if got, err := chromedp.Run(b.ctx, chromedp.Evaluate[string]("String("+expression+")")); err != nil || got != want {
		b.Errorf("%s is %q, want %q (%v)", expression, got, want, err)
	}
}

// shows compares the texts of the visible elements that a selector finds.
func (b browser) shows(selector string, want ...string) {
	b.Helper()
	b.expect("[...document.querySelectorAll('"+selector+"')].filter(e => e.checkVisibility()).map(e => e.textContent.trim()).join('|')", strings.Join(want, "|"))
}

func TestInChromium(t *testing.T) {
	enterSite(t, awkward)
	b := startBrowser(t)
	write(t, "run.html", regspec(t, toy(awkward), 1, "replay", "toy/hasty", "--format", "html"))
	console := chromedp.Console(b.ctx)
	right, left := chromedp.KeyEvent(kb.ArrowRight), chromedp.KeyEvent(kb.ArrowLeft)

	b.open("site/index.html", "")
	b.follow(".errata a")
	b.do(left)
	b.shows("#position", "6 steps")
	b.do(right, right)
	b.shows("#position", "step 2 of 6")
	b.shows("#steps [aria-current] > a span", "s1 receives PUT(1) from c1")
	b.shows("#code .fired .margin:has(a)", "4", "5")
	b.shows("#steps tr:first-child > *", "s1.value", "0 1")
	b.do(right)
	b.shows("#code .fired .margin:has(a)", "3", "N6") // and not the other place that cites line 3
	b.do(chromedp.KeyEvent(kb.ArrowLeft, chromedp.KeyModifiers(chromedp.ModifierShift)))
	b.shows("#position", "step 1 of 6")
	b.do(chromedp.Click(chromedp.CSS("#last")), right, chromedp.Click(chromedp.CSS("#whole summary")), left, right)
	b.shows("#position", "step 6 of 6")
	b.expect(`[...document.querySelectorAll("#whole tr")].find(row => row.cells[0].textContent == "s1.value").cells[1].textContent`, "1")
	b.expect("document.images.length", "0")
	b.do(chromedp.Click(chromedp.CSS(".legend button")))
	b.expect(`[...document.querySelectorAll("#diagram > .delivered")].map(arrow => getComputedStyle(arrow).visibility)`, "hidden,visible,visible,visible")

	b.follow("#steps [aria-current] .links a")
	b.shows("h1, :target", "The register", "3")
	b.follow(".lines a[href*=claims]")
	b.follow(".evidence a")
	b.shows("#position", "6 steps")

	b.do(chromedp.EmulateViewport(360, 700))
	for _, page := range []string{"site/index.html", erratumPage, figurePage, "site/claims/toy.theorem-1.html", "run.html"} {
		b.open(page, "step-4")
		b.expect("document.documentElement.scrollWidth <= innerWidth || location.pathname", "true")
	}
	b.shows("#position", "step 4 of 6")

	b.expect(`console.log("done")`, "undefined")
	for message, err := range console {
		if err != nil {
			t.Fatal(err)
		}
		if message.Text == "done" {
			break
		}
		t.Error("on the console:", message)
	}
}
