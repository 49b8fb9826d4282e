package listings

import (
	"errors"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/regspec/regspec/internal/xref"
	"github.com/regspec/regspec/proofs"
)

// declaration is a function, or a group of types, constants or variables.
type declaration struct {
	node ast.Decl
	file string
	// name is the first of the names that it declares.
	name  string
	names []string
	// cites has the addresses of the lines that it cites, and switches the errata that it tests.
	cites, switches []string
	directives      [][]string
	wiring          bool
	// uses are the other declarations that it names, and isUsed is set if any names it.
	uses   []use
	isUsed bool
	words  map[string]bool
	// varies is set if it tests a switch, or uses what does.
	varies bool
}

type use struct {
	name   string
	target *declaration
}

// program is the source of one paper.
type program struct {
	paper        proofs.Paper
	positions    *token.FileSet
	texts        map[string]string
	info         *types.Info
	declarations []*declaration
	declared     map[types.Object]*declaration
	figures      map[string]string
	switches     map[string]toggle
	readings     map[string]*reading
	formatted    map[string][]Row
}

// toggle is an erratum's switch. An inverted one is set while the repair is off.
type toggle struct {
	erratum  string
	inverted bool
}

func load(index *xref.Index, paper proofs.Paper) (*program, error) {
	p := &program{
		paper: paper, positions: token.NewFileSet(), texts: map[string]string{}, switches: map[string]toggle{},
		info:     &types.Info{Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{}},
		declared: map[types.Object]*declaration{}, readings: map[string]*reading{}, formatted: map[string][]Row{},
	}
	for _, e := range paper.Errata {
		if e.Switch != "" && !e.Unrepaired {
			p.switches[e.Switch] = toggle{erratum: e.ID}
		}
	}
	folders := map[string][]*ast.File{}
	var all []*ast.File
	for _, name := range index.FilesOf(paper.Key) {
		text := strings.ReplaceAll(strings.Join(index.Files[name], "\n"), "\r", "") + "\n"
		file, err := parser.ParseFile(p.positions, name, text, parser.ParseComments|parser.SkipObjectResolution)
		if err != nil {
			return nil, err
		}
		p.texts[name] = p.hideComments(file, text)
		folders[path.Dir(name)], all = append(folders[path.Dir(name)], file), append(all, file)
		p.findInversions(file)
	}
	p.figures = xref.FigureVariables(all)
	checker := &checker{p, folders, map[string]*types.Package{}}
	for _, folder := range slices.Sorted(maps.Keys(folders)) {
		if slices.ContainsFunc(folders[folder], p.specifies) {
			checker.check(folder)
		}
	}
	p.link()
	for growing := true; growing; {
		growing = false
		for _, d := range p.declarations {
			if !d.varies && (len(d.switches) > 0 || slices.ContainsFunc(d.uses, func(u use) bool { return u.target.varies && isFunction(u.target) })) {
				d.varies, growing = true, true
			}
		}
	}
	return p, nil
}

// hidden fills the place of a comment that a listing leaves out, so that offsets stay.
const hidden = "\x00"

func (p *program) hideComments(file *ast.File, text string) string {
	hide := func(node ast.Node) {
		from, to := p.offset(node.Pos()), p.offset(node.End())
		text = text[:from] + strings.Repeat(hidden, to-from) + text[to:]
	}
	for _, group := range file.Comments {
		if slices.ContainsFunc(word.FindAllString(group.Text(), -1), p.isSwitch) {
			hide(group)
		}
		for i, comment := range group.List {
			if strings.HasPrefix(comment.Text, xref.DirectivePrefix) || strings.HasPrefix(comment.Text, "//nolint") {
				if hide(comment); i > 0 && group.List[i-1].Text == "//" {
					hide(group.List[i-1])
				}
			}
		}
	}
	return text
}

var word = regexp.MustCompile(`[\pL_][\pL\pN_]*`)

func (p *program) isSwitch(name string) bool { return p.switches[name].erratum != "" }

func (p *program) offset(at token.Pos) int { return p.positions.PositionFor(at, false).Offset }

func (p *program) between(from, to token.Pos) string {
	return p.texts[p.positions.File(from).Name()][p.offset(from):p.offset(to)]
}

// findInversions looks for switches that are set from !setup.Repaired(…).
func (p *program) findInversions(file *ast.File) {
	note := func(target, value ast.Expr) {
		name := xref.LastName(target)
		for node := range ast.Preorder(value) {
			if not, ok := node.(*ast.UnaryExpr); ok && not.Op == token.NOT && p.isSwitch(name) {
				if call, ok := not.X.(*ast.CallExpr); ok && strings.EqualFold(xref.LastName(call.Fun), "Repaired") {
					p.switches[name] = toggle{p.switches[name].erratum, true}
				}
			}
		}
	}
	for node := range ast.Preorder(file) {
		switch node := node.(type) {
		case *ast.KeyValueExpr:
			note(node.Key, node.Value)
		case *ast.AssignStmt:
			for i := range min(len(node.Lhs), len(node.Rhs)) {
				note(node.Lhs[i], node.Rhs[i])
			}
		}
	}
}

// specifies reports whether a file cites lines or has a directive for a figure.
func (p *program) specifies(file *ast.File) bool {
	return len(p.citations(file)) > 0 || slices.ContainsFunc(file.Decls, func(d ast.Decl) bool {
		return slices.ContainsFunc(xref.Directives(file, d), func(words []string) bool { return words[0] != "wiring" })
	})
}

func (p *program) citations(root ast.Node) (addresses []string) {
	for node := range ast.Preorder(root) {
		addresses = append(addresses, xref.Cited(node, p.figures)...)
	}
	return addresses
}

// checker resolves the names in a paper's own packages. An installed program has
// no other source, so what depends on other packages stays unresolved.
type checker struct {
	*program
	folders  map[string][]*ast.File
	packages map[string]*types.Package
}

func (c *checker) Import(name string) (*types.Package, error) {
	for folder := range c.folders {
		if strings.HasSuffix(name, "/"+folder) {
			if found := c.check(folder); found != nil {
				return found, nil
			}
		}
	}
	return nil, errors.New("not embedded")
}

func (c *checker) check(folder string) *types.Package {
	if known, begun := c.packages[folder]; begun {
		return known
	}
	c.packages[folder] = nil
	config := types.Config{Importer: c, Error: func(error) {}}
	c.packages[folder], _ = config.Check(folder, c.positions, c.folders[folder], c.info)
	for _, file := range c.folders[folder] {
		for _, node := range file.Decls {
			c.declare(file, node)
		}
	}
	return c.packages[folder]
}

func (p *program) declare(file *ast.File, node ast.Decl) {
	var names []*ast.Ident
	switch node := node.(type) {
	case *ast.FuncDecl:
		names = append(names, node.Name)
	case *ast.GenDecl:
		for _, spec := range node.Specs {
			switch spec := spec.(type) {
			case *ast.TypeSpec:
				names = append(names, spec.Name)
			case *ast.ValueSpec:
				names = append(names, spec.Names...)
			}
		}
	}
	if len(names) == 0 {
		return
	}
	d := &declaration{
		node: node, file: p.positions.File(node.Pos()).Name(), name: names[0].Name, cites: p.citations(node),
		directives: xref.Directives(file, node), words: map[string]bool{},
	}
	// What cites a line is listed, whatever else it does.
	d.wiring = xref.IsWiring(file, node) && len(d.cites) == 0
	for _, name := range names {
		d.names = append(d.names, name.Name)
		if object := p.info.Defs[name]; object != nil {
			p.declared[object] = d
		}
	}
	p.declarations = append(p.declarations, d)
}

func (p *program) link() {
	for _, d := range p.declarations {
		for node := range ast.Preorder(d.node) {
			var name string
			var target *declaration
			switch node := node.(type) {
			case *ast.Ident:
				name, target, d.words[node.Name] = node.Name, p.lookUp(node), true
			case *ast.CallExpr:
				name, target = xref.LastName(node.Fun), p.callee(node)
			case *ast.SelectorExpr:
				if id := p.switches[node.Sel.Name].erratum; id != "" && !slices.Contains(d.switches, id) {
					d.switches = append(d.switches, id)
				}
			}
			if u := (use{name, target}); target != nil && target != d && !slices.Contains(d.uses, u) {
				d.uses, target.isUsed = append(d.uses, u), true
			}
		}
	}
}

func (p *program) lookUp(name *ast.Ident) *declaration {
	if function, ok := p.info.Uses[name].(*types.Func); ok {
		return p.declared[function.Origin()]
	}
	return p.declared[p.info.Uses[name]]
}

// callee takes a method of a value of unknown type for the paper's only method of that name.
func (p *program) callee(call *ast.CallExpr) *declaration {
	selector, ok := call.Fun.(*ast.SelectorExpr)
	if !ok {
		name, _ := call.Fun.(*ast.Ident)
		return p.lookUp(name)
	}
	if p.info.Uses[selector.Sel] != nil {
		return p.lookUp(selector.Sel)
	}
	namesakes := slices.DeleteFunc(slices.Clone(p.declarations), func(d *declaration) bool {
		function, ok := d.node.(*ast.FuncDecl)
		return !ok || function.Recv == nil || d.name != selector.Sel.Name
	})
	// An exported name may as well be that of another package's method.
	if len(namesakes) != 1 || selector.Sel.IsExported() {
		return nil
	}
	return namesakes[0]
}
