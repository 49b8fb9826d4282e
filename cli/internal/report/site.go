// Package report draws results and traces: as a static site, as one page, as a
// Mermaid diagram, and as the manual's page of errata.
package report

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"

	"github.com/regspec/regspec/cli/internal/listings"
	"github.com/regspec/regspec/internal/xref"
	"github.com/regspec/regspec/proofs"
)

var (
	//go:embed assets/*.html
	templateFiles embed.FS
	//go:embed assets/style.css
	style string
	//go:embed assets/run.js
	scriptFile string
	// A browser hashes a script with plain line ends, whatever the checkout has.
	script = strings.ReplaceAll(scriptFile, "\r\n", "\n")
)

// The front page, and the folders of the others.
const (
	frontPage                     = "index.html"
	claims, errata, figures, runs = "claims", "errata", "figures", "runs"
)

// Pages is a site: the content of each file, by its path.
type Pages map[string][]byte

// site builds pages.
type site struct {
	registry  *proofs.Registry
	results   *proofs.Results
	notices   Notices
	sources   sources
	lister    *listings.Lister
	templates *template.Template
	// planned has the pages that may be linked to, and up leads from the page in hand to the front page's folder.
	planned map[string]bool
	up      string
	pages   Pages
}

// link is plain text if it has no Href.
type link struct{ Text, Href string }

func newSite(registry *proofs.Registry) (*site, error) {
	index, err := xref.New(registry)
	if err != nil {
		return nil, err
	}
	s := &site{registry: registry, sources: sources{index, map[string][]excerpt{}}, planned: map[string]bool{}, pages: Pages{}}
	s.lister = listings.New(registry, index)
	s.templates, err = template.New("").Funcs(template.FuncMap{
		"claim":   func(id string) link { return s.link(claims, id) },
		"erratum": func(id string) link { return s.link(errata, id) },
		"figure":  func(id string) link { return s.link(figures, id) },
		"line":    s.lineLink,
		"add":     func(a, b int) int { return a + b },
		"colour":  func(i int) int { return i % colours },
		"short":   shortName, "bounds": Bounds,
		"slug": slug, "sentence": sentence, "plural": plural, "join": strings.Join, "meaning": meaning,
	}).ParseFS(templateFiles, "assets/*.html")
	return s, err
}

// Build returns the site of some results. It has every paper that they speak of.
func Build(registry *proofs.Registry, results *proofs.Results, notices Notices) (Pages, error) {
	s, err := newSite(registry)
	if err != nil {
		return nil, err
	}
	s.results, s.notices = results, notices
	papers := slices.DeleteFunc(slices.Clone(registry.Papers), func(paper proofs.Paper) bool {
		return !slices.ContainsFunc(results.Claims, func(c proofs.ClaimResult) bool { return paperOf(c.Claim) == paper.Key }) &&
			!slices.ContainsFunc(results.Errata, func(e proofs.ErratumResult) bool { return paperOf(e.ID) == paper.Key })
	})
	var builders []func() error
	for i := range papers {
		papers[i].Errata = withSaved(papers[i], results)
		paper := papers[i]
		trail := []link{{"Report", "../" + frontPage}, {paper.Key, "../" + frontPage + "#" + slug(paper.Key)}}
		plan := func(folder, id string, build func() error) {
			s.planned[pagePath(folder, id)], builders = true, append(builders, build)
		}
		for _, claim := range paper.Claims {
			plan(claims, claim.ID, func() error { return s.addClaim(claim, trail) })
		}
		for _, erratum := range paper.Errata {
			plan(errata, erratum.ID, func() error { return s.addErratum(erratum, trail) })
		}
		for _, figure := range paper.Figures {
			plan(figures, figure.ID(), func() error { return s.addFigure(paper, figure, trail) })
		}
	}
	if err := s.addFront(papers); err != nil {
		return nil, err
	}
	s.up = "../"
	for _, build := range builders {
		if err := build(); err != nil {
			return nil, err
		}
	}
	return s.pages, nil
}

func (s *site) add(path, name, title string, trail []link, content any) error {
	var page bytes.Buffer
	err := s.render(&page, name, title, trail, content)
	s.pages[path] = page.Bytes()
	return err
}

// render writes a page. Its policy lets it load nothing, and run only our script.
func (s *site) render(w io.Writer, name, title string, trail []link, content any) error {
	var body strings.Builder
	if err := s.templates.ExecuteTemplate(&body, name, content); err != nil {
		return err
	}
	page := struct {
		Title, ScriptHash string
		Trail             []link
		Style             template.CSS
		Script            template.JS
		Body              template.HTML
	}{Title: title, Trail: trail, Style: template.CSS(style), Body: template.HTML(body.String())}
	sum := sha256.Sum256([]byte(script))
	if page.ScriptHash = base64.StdEncoding.EncodeToString(sum[:]); strings.Contains(body.String(), `<section id="run"`) {
		page.Script = template.JS(script)
	}
	return s.templates.ExecuteTemplate(w, "page", page)
}

func pagePath(folder, id string) string { return folder + "/" + slug(id) + ".html" }

// slug makes an id fit for a file's name and an anchor, as in "coded.alg3".
func slug(id string) string {
	var name strings.Builder
	for _, r := range id {
		switch {
		case r == '/':
			name.WriteByte('.')
		case r < utf8.RuneSelf && (unicode.IsLetter(r) || unicode.IsDigit(r) || r == '-' || r == '.'):
			name.WriteRune(r)
		default:
			fmt.Fprintf(&name, "_%x_", r)
		}
	}
	return name.String()
}

func paperOf(id string) string {
	paper, _, _ := strings.Cut(id, "/")
	return paper
}

func shortName(id string) string { return id[strings.IndexByte(id, '/')+1:] }

func (s *site) link(folder, id string) link {
	if path := pagePath(folder, id); s.planned[path] {
		return link{shortName(id), s.up + path}
	}
	return link{Text: shortName(id)}
}

// lineLink links to a figure, a line or the first line of a range.
func (s *site) lineLink(address string) link {
	figure, _, partial := strings.Cut(address, ":")
	to := link{shortName(address), s.link(figures, figure).Href}
	if partial && to.Href != "" {
		if lines, err := s.registry.Lines(address); err == nil {
			to.Href += "#" + anchor(lines[0].Label())
		}
	}
	return to
}

func anchor(label string) string { return "L" + slug(label) }

// sentence gives a title a capital, unless it starts with a name from the code or a symbol.
func sentence(title string) string {
	word, _, _ := strings.Cut(title, " ")
	if word == "" || (len(word) == 1 && word != "a") || strings.Trim(word, "abcdefghijklmnopqrstuvwxyz-',") != "" {
		return title
	}
	return strings.ToUpper(title[:1]) + title[1:]
}

func plural(n int, noun string) string {
	return humanize.Comma(int64(n)) + " " + english.PluralWord(n, noun, map[string]string{"erratum": "errata"}[noun])
}
