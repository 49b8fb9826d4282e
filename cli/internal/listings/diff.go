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
	roots := r.roots(figure)
	// One switch may put other code in the place of all that cites the figure.
	if replacements := p.replacements(figure); len(replacements) > 0 && !slices.ContainsFunc(roots, func(d *declaration) bool { return len(d.cites) > 0 }) {
		roots = replacements
	}
	blocks, err := r.choose(figure, roots).blocks()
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
			texts = append(texts, indentation(row.Text)+strings.Join(strings.Fields(row.Text), " "))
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
		isNews := func(changed []edit) bool { return isFunction(block.of) || p.declaresMore(old, changed) }
		blame := func(changed []edit) []string { return blame(influences, block.of, old, fresh, changed) }
		listing.Blocks = append(listing.Blocks, hunks(block, compare(old, fresh), isNews, blame)...)
	}
	if len(listing.Blocks) == 0 {
		listing.note("No repair changes this figure's code.")
	}
	return nil
}

// declaresMore is false of a field or a type that this figure only starts or stops using, while another uses it as printed.
func (p *program) declaresMore(old []Row, changed []edit) bool {
	var known []string
	for _, row := range old {
		known = append(known, identifiers(row.Text)...)
	}
	isNew := func(name string) bool {
		return old == nil || (!slices.Contains(known, name) && !p.with(nil).mentions(name))
	}
	return slices.ContainsFunc(changed, func(e edit) bool { return e.Change == "+" && slices.ContainsFunc(identifiers(e.Text), isNew) })
}

// blame returns the errata without whose repairs some changed rows would differ, or which alone
// remove one of them. Where any one of several adds the rows, it returns those.
func blame(influences []influence, d *declaration, old, fresh []Row, changed []edit) []string {
	// A row that stands twice, such as a brace, may be aligned with either.
	isRepeated := func(e edit) bool {
		return len(slices.DeleteFunc(slices.Concat(old, fresh), func(row Row) bool { return row.Text != e.Text })) > 1
	}
	if telling := slices.DeleteFunc(slices.Clone(changed), isRepeated); len(telling) > 0 {
		changed = telling
	}
	removed := slices.DeleteFunc(slices.Clone(changed), func(e edit) bool { return e.Change != "-" })
	var necessary, sufficient []string
	for _, in := range influences {
		removes := makes(removed, compare(old, in.alone[d]), func(e edit) int { return e.old })
		if removes || makes(changed, compare(in.without[d], fresh), func(e edit) int { return e.fresh }) {
			necessary = append(necessary, in.erratum)
		}
		if makes(changed, compare(old, in.alone[d]), func(e edit) int { return e.old }) {
			sufficient = append(sufficient, in.erratum)
		}
	}
	switch {
	case len(necessary) > 0:
		return necessary
	case len(sufficient) > 0:
		return sufficient
	}
	return d.switches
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
			return c.Change == e.Change && place(c) == place(e) && c.Text != ""
		})
	})
}

// hunks cuts a declaration's diff wherever the changes are far apart, or are those of other errata.
func hunks(block Block, edits []edit, isNews func([]edit) bool, blame func([]edit) []string) (all []Block) {
	shown := 0
	show := func(to int) {
		for ; shown < min(to, len(edits)) && len(all) > 0; shown++ {
			all[len(all)-1].Rows = append(all[len(all)-1].Rows, edits[shown].Row)
		}
	}
	for from, to := 0, 0; from < len(edits); from = max(to, from+1) {
		to = endOfChange(edits, from)
		if !slices.ContainsFunc(edits[from:to], func(e edit) bool { return e.Text != "" }) || !isNews(edits[from:to]) {
			continue
		}
		errata := blame(edits[from:to])
		if len(all) == 0 || from-shown > 2*context || !slices.Equal(errata, all[len(all)-1].Errata) {
			show(min(shown+context, from))
			all, shown = append(all, Block{File: block.File, Name: block.Name, Errata: errata}), max(shown, from-context)
		}
		show(to)
	}
	show(shown + context)
	return all
}

// endOfChange returns where the changed rows that begin at a place end. Each added statement is a change of its own.
func endOfChange(edits []edit, from int) (to int) {
	for to = from; to < len(edits) && edits[to].Change != ""; to++ {
		if to == from || edits[from].Change != "+" || indentation(edits[from].Text) == "" {
			continue
		}
		before, text := strings.TrimSpace(edits[to-1].Text), edits[to].Text
		if indentation(text) == indentation(edits[from].Text) && !strings.HasPrefix(before, "//") && !strings.ContainsAny(strings.TrimSpace(text + "_")[:1], "})") {
			break
		}
	}
	return to
}

func indentation(text string) string { return text[:len(text)-len(strings.TrimLeft(text, "\t"))] }
