package listings

import (
	"go/ast"
	"slices"
	"strings"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
)

// selection is the code of one figure in one reading.
type selection struct {
	*reading
	figure *model.Figure
	// chosen are in the order of the listing, and elsewhere are called but belong to other figures.
	chosen, elsewhere []*declaration
	// mentioned has the names in the chosen code, inFunctions those in its functions, and
	// positional the types that these build without keys.
	mentioned, inFunctions, positional map[string]bool
	// receivers are the types of the methods that the figure starts from.
	receivers map[string]bool
}

// label returns a cited line's label in the figure, which may reprint it from its base.
func label(figure *model.Figure, address string) (string, bool) {
	id, label, _ := strings.Cut(address, ":")
	if _, ok := figure.Line(label); !ok {
		return "", false
	}
	for f := figure; f != nil; f = f.Base() {
		if f.ID() == id {
			return label, true
		}
	}
	return "", false
}

func (d *declaration) directed(verb, id string) bool {
	return slices.ContainsFunc(d.directives, func(words []string) bool { return words[0] == verb && slices.Contains(words[1:], id) })
}

// replacements returns the code that is the repaired reading of a figure, if it has its own.
func (p *program) replacements(figure *model.Figure) []*declaration {
	return slices.DeleteFunc(slices.Clone(p.declarations), func(d *declaration) bool {
		return !d.directed("replaces", figure.ID()) || d.wiring
	})
}

// roots returns the code that cites a figure, in the order of its lines, and then that which is directed to it.
func (r *reading) roots(figure *model.Figure) (roots []*declaration) {
	citing := func(address string) []*declaration {
		return slices.DeleteFunc(slices.Clone(r.declarations), func(d *declaration) bool {
			return !slices.Contains(d.cites, address) || !r.live[d] || !slices.Contains(r.resolve(d).cites, address)
		})
	}
	for _, line := range figure.Lines() {
		found := citing(line.String())
		for f := figure.Base(); f != nil && len(found) == 0 && !line.Passive(); f = f.Base() {
			found = citing(f.ID() + ":" + line.Label())
		}
		roots = append(roots, found...)
	}
	for _, d := range r.declarations {
		if d.directed("figure", figure.ID()) && !d.wiring && r.live[d] && !r.isOff(d) {
			roots = append(roots, d)
		}
	}
	return roots
}

// isOff reports whether a directive ties a declaration to a repair that is off.
func (r *reading) isOff(d *declaration) bool {
	return len(d.directives) > 0 && slices.ContainsFunc(r.paper.Errata, func(e proofs.Erratum) bool {
		return d.directed("figure", e.ID) && !slices.Contains(r.repairs, e.ID)
	})
}

func isFunction(d *declaration) bool {
	_, ok := d.node.(*ast.FuncDecl)
	return ok
}

// choose adds to some roots the functions that they call, and then the types and values that all these use.
func (r *reading) choose(figure *model.Figure, roots []*declaration) *selection {
	s := &selection{reading: r, figure: figure, mentioned: map[string]bool{}, inFunctions: map[string]bool{}, positional: map[string]bool{}, receivers: map[string]bool{}}
	var functions, others []*declaration
	add := func(d *declaration) {
		if list := map[bool]*[]*declaration{true: &functions, false: &others}[isFunction(d)]; !slices.Contains(*list, d) {
			*list = append(*list, d)
		}
	}
	for _, d := range roots {
		add(d)
		s.receivers[receiver(d)] = true
		for _, name := range d.names {
			s.mentioned[name] = true
		}
	}
	follow := func(targets []*declaration) {
		for _, target := range targets {
			switch {
			case target.wiring || slices.Contains(roots, target) || slices.Contains(s.elsewhere, target):
			case s.isForeign(target):
				s.elsewhere = append(s.elsewhere, target)
			default:
				add(target)
			}
		}
	}
	// A name that one declaration mentions may bring back part of another, so go on until nothing is added.
	for size := -1; size < len(functions)+len(others)+len(s.mentioned); {
		size = len(functions) + len(others) + len(s.mentioned)
		for i := 0; i < len(functions); i++ {
			s.note(functions[i])
			follow(r.used(functions[i]))
		}
		for i := 0; i < len(others); i++ {
			names := s.typeNames(others[i])
			follow(others[i].among(names))
			for _, name := range names {
				s.mentioned[name] = true
			}
		}
	}
	slices.SortFunc(others, func(a, b *declaration) int { return int(a.node.Pos() - b.node.Pos()) })
	s.chosen = slices.Concat(functions, others)
	slices.SortStableFunc(s.chosen, func(a, b *declaration) int { return s.rank(a, roots) - s.rank(b, roots) })
	return s
}

// rank puts the state and the thresholds first, as a paper does, and data last.
func (s *selection) rank(d *declaration, roots []*declaration) int {
	return slices.Index([]bool{!isFunction(d) && s.receivers[d.name], d.words["NewThreshold"] && !isFunction(d), isFunction(d) || slices.Contains(roots, d), true}, true)
}

// isForeign reports whether a function belongs to other figures only.
func (s *selection) isForeign(d *declaration) bool {
	if !isFunction(d) {
		return false
	}
	if len(d.cites) > 0 {
		return !slices.ContainsFunc(d.cites, func(address string) bool { return strings.HasPrefix(address, s.figure.ID()+":") })
	}
	return !d.directed("figure", s.figure.ID()) && slices.ContainsFunc(d.directives, func(words []string) bool { return words[0] == "replaces" })
}

func receiver(d *declaration) string {
	if function, ok := d.node.(*ast.FuncDecl); ok && function.Recv != nil {
		for node := range ast.Preorder(function.Recv.List[0].Type) {
			if name, ok := node.(*ast.Ident); ok {
				return name.Name
			}
		}
	}
	return ""
}

func (s *selection) note(d *declaration) {
	names := s.resolve(d).names
	for _, name := range names {
		s.mentioned[name], s.inFunctions[name] = true, true
	}
	for node := range ast.Preorder(d.node) {
		if literal, ok := node.(*ast.CompositeLit); ok && literal.Type != nil && len(literal.Elts) > 0 {
			if _, keyed := literal.Elts[0].(*ast.KeyValueExpr); !keyed {
				for _, name := range identifiers(s.between(literal.Type.Pos(), literal.Type.End())) {
					s.positional[name] = slices.Contains(names, name) || s.positional[name]
				}
			}
		}
	}
}
