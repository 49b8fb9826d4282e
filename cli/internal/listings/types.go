package listings

import (
	"go/ast"
	"slices"
	"strings"

	"github.com/regspec/regspec/internal/xref"
)

// text is a declaration as the listing has it, or "" if none of it is needed. A group
// keeps the members, and a struct the fields, that the chosen code mentions.
func (s *selection) text(d *declaration) string {
	group, ok := d.node.(*ast.GenDecl)
	if !ok {
		return s.resolve(d).text
	}
	var text strings.Builder
	done, kept := group.Pos(), 0
	replace := func(doc *ast.CommentGroup, node ast.Node, comment *ast.CommentGroup, with string) {
		from, to := node.Pos(), node.End()
		if doc != nil {
			from = doc.Pos()
		}
		if comment != nil {
			to = comment.End()
		}
		text.WriteString(s.between(done, from) + with)
		done = to
	}
	isEnumeration := slices.Contains(s.resolve(d).names, "iota")
	for _, spec := range group.Specs {
		kept++
		switch spec := spec.(type) {
		case *ast.ValueSpec:
			if len(group.Specs) > 1 && !isEnumeration && (!slices.ContainsFunc(spec.Names, s.isMentioned) || s.isAlias(spec.Names[0], spec.Values...)) {
				replace(spec.Doc, spec, spec.Comment, hidden)
				kept--
			}
		case *ast.TypeSpec:
			if (len(group.Specs) > 1 && !s.isMentioned(spec.Name)) || s.isAlias(spec.Name, spec.Type) {
				replace(spec.Doc, spec, spec.Comment, hidden)
				kept--
				continue
			}
			keep := s.keeper(spec)
			for _, field := range fieldsOf(spec) {
				if shorter, changed := s.shorten(field, keep); changed {
					replace(field.Doc, field, field.Comment, shorter)
				}
			}
		}
	}
	if kept == 0 {
		return ""
	}
	return text.String() + s.between(done, group.End())
}

func (s *selection) isMentioned(name *ast.Ident) bool { return s.mentioned[name.Name] }

func (s *selection) isRead(name *ast.Ident) bool { return s.inFunctions[name.Name] }

// isAlias reports whether a name stands for its namesake in another package that is listed too.
func (s *selection) isAlias(name *ast.Ident, values ...ast.Expr) bool {
	if len(values) != 1 {
		return false
	}
	value := values[0]
	if generic, ok := value.(*ast.IndexExpr); ok {
		value = generic.X
	}
	target, ok := value.(*ast.SelectorExpr)
	return ok && target.Sel.Name == name.Name && s.lookUp(target.Sel) != nil
}

// keeper says which of a struct's fields are listed. The state and the settings serve several
// figures, and keep what this one needs. Data loses only what the reading has no use for.
func (s *selection) keeper(spec *ast.TypeSpec) func(*ast.Field) bool {
	needed := func(field *ast.Field) bool { return s.needs(field, 0) }
	switch name := spec.Name.Name; {
	case s.positional[name]:
		return func(*ast.Field) bool { return true }
	case (s.receivers[name] || s.isPartOfState(name) || name == "Config") && slices.ContainsFunc(fieldsOf(spec), needed):
		return needed
	}
	return func(field *ast.Field) bool {
		return len(field.Names) == 0 || needed(field) || !s.isRemoved(field.Names[0].Name)
	}
}

// isPartOfState reports whether the receiver of one of the figure's methods embeds a type.
func (s *selection) isPartOfState(name string) bool {
	for _, d := range s.declarations {
		if group, ok := d.node.(*ast.GenDecl); ok && s.receivers[d.name] && slices.ContainsFunc(fieldsOf(group.Specs[0]), func(field *ast.Field) bool {
			return len(field.Names) == 0 && xref.LastName(field.Type) == name
		}) {
			return true
		}
	}
	return false
}

// isRemoved reports whether only the functions of another reading have a name.
func (r *reading) isRemoved(name string) bool {
	return !r.mentions(name) && slices.ContainsFunc(r.declarations, func(d *declaration) bool { return isFunction(d) && !d.wiring && d.words[name] })
}

// mentions reports whether a function that the reading runs has a name.
func (r *reading) mentions(name string) bool {
	return slices.ContainsFunc(r.declarations, func(d *declaration) bool {
		return isFunction(d) && !d.wiring && d.words[name] && r.live[d] && !r.isOff(d) && slices.Contains(r.resolve(d).names, name)
	})
}

// shorten leaves out the field's comment, which would speak of names that are gone.
func (s *selection) shorten(field *ast.Field, keep func(*ast.Field) bool) (text string, changed bool) {
	var names []string
	for _, name := range field.Names {
		if !s.isSwitch(name.Name) && keep(&ast.Field{Names: []*ast.Ident{name}}) {
			names = append(names, name.Name)
		}
	}
	if len(names) == len(field.Names) && keep(field) {
		return "", false
	}
	if len(names) == 0 {
		return hidden, true
	}
	return strings.Join(names, ", ") + " " + s.between(field.Type.Pos(), field.Type.End()), true
}

func fieldsOf(spec ast.Spec) []*ast.Field {
	if spec, ok := spec.(*ast.TypeSpec); ok {
		if structure, ok := spec.Type.(*ast.StructType); ok {
			return structure.Fields.List
		}
	}
	return nil
}

// needs reports whether the chosen code mentions a field or, if it is embedded, something that it brings.
func (s *selection) needs(field *ast.Field, depth int) bool {
	const deepest = 8 // embedded pointers may form a ring
	if len(field.Names) > 0 || depth > deepest {
		return slices.ContainsFunc(field.Names, s.isRead)
	}
	for node := range ast.Preorder(field.Type) {
		name, ok := node.(*ast.Ident)
		if !ok || s.lookUp(name) == nil {
			continue
		}
		group, _ := s.lookUp(name).node.(*ast.GenDecl)
		return s.isRead(name) || group != nil && slices.ContainsFunc(group.Specs, func(spec ast.Spec) bool {
			return slices.ContainsFunc(fieldsOf(spec), func(inner *ast.Field) bool { return s.needs(inner, depth+1) })
		})
	}
	return depth == 0 // another package's type, whose parts are unknown
}

// typeNames returns the names in a declaration's text that may be those of other declarations.
func (s *selection) typeNames(d *declaration) []string {
	names := identifiers(s.text(d))
	// An alias that is left out still leads to what it stands for.
	for _, name := range d.names {
		if s.mentioned[name] {
			names = append(names, name)
		}
	}
	return names
}
