package listings

import (
	"slices"
	"strings"

	"github.com/aymanbagabas/go-udiff/lcs"

	"github.com/regspec/regspec/model"
)

// context is how many unchanged rows a hunk shows on each side.
const context = 2

// version is the rows of each declaration in a figure's listing.
type version map[*declaration][]Row

func (p *program) version(figure *model.Figure, repairs []string) (version, []Block, error) {
	r := p.with(repairs)
	blocks, err := r.choose(figure, r.roots(figure)).blocks()
	v := version{}
	for _, block := range blocks {
		v[block.of] = block.Rows
	}
	return v, blocks, err
}

// edit is a row of a diff, and the number of rows of each side that come before it.
type edit struct {
	Row
	old, fresh int
}

// compare ignores spacing within a row, since gofmt aligns a row with its neighbours.
func compare(old, fresh []Row) (edits []edit) {
	words := func(rows []Row) (texts []string) {
		for _, row := range rows {
			indentation := row.Text[:len(row.Text)-len(strings.TrimLeft(row.Text, "\t"))]
			texts = append(texts, indentation+strings.Join(strings.Fields(row.Text), " "))
		}
		return texts
	}
	i, j := 0, 0
	end := lcs.Diff{Start: len(old), End: len(old), ReplStart: len(fresh), ReplEnd: len(fresh)}
	a, b := words(old), words(fresh)
	diffs := append(lcs.DiffLines(a, b), end)
	for k, d := range diffs {
		// Rows that are only added or only removed slide down, so as not to begin with the end of a block.
		for k+1 < len(diffs) && d.End < diffs[k+1].Start &&
			((d.Start == d.End && b[d.ReplStart] == b[d.ReplEnd]) || (d.ReplStart == d.ReplEnd && a[d.Start] == a[d.End])) {
			d = lcs.Diff{Start: d.Start + 1, End: d.End + 1, ReplStart: d.ReplStart + 1, ReplEnd: d.ReplEnd + 1}
		}
		for ; i < d.Start; i, j = i+1, j+1 {
			edits = append(edits, edit{fresh[j], i, j})
		}
		for ; i < d.End; i++ {
			edits = append(edits, edit{Row{old[i].Lines, "-", old[i].Text}, i, j})
		}
		for ; j < d.ReplEnd; j++ {
			edits = append(edits, edit{Row{fresh[j].Lines, "+", fresh[j].Text}, i, j})
		}
	}
	return edits
}

// keepLabels gives a citation back to its printed row where a repair has put rows before that one.
func keepLabels(printed, repaired []Row) []Row {
	rows, added := slices.Clone(repaired), -1
	for _, e := range compare(printed, repaired) {
		switch {
		case e.Change == "+" && len(e.Lines) > 0:
			added = e.fresh
		case e.Change == "":
			if added >= 0 && len(e.Lines) == 0 && slices.Equal(printed[e.old].Lines, rows[added].Lines) {
				rows[e.fresh].Lines, rows[added].Lines = rows[added].Lines, nil
			}
			added = -1
		}
	}
	return rows
}

// influence is a listing with only one repair on, and with only that one off.
type influence struct {
	erratum        string
	alone, without version
}

func (p *program) diff(figure *model.Figure, listing *Listing) error {
	printed, before, err := p.version(figure, nil)
	if err != nil {
		return err
	}
	repaired, order, err := p.version(figure, p.repairs())
	if err != nil {
		return err
	}
	influences, err := p.influences(figure)
	if err != nil {
		return err
	}
	for _, block := range before {
		if repaired[block.of] == nil {
			order = append(order, block)
		}
	}
	for _, block := range order {
		old, fresh := printed[block.of], repaired[block.of]
		if slices.EqualFunc(old, fresh, func(a, b Row) bool { return a.Text == b.Text }) {
			continue
		}
		blame := func(changed []edit) (errata []string) {
			for _, in := range influences {
				if makes(changed, compare(old, in.alone[block.of]), func(e edit) int { return e.old }) ||
					makes(changed, compare(in.without[block.of], fresh), func(e edit) int { return e.fresh }) {
					errata = append(errata, in.erratum)
				}
			}
			if len(errata) == 0 {
				return block.of.switches
			}
			return errata
		}
		// A field or a type that this figure stops using may still serve another.
		if edits := compare(old, fresh); isFunction(block.of) || slices.ContainsFunc(edits, func(e edit) bool { return e.Change == "+" }) {
			listing.Blocks = append(listing.Blocks, hunks(block, edits, blame)...)
		}
	}
	if len(listing.Blocks) == 0 {
		listing.note("No repair changes this figure's code.")
	}
	return nil
}

func (p *program) influences(figure *model.Figure) (all []influence, err error) {
	for _, e := range p.paper.Errata {
		if e.Switch == "" && !slices.ContainsFunc(p.declarations, func(d *declaration) bool { return d.directed("figure", e.ID) }) {
			continue
		}
		in := influence{erratum: e.ID}
		if in.alone, _, err = p.version(figure, []string{e.ID}); err != nil {
			return nil, err
		}
		others := slices.DeleteFunc(p.repairs(), func(id string) bool { return id == e.ID })
		if in.without, _, err = p.version(figure, others); err != nil {
			return nil, err
		}
		all = append(all, in)
	}
	return all, nil
}

// makes reports whether one repair's own edits fall among some changed rows, by their place on a side that both share.
func makes(changed, own []edit, place func(edit) int) bool {
	return slices.ContainsFunc(own, func(e edit) bool {
		return e.Change != "" && slices.ContainsFunc(changed, func(c edit) bool {
			return c.Change == e.Change && (place(c) == place(e) || (len(c.Text) > len("\t\t\t}") && strings.TrimSpace(c.Text) == strings.TrimSpace(e.Text)))
		})
	})
}

// hunks cuts a declaration's diff wherever the changes are far apart, or are those of other errata.
func hunks(block Block, edits []edit, blame func([]edit) []string) (all []Block) {
	shown := 0
	show := func(to int) {
		for ; shown < min(to, len(edits)) && len(all) > 0; shown++ {
			all[len(all)-1].Rows = append(all[len(all)-1].Rows, edits[shown].Row)
		}
	}
	for from := 0; from < len(edits); from++ {
		to := from
		for to < len(edits) && edits[to].Change != "" {
			to++
		}
		if !slices.ContainsFunc(edits[from:to], func(e edit) bool { return e.Text != "" }) {
			continue
		}
		errata := blame(edits[from:to])
		if len(all) == 0 || from-shown > 2*context || !slices.Equal(errata, all[len(all)-1].Errata) {
			show(min(shown+context, from))
			all, shown = append(all, Block{File: block.File, Name: block.Name, Errata: errata}), max(shown, from-context)
		}
		show(to)
		from = to
	}
	show(shown + context)
	return all
}
