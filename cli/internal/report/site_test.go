package report_test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

const erratumPage, figurePage = "site/errata/toy.hasty.html", "site/figures/toy.fig1.html"

// enterSite makes a folder with a report in "site" the current one.
func enterSite(t *testing.T, suffix string) {
	t.Helper()
	t.Chdir(t.TempDir())
	regspec(t, toy(suffix), 0, "report", "--out", "site")
}

func pagesOf(t *testing.T, dir string) map[string]string {
	t.Helper()
	paths, err := filepath.Glob(dir + "/*/*.html")
	if err != nil {
		t.Fatal(err)
	}
	pages := map[string]string{}
	for _, path := range append(paths, filepath.Join(dir, "index.html")) {
		pages[path[len(dir)+1:]] = read(t, path)
	}
	return pages
}

// captures returns the first group of each match.
func captures(pattern, text string) (all []string) {
	for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1) {
		all = append(all, match[1])
	}
	return all
}

func TestEveryLinkLeadsSomewhereAndEveryPageIsLinked(t *testing.T) {
	enterSite(t, "")
	pages, linked := pagesOf(t, "site"), map[string]bool{}
	for path, page := range pages {
		ids := captures(` id="([^"]*)"`, page)
		if slices.Sort(ids); len(slices.Compact(slices.Clone(ids))) != len(ids) {
			t.Errorf("%s repeats an id: %q", path, ids)
		}
		for _, href := range captures(`<a[^>]* href="([^"]*)"`, page) {
			file, anchor, _ := strings.Cut(href, "#")
			target := path
			if file != "" {
				target = filepath.Join(filepath.Dir(path), file)
				linked[target] = true
			}
			if href == "" || pages[target] == "" || (anchor != "" && !strings.Contains(pages[target], ` id="`+anchor+`"`)) {
				t.Errorf("%s has the dead link %q", path, href)
			}
		}
	}
	// The front, a claim, its printed run and its control's, two errata, one's run as printed and a figure.
	if len(pages) != 8 || len(linked) != len(pages) {
		t.Errorf("%d pages, of which these are linked: %v", len(pages), linked)
	}
}

func TestPagesShowWhatWasFound(t *testing.T) {
	enterSite(t, "")
	for _, c := range []struct{ what, page, pattern, want string }{
		{"flaws come first", "site/index.html", `href="errata/toy.([^.]*)`, "hasty off-by-one"},
		{"both readings", "site/index.html", `data-heading="\w+"><span class="tag (\w+)`, "violated holds"},
		{"their counts", "site/index.html", `(?:As printed|Repaired): ([^<]*)`, "1 violated 0 violated"},
		{"a plot", "site/index.html", `<title>bound: ([^<]*)`, "2 at 1 6 at 3"},
		{"an address for each line", figurePage, ` id="L(\w+)"`, "1 2 3 4 5 N6 7"},
		{"three views of the listing", figurePage, `class="view" name="view" id="(\w+)"`, "printed repaired diff"},
		{"what the repair adds", figurePage, `row added.*<code[^>]*>(.*)</code>`, "servers int c.awaited = c.servers"},
		{"each line ran", figurePage, `class="(ran never)"`, ""},
		{"a link to the line", erratumPage, `href="../figures/toy.fig1.html(#\w+)">fig1:3<`, "#L3"},
		{"the lines of the repair", erratumPage, `row switched.*<code[^>]*>(?:<span[^>]*>if</span> )?(.*)</code>`, "c.waitAll { c.awaited = c.servers }"},
		{"the operations", erratumPage, `<text class="label[^>]*>([^<]*)`, "write(1) read → 0"},
		{"an erratum with no run", "site/errata/toy.off-by-one.html", `<p>(at n=1[^<]*)`, "at n=1 it is 2 at n=1 it is 2"},
	} {
		if got := strings.Join(captures(c.pattern, read(t, c.page)), " "); got != c.want {
			t.Errorf("%s: %s has %q, want %q", c.what, c.page, got, c.want)
		}
	}
}

func TestSavedResultsGiveTheSameSite(t *testing.T) {
	enterSite(t, "")
	regspec(t, toy(""), 0, "check", "--out", "saved")
	regspec(t, toy(""), 0, "report", "--from", "saved", "--out", "again")
	if diff := cmp.Diff(pagesOf(t, "site"), pagesOf(t, "again")); diff != "" {
		t.Error(diff)
	}
}

func TestResultsThatDoNotFitAreRefused(t *testing.T) {
	t.Chdir(t.TempDir())
	regspec(t, toy(""), 0, "check", "--out", "saved")
	saved := read(t, "saved/results.json")
	for _, c := range []struct{ old, changed, want string }{
		{`"c1 invokes"`, `""`, "damaged"},
		{"toy/theorem-1", "toy/theorem-2", "theorem-2"},
		{`"holds"`, `"proved"`, "lacks a verdict"},
		{saved, "{}", "results.json"},
	} {
		write(t, "results.json", strings.ReplaceAll(saved, c.old, c.changed))
		if out := regspec(t, toy(""), 2, "report", "--from", "results.json", "--out", "site"); !strings.Contains(out, c.want) {
			t.Errorf("with %s: %s", c.changed, out)
		}
	}
}

func TestAnIncompleteCheckIsSaidSo(t *testing.T) {
	t.Chdir(t.TempDir())
	regspec(t, toy(""), 3, "report", "--out", "site", "--max-states", "2")
	if got := captures(`data-heading="\w+"><span class="tag (\w+)`, read(t, "site/index.html")); !slices.Equal(got, []string{"incomplete", "incomplete"}) {
		t.Errorf("the verdicts are %q", got)
	}
}

func TestOnlyAReportsOwnPagesAreReplaced(t *testing.T) {
	enterSite(t, "")
	write(t, "site/runs/old.html", read(t, erratumPage))
	write(t, "site/runs/mine.html", "mine")
	regspec(t, toy(""), 0, "report", "--out", "site")
	if _, err := os.Stat("site/runs/old.html"); err == nil || read(t, "site/runs/mine.html") != "mine" {
		t.Error("a stale page should go, and the user's stay")
	}
	for _, path := range []string{erratumPage, "site/index.html"} {
		write(t, path, "mine")
		if out := regspec(t, toy(""), 2, "report", "--out", "site"); read(t, path) != "mine" || !strings.Contains(out, filepath.FromSlash(path)) {
			t.Errorf("%s: %s", path, out)
		}
	}
}

func TestRunsThatTheModelDoesNotTakeAreDrawnAsStored(t *testing.T) {
	t.Chdir(t.TempDir())
	regspec(t, toy(""), 0, "check", "--out", "saved")
	older := strings.NewReplacer(`"c1 invokes"`, `"c1 begins"`, `"id": "toy/hasty"`, `"id": "toy/withdrawn"`)
	write(t, "results.json", older.Replace(read(t, "saved/results.json")))
	if out := regspec(t, toy(""), 0, "report", "--from", "results.json", "--out", "site"); !strings.Contains(out, "shown as stored: 4") {
		t.Error(out)
	}
	page := read(t, "site/errata/toy.withdrawn.html")
	if !strings.Contains(page, "story stored in the file") || !strings.Contains(page, "read returns 0") || !strings.Contains(read(t, "site/index.html"), "4 runs shown as stored") {
		t.Error("the site does not show the stored run, or does not say so")
	}
}
