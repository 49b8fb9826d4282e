package report

import (
	"math"
	"slices"

	"github.com/dustin/go-humanize"

	"github.com/regspec/regspec/internal/xref"
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
)

// count is how often a line ran. Heat is its logarithm, as a percentage of the figure's largest.
type count struct {
	Text string
	Heat int
}

type figureLine struct {
	Label, Anchor string
	// Cited is set if the anchor is in the source, and not in the table of lines.
	Cited, Passive bool
	Ran            count
	Locations      []xref.Location
	Claims, Errata []string
}

type sourceFile struct {
	Name     string
	Excerpts []excerpt
}

func (s *site) addFigure(paper proofs.Paper, figure *model.Figure, trail []link) error {
	views, err := s.views(figure.ID())
	if err != nil {
		return err
	}
	lines := figure.Lines()
	content := struct {
		*model.Figure
		Paper proofs.Paper
		Table []*figureLine
		Files []sourceFile
		Views []view
	}{Figure: figure, Paper: paper, Views: views}
	most := 1
	for _, line := range lines {
		most = max(most, s.results.Coverage[line.String()])
	}
	byAddress := map[string]*figureLine{}
	for _, line := range lines {
		ran := max(0, s.results.Coverage[line.String()])
		l := &figureLine{
			Label: line.Label(), Anchor: anchor(line.Label()), Passive: line.Passive(), Locations: s.sources.Locations(line),
			Ran: count{humanize.Comma(int64(ran)), int(math.Ceil(100 * math.Log1p(float64(ran)) / math.Log1p(float64(most))))},
		}
		l.Claims, l.Errata = s.sources.Touching(line)
		content.Table, byAddress[line.String()] = append(content.Table, l), l
	}
	cites, files := s.sources.margins(lines)
	for _, name := range files {
		file := sourceFile{Name: name}
		for _, e := range s.sources.declarations(name) {
			// Helpers and types stay, and the code of other figures goes.
			if s.sources.annotate(e, cites); e.citesAny(func(cite) bool { return true }) || !s.isCiting(e) {
				file.Excerpts = append(file.Excerpts, e)
			}
			for i := range e.Rows {
				e.Rows[i].describe(byAddress)
			}
		}
		content.Files = append(content.Files, file)
	}
	return s.add(pagePath(figures, figure.ID()), "figure", figure.ID(), trail, content)
}

func (s *site) isCiting(e excerpt) bool {
	for _, locations := range s.sources.Citations {
		if slices.ContainsFunc(locations, e.has) {
			return true
		}
	}
	return false
}

// describe gives a row the anchors of the lines that it is the first to cite, their
// errata, and the count of the one that ran least.
func (r *row) describe(lines map[string]*figureLine) {
	for i, c := range r.Cites {
		line := lines[c.Address]
		if !line.Cited {
			line.Cited, r.Cites[i].Anchor = true, line.Anchor
		}
		if r.Ran == nil || line.Ran.Heat < r.Ran.Heat {
			r.Ran = &line.Ran
		}
		r.Errata = append(r.Errata, line.Errata...)
	}
	slices.Sort(r.Errata)
	r.Errata = slices.Compact(r.Errata)
}
