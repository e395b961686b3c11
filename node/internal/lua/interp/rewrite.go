package interp

import (
	"fmt"
	"slices"

	"github.com/yuin/gopher-lua/ast"
)

// rewriter turns a syntax tree into one that gopher-lua runs as Lua 5.1 would
// run the original. It visits the nodes in the order of the source.
type rewriter struct {
	marker         string
	localFunctions []bool // see survey; those not yet visited
	sites          []site // a node refers to one by a negative line

	scope     map[string][]int // for each name, the functions that have it as a local now
	declared  []string
	functions int // how many enclose the node
	nesting   int
}

func (r *rewriter) siteOf(line int) site {
	if line < 0 {
		return r.sites[^line]
	}
	return site{line: line}
}

// mark notes the names of a node's operands.
func (r *rewriter) mark(node ast.PositionHolder, operands ...variable) {
	r.sites = append(r.sites, site{r.siteOf(node.Line()).line, operands})
	node.SetLine(-len(r.sites))
}

// like gives a new node the place of another.
func like[Node ast.PositionHolder](other ast.PositionHolder, node Node) Node {
	node.SetLine(other.Line())
	node.SetLastLine(other.LastLine())
	return node
}

func (r *rewriter) descend(node ast.PositionHolder) {
	if r.nesting++; r.nesting > maxNesting {
		panic(syntaxError{r.siteOf(node.Line()).line, "chunk has too many syntax levels"})
	}
}

func (r *rewriter) declare(names ...string) {
	for _, name := range names {
		r.scope[name] = append(r.scope[name], r.functions)
	}
	r.declared = append(r.declared, names...)
}

// forget ends the scope of all but the first n locals.
func (r *rewriter) forget(n int) {
	for _, name := range r.declared[n:] {
		r.scope[name] = r.scope[name][:len(r.scope[name])-1]
	}
	r.declared = r.declared[:n]
}

// block rewrites statements, in a scope that begins with the given locals.
func (r *rewriter) block(statements []ast.Stmt, locals ...string) []ast.Stmt {
	defer r.forget(len(r.declared))
	r.declare(locals...)
	return r.statements(statements)
}

func (r *rewriter) statements(statements []ast.Stmt) []ast.Stmt {
	for i, statement := range statements {
		r.descend(statement)
		statements[i] = r.statement(statement)
		r.nesting--
	}
	return statements
}

func (r *rewriter) statement(statement ast.Stmt) ast.Stmt {
	switch s := statement.(type) {
	case *ast.AssignStmt:
		return r.assignment(s)
	case *ast.LocalAssignStmt:
		r.localAssignment(s)
	case *ast.FuncDefStmt:
		return r.assignment(definitionAsAssignment(s))
	case *ast.FuncCallStmt:
		s.Expr = r.expression(s.Expr)
	case *ast.DoBlockStmt:
		r.block(s.Stmts)
	case *ast.IfStmt:
		s.Condition = r.expression(s.Condition)
		r.block(s.Then)
		r.block(s.Else)
	case *ast.WhileStmt:
		r.whileLoop(s)
	case *ast.RepeatStmt:
		r.repeatLoop(s)
	case *ast.NumberForStmt:
		r.countingLoop(s)
	case *ast.GenericForStmt:
		return r.iteratingLoop(s)
	case *ast.ReturnStmt:
		r.expressions(s.Exprs)
	case *ast.GotoStmt, *ast.LabelStmt:
		panic(syntaxError{s.Line(), "Lua 5.1 has no goto and no labels"})
	}
	return statement
}

func (r *rewriter) localAssignment(s *ast.LocalAssignStmt) {
	if len(s.Names) == 1 && len(s.Exprs) == 1 {
		if _, ok := s.Exprs[0].(*ast.FunctionExpr); ok {
			if r.localFunctions[0] {
				r.declare(s.Names...)
			} else { // a spare value keeps the compiler from taking it for a "local function"
				s.Exprs = append(s.Exprs, like(s, &ast.NilExpr{}))
			}
		}
	}
	r.expressions(s.Exprs)
	r.declare(s.Names...)
}

func definitionAsAssignment(s *ast.FuncDefStmt) *ast.AssignStmt {
	target := s.Name.Func
	if target == nil {
		target = like(s, &ast.AttrGetExpr{Object: s.Name.Receiver, Key: like(s, &ast.StringExpr{Value: s.Name.Method})})
		s.Func.ParList.Names = slices.Insert(s.Func.ParList.Names, 0, "self")
	}
	return like(s, &ast.AssignStmt{Lhs: []ast.Expr{target}, Rhs: []ast.Expr{s.Func}})
}

// assignment evaluates everything into hidden locals and then stores, from the
// right. gopher-lua would store as it goes, which breaks "a, b = b, a".
func (r *rewriter) assignment(s *ast.AssignStmt) ast.Stmt {
	if field, ok := s.Lhs[0].(*ast.AttrGetExpr); ok && len(s.Lhs) == 1 && len(s.Rhs) == 1 {
		r.mark(field, r.variableOf(field.Object))
		return r.perform(field, opAssign, r.expression(field.Object), r.expression(field.Key), r.expression(s.Rhs[0]))
	}
	places, values := like(s, &ast.LocalAssignStmt{}), like(s, &ast.LocalAssignStmt{})
	hide := func(in *ast.LocalAssignStmt) ast.Expr {
		name := fmt.Sprintf("(%d)", len(places.Names)+len(values.Names))
		in.Names = append(in.Names, name)
		return like(s, &ast.IdentExpr{Value: name})
	}
	var stores []ast.Stmt
	for _, target := range s.Lhs {
		var store ast.Stmt
		switch target := target.(type) {
		case *ast.AttrGetExpr:
			r.mark(target, r.variableOf(target.Object))
			places.Exprs = append(places.Exprs, r.expression(target.Object), r.expression(target.Key))
			store = r.perform(target, opAssign, hide(places), hide(places), hide(values))
		case *ast.IdentExpr:
			if len(r.scope[target.Value]) == 0 {
				store = r.perform(s, opSetGlobal, like(s, &ast.StringExpr{Value: target.Value}), hide(values))
			} else {
				store = like(s, &ast.AssignStmt{Lhs: []ast.Expr{target}, Rhs: []ast.Expr{hide(values)}})
			}
		default:
			panic(syntaxError{s.Line(), "syntax error near '='"})
		}
		stores = append(stores, store)
	}
	values.Exprs = r.expressions(s.Rhs)
	stores = append(stores, values)
	if len(places.Names) > 0 {
		stores = append(stores, places)
	}
	slices.Reverse(stores)
	return like(s, &ast.DoBlockStmt{Stmts: stores})
}

// perform is operation as a statement.
func (r *rewriter) perform(at ast.PositionHolder, op operator, args ...ast.Expr) ast.Stmt {
	return like(at, &ast.FuncCallStmt{Expr: r.operation(at, op, args...)})
}
