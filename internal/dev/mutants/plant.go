package main

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"slices"
	"strings"
)

// A kind is what a defect does to a piece of the source.
type kind string

const (
	leftOut  kind = "without"  // a statement
	inverted kind = "inverted" // a condition
	dropped  kind = "dropped"  // an operand of &&, or of a guard's And
)

// A defect is one change to the source. Its place in the list of all is its number.
type defect struct {
	File     string
	Line     int
	Function string // with its package; for a function literal, the variable that holds it
	Kind     kind
	Text     string
}

// key names a defect in a way that outlasts changes elsewhere in its file.
func (d defect) key() string { return fmt.Sprintf("%s: %s %s", d.Function, d.Kind, d.Text) }

// A planter rewrites one file. It only inserts text, so every line keeps its number.
type planter struct {
	files    *token.FileSet
	source   []byte
	function string
	row      *ast.CallExpr // the last that began, in a table
	defects  []defect
	inserts  map[int]string // by offset
}

// plant returns the source with all its defects in it, each behind a call of
// planted.On, and appends them to those of the files before.
func plant(name string, source []byte, defects []defect) (string, []defect, error) {
	p := &planter{files: token.NewFileSet(), source: source, defects: defects, inserts: map[int]string{}}
	file, err := parser.ParseFile(p.files, name, source, parser.SkipObjectResolution)
	if err != nil {
		return "", nil, err
	}
	ast.Inspect(file, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.ValueSpec:
			p.function = file.Name.Name + "." + n.Names[0].Name
		case *ast.FuncDecl:
			if p.function = file.Name.Name + "." + n.Name.Name; !isTell(n.Name.Name) && n.Body != nil {
				p.enter(n.Body, n.Recv)
				p.walk(n.Body, n.Type)
			}
			return false
		case *ast.FuncLit:
			p.walk(n.Body, n.Type)
			return false
		case *ast.CallExpr:
			p.dropGuards(n)
		}
		return true
	})
	if len(p.inserts) > 0 {
		p.inserts[p.offset(file.Name.End())] = `; import "example.com/mcptt/internal/dev/mutants/planted"`
	}
	var out strings.Builder
	for i := range len(source) + 1 {
		out.WriteString(p.inserts[i])
		out.Write(source[i:min(i+1, len(source))])
	}
	return out.String(), p.defects, nil
}

// walk plants the defects of one function's body.
func (p *planter) walk(body *ast.BlockStmt, signature *ast.FuncType) {
	p.enter(body, signature.Params)
	ast.Inspect(body, func(n ast.Node) bool {
		if s, ok := n.(ast.Stmt); ok && onlyTells(s) {
			return false
		}
		switch n := n.(type) {
		case *ast.FuncLit:
			p.walk(n.Body, n.Type)
			return false
		case *ast.ExprStmt, *ast.IncDecStmt:
			p.leaveOut(n)
		case *ast.AssignStmt:
			if n.Tok != token.DEFINE {
				p.leaveOut(n)
			}
		case *ast.IfStmt:
			p.invert(n.Cond)
		case *ast.SwitchStmt:
			for _, clause := range n.Body.List {
				if conditions := clause.(*ast.CaseClause).List; n.Tag == nil && conditions != nil {
					p.invert(conditions[0])
				}
			}
		case *ast.ReturnStmt:
			if len(n.Results) == 1 && p.text(signature.Results.List[0].Type) == "bool" {
				p.invert(n.Results[0])
			}
		case *ast.CallExpr:
			p.dropGuards(n)
		case *ast.BinaryExpr:
			for _, half := range []ast.Expr{n.X, n.Y} {
				if isAnd(n) && !isAnd(half) {
					p.add(dropped, half, "(planted.On(%d) || ", ")")
				}
			}
		}
		return true
	})
}

// userOf gives, by the type of a machine, the way from it to its user's ID.
var userOf = map[string]string{"*Participant": ".config.UserID", "*Call": ".config.Profile.UserID", "*Alert": ".config.Profile.UserID"}

// enter makes a function that is given a machine say whose that is.
func (p *planter) enter(body *ast.BlockStmt, given *ast.FieldList) {
	if given.NumFields() == 0 {
		return
	}
	if first := given.List[0]; first.Names != nil && userOf[p.text(first.Type)] != "" {
		p.inserts[p.offset(body.Lbrace)+1] += " planted.Enter(" + first.Names[0].Name + userOf[p.text(first.Type)] + ");"
	}
}

// dropGuards plants a defect for each operand of g.And(h). A table uses one guard
// in many rows, so the defect's text has the state, event and guard of its row.
func (p *planter) dropGuards(call *ast.CallExpr) {
	if p.text(call.Fun) == "on" {
		p.row = call
	}
	for _, half := range andOperands(call) {
		if andOperands(half) != nil {
			continue
		}
		p.add(dropped, half, "planted.Operand(%d, ", ")")
		if p.row != nil && call.End() < p.row.End() {
			a := p.row.Args
			p.defects[len(p.defects)-1].Text += fmt.Sprintf(" in (%s, %s, %s)", p.text(a[0]), p.text(a[1]), p.text(a[2]))
		}
	}
}

// andOperands returns g and h of g.And(h), and nil for any other expression.
func andOperands(e ast.Expr) []ast.Expr {
	if call, ok := e.(*ast.CallExpr); ok {
		if method, ok := call.Fun.(*ast.SelectorExpr); ok && method.Sel.Name == "And" {
			return []ast.Expr{method.X, call.Args[0]}
		}
	}
	return nil
}

func (p *planter) leaveOut(n ast.Node) { p.add(leftOut, n, "func() { if !planted.On(%d) { ", " } }()") }

func (p *planter) invert(n ast.Node) { p.add(inverted, n, "(planted.On(%d) != (", "))") }

// add wraps a node. Outer nodes come first, so their text stays outside.
func (p *planter) add(k kind, n ast.Node, before, after string) {
	start, end := p.files.Position(n.Pos()), p.offset(n.End())
	p.inserts[start.Offset] += fmt.Sprintf(before, len(p.defects))
	p.inserts[end] = after + p.inserts[end]
	p.defects = append(p.defects, defect{start.Filename, start.Line, p.function, k, p.text(n)})
}

func (p *planter) offset(pos token.Pos) int { return p.files.Position(pos).Offset }

func (p *planter) text(n ast.Node) string {
	return strings.Join(strings.Fields(string(p.source[p.offset(n.Pos()):p.offset(n.End())])), " ")
}

func isAnd(e ast.Expr) bool {
	b, ok := e.(*ast.BinaryExpr)
	return ok && b.Op == token.LAND
}

func isTell(name string) bool { return strings.EqualFold(name, "tell") }

// onlyTells reports whether a statement is a notice to the user, whose form no text prescribes.
func onlyTells(s ast.Stmt) bool {
	switch s := s.(type) {
	case *ast.IfStmt:
		return s.Init == nil && s.Else == nil && !slices.ContainsFunc(s.Body.List, func(s ast.Stmt) bool { return !onlyTells(s) })
	case *ast.ExprStmt:
		if call, ok := s.X.(*ast.CallExpr); ok {
			method, ok := call.Fun.(*ast.SelectorExpr)
			return ok && isTell(method.Sel.Name)
		}
	}
	return false
}
