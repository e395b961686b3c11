package interp

import (
	"slices"

	"github.com/yuin/gopher-lua/ast"
)

// loop rewrites a loop's statements with the given function, and returns what
// must come before them, for two faults of gopher-lua's.
//
// A jump back to an instruction that is itself a jump goes astray, so each loop
// starts with a hidden local. And break closes upvalues only if a local of the
// loop's own block is one, so dead code captures that local if the loop has closures.
func (r *rewriter) loop(at ast.Stmt, rewrite func()) (prologue []ast.Stmt) {
	const hidden = "(loop)"
	functionsLeft := len(r.localFunctions)
	rewrite()
	prologue = []ast.Stmt{like(at, &ast.LocalAssignStmt{Names: []string{hidden}})}
	if len(r.localFunctions) == functionsLeft {
		return prologue
	}
	returning := func(value ast.Expr) []ast.Stmt {
		return []ast.Stmt{like(at, &ast.ReturnStmt{Exprs: []ast.Expr{value}})}
	}
	closure := like(at, &ast.FunctionExpr{ParList: &ast.ParList{}, Stmts: returning(like(at, &ast.IdentExpr{Value: hidden}))})
	return append(prologue, like(at, &ast.IfStmt{Condition: like(at, &ast.FalseExpr{}), Then: returning(closure)}))
}

// whileLoop moves the condition behind the prologue.
func (r *rewriter) whileLoop(s *ast.WhileStmt) {
	prologue := r.loop(s, func() {
		s.Condition = r.expression(s.Condition)
		r.block(s.Stmts)
	})
	failed := like(s, &ast.UnaryNotOpExpr{Expr: s.Condition})
	exit := like(s, &ast.IfStmt{Condition: failed, Then: []ast.Stmt{like(s, &ast.BreakStmt{})}})
	s.Condition, s.Stmts = like(s, &ast.TrueExpr{}), slices.Concat(prologue, []ast.Stmt{exit}, s.Stmts)
}

func (r *rewriter) repeatLoop(s *ast.RepeatStmt) {
	prologue := r.loop(s, func() {
		defer r.forget(len(r.declared)) // the condition sees the block's locals
		r.statements(s.Stmts)
		s.Condition = r.expression(s.Condition)
	})
	s.Stmts = slices.Concat(prologue, s.Stmts)
}

func (r *rewriter) countingLoop(s *ast.NumberForStmt) {
	s.Init, s.Limit, s.Step = r.loopBound(s.Init), r.loopBound(s.Limit), r.loopBound(s.Step)
	prologue := r.loop(s, func() { r.block(s.Stmts, s.Name) })
	s.Stmts = slices.Concat(prologue, s.Stmts)
}

func (r *rewriter) loopBound(bound ast.Expr) ast.Expr {
	switch bound.(type) {
	case nil:
		return nil
	case *ast.NumberExpr, *ast.UnaryLenOpExpr, *ast.UnaryMinusOpExpr, *ast.ArithmeticOpExpr:
		return r.expression(bound)
	}
	return r.operation(bound, opLoopBound, r.expression(bound))
}

// iteratingLoop gives the loop exactly three values, unless they come from one
// call. gopher-lua would adjust them to the number of the loop's variables.
func (r *rewriter) iteratingLoop(s *ast.GenericForStmt) ast.Stmt {
	r.expressions(s.Exprs)
	prologue := r.loop(s, func() { r.block(s.Stmts, s.Names...) })
	s.Stmts = slices.Concat(prologue, s.Stmts)
	if len(s.Exprs) == 1 && isOpenEnded(s.Exprs[0]) {
		return s
	}
	values := like(s, &ast.LocalAssignStmt{Names: []string{"(next)", "(state)", "(control)"}, Exprs: s.Exprs})
	s.Exprs = nil
	for _, name := range values.Names {
		s.Exprs = append(s.Exprs, like(s, &ast.IdentExpr{Value: name}))
	}
	return like(s, &ast.DoBlockStmt{Stmts: []ast.Stmt{values, s}})
}
