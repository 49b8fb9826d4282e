package listings

import (
	"fmt"
	"go/ast"
	"go/format"
	"go/scanner"
	"go/token"
	"go/types"
	"regexp"
	"slices"
	"strings"

	"github.com/regspec/regspec/internal/xref"
)

// reading is a program with some repairs on.
type reading struct {
	*program
	repairs  []string
	resolved map[*declaration]*resolved
	// live has the declarations that are still reached.
	live map[*declaration]bool
}

// resolved is a declaration without its switches.
type resolved struct {
	text  string
	names []string
	// cites has the citations that are left, and heading those of a function's first line.
	cites, heading []string
	// folded is what a function returns, if the switches decide that.
	folded expression
}

func (p *program) with(repairs []string) *reading {
	key := strings.Join(repairs, " ")
	if p.readings[key] != nil {
		return p.readings[key]
	}
	r := &reading{p, repairs, map[*declaration]*resolved{}, map[*declaration]bool{}}
	p.readings[key] = r
	var reach func(d *declaration)
	reach = func(d *declaration) {
		if !r.live[d] {
			r.live[d] = true
			for _, target := range r.used(d) {
				reach(target)
			}
		}
	}
	for _, d := range p.declarations {
		if !d.isUsed || ast.IsExported(d.name) {
			reach(d)
		}
	}
	return r
}

// used returns what a declaration still names.
func (r *reading) used(d *declaration) []*declaration { return d.among(r.resolve(d).names) }

func (d *declaration) among(names []string) (targets []*declaration) {
	for _, u := range d.uses {
		if slices.Contains(names, u.name) {
			targets = append(targets, u.target)
		}
	}
	return targets
}

func (r *reading) resolve(d *declaration) *resolved {
	if known := r.resolved[d]; known != nil {
		return known
	}
	if !d.varies && len(r.repairs) > 0 {
		return r.with(nil).resolve(d)
	}
	result := &resolved{}
	r.resolved[d] = result // so that a function that calls itself does not fold
	resolver := &resolver{reading: r, root: d.node, constants: map[types.Object]bool{}}
	if function, ok := d.node.(*ast.FuncDecl); ok && function.Body != nil {
		body := resolver.body(function.Body)
		if last := len(body) - 1; last > 0 && body[last].text == "return" && len(body[last].cited) == 0 && body[last-1].text != "" && function.Type.Results == nil {
			body = body[:last]
		}
		if len(body) == 1 && len(body[0].cited) == 0 {
			result.folded = body[0].returned
		}
		result.heading, body = forHeading(body, r.with(nil).resolve(d).heading)
		result.text = r.between(function.Pos(), function.Body.Pos()) + resolver.enclose(function.Body, result.heading, body)
	} else {
		result.text = resolver.splice(d.node)
	}
	result.names = identifiers(result.text)
	for _, match := range marked.FindAllStringSubmatch(result.text, -1) {
		result.cites = append(result.cites, strings.Fields(match[1])...)
	}
	return result
}

var (
	marked = regexp.MustCompile(` *` + marker + `(.*)`)
	// A hidden comment takes its line with it, if it has one to itself.
	hiddenComment = regexp.MustCompile(`(?m)^[ \t]*` + hidden + `+\n|` + hidden + `+`)
	constTag      = regexp.MustCompile("[ \t]*`model:\"[^\"]*\"`")
)

// identifiers lists the names and keywords in some Go, and none from its comments.
func identifiers(text string) (names []string) {
	var s scanner.Scanner
	s.Init(token.NewFileSet().AddFile("", -1, len(text)), []byte(text), nil, 0)
	for _, kind, name := s.Scan(); kind != token.EOF; _, kind, name = s.Scan() {
		if kind == token.IDENT || kind.IsKeyword() {
			names = append(names, name)
		}
	}
	return names
}

// rows formats a declaration's text under its comment. The margins hold addresses.
func (p *program) rows(d *declaration, text string) ([]Row, error) {
	if doc := xref.Doc(d.node); doc != nil {
		text = p.between(doc.Pos(), d.node.Pos()) + text
	}
	if rows, ok := p.formatted[text]; ok {
		return rows, nil
	}
	formatted, err := format.Source([]byte(constTag.ReplaceAllString(hiddenComment.ReplaceAllString(text, ""), "")))
	if err != nil {
		return nil, fmt.Errorf("%s: %s cannot be listed: %w", d.file, d.name, err)
	}
	var rows []Row
	for line := range strings.Lines(string(formatted)) {
		parts := strings.Split(strings.TrimSuffix(line, "\n"), marker)
		rows = append(rows, Row{Text: strings.TrimRight(parts[0], " \t"), Lines: strings.Fields(strings.Join(parts[1:], " "))})
	}
	p.formatted[text] = rows
	return rows, nil
}
