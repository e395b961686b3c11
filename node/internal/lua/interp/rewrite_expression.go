package interp

import (
	"fmt"
	"strconv"

	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/ast"
)

func (r *rewriter) expressions(list []ast.Expr) []ast.Expr {
	for i, e := range list {
		list[i] = r.expression(e)
	}
	return list
}

func (r *rewriter) expression(expression ast.Expr) ast.Expr {
	r.descend(expression)
	defer func() { r.nesting-- }()
	switch e := expression.(type) {
	case *ast.NumberExpr:
		f, ok := ParseNumber(e.Value)
		if !ok {
			panic(syntaxError{e.Line(), fmt.Sprintf("malformed number near '%.80s'", e.Value)})
		}
		e.Value = strconv.FormatFloat(f, 'e', -1, 64) // no leading zero to be taken for octal
	case *ast.AttrGetExpr:
		return r.index(e)
	case *ast.TableExpr:
		return r.constructor(e)
	case *ast.FuncCallExpr:
		r.call(e)
	case *ast.StringConcatOpExpr:
		return r.concatenation(e)
	case *ast.ArithmeticOpExpr:
		r.mark(e, r.variableOf(e.Lhs), r.variableOf(e.Rhs))
		if e.Lhs, e.Rhs = r.expression(e.Lhs), r.expression(e.Rhs); e.Operator == "%" {
			return r.operation(e, opModulo, e.Lhs, e.Rhs)
		}
	case *ast.LogicalOpExpr:
		e.Lhs, e.Rhs = r.expression(e.Lhs), r.expression(e.Rhs)
	case *ast.RelationalOpExpr:
		e.Lhs, e.Rhs = r.expression(e.Lhs), r.expression(e.Rhs)
	case *ast.UnaryMinusOpExpr:
		r.mark(e, r.variableOf(e.Expr))
		e.Expr = r.expression(e.Expr)
	case *ast.UnaryLenOpExpr:
		r.mark(e, r.variableOf(e.Expr))
		e.Expr = r.expression(e.Expr)
	case *ast.UnaryNotOpExpr:
		e.Expr = r.expression(e.Expr)
	case *ast.FunctionExpr:
		r.function(e)
	}
	return expression
}

// operation returns a call of an operator. The callee is a string, which link
// replaces among the constants, so that a script has no name for it.
func (r *rewriter) operation(at ast.PositionHolder, op operator, args ...ast.Expr) ast.Expr {
	keepOneValue(args[len(args)-1])
	callee := like(at, &ast.StringExpr{Value: r.marker + string(op)})
	return like(at, &ast.FuncCallExpr{Func: callee, Args: args, AdjustRet: true})
}

func (r *rewriter) index(e *ast.AttrGetExpr) ast.Expr {
	r.mark(e, r.variableOf(e.Object))
	if e.Object, e.Key = r.expression(e.Object), r.expression(e.Key); neverSparse(e.Key) {
		return e
	}
	return r.operation(e, opIndex, e.Object, e.Key)
}

func neverSparse(key ast.Expr) bool {
	if number, ok := key.(*ast.NumberExpr); ok {
		f, _ := ParseNumber(number.Value)
		return f == 1
	}
	_, ok := key.(*ast.StringExpr)
	return ok
}

// constructor builds a table in pieces where gopher-lua, which stores elements
// in batches, would lose count: after so many batches, and where a full batch is
// followed by anything but a plain element.
func (r *rewriter) constructor(e *ast.TableExpr) ast.Expr {
	const mostBatches = 500
	piece, fields := e, e.Fields
	var whole ast.Expr = piece
	piece.Fields = nil
	elements, inPiece, computed := 0, 0, false
	for i, field := range fields {
		computed = r.field(field) || computed
		plain := field.Key == nil && (i < len(fields)-1 || !isOpenEnded(field.Value))
		if inPiece > 0 && inPiece%lua.FieldsPerFlush == 0 && (!plain || inPiece == mostBatches*lua.FieldsPerFlush) {
			r.descend(e)
			defer func() { r.nesting-- }()
			piece, inPiece = like(e, &ast.TableExpr{}), 0
			whole = r.operation(e, opExtend, whole, like(e, &ast.NumberExpr{Value: strconv.Itoa(elements)}), piece)
		}
		if piece.Fields = append(piece.Fields, field); field.Key == nil {
			elements, inPiece = elements+1, inPiece+1
		}
	}
	if computed {
		return r.operation(e, opSettle, whole)
	}
	return whole
}

// field rewrites a field of a constructor, and reports whether its key may be a number.
func (r *rewriter) field(field *ast.Field) (computed bool) {
	_, named := field.Key.(*ast.StringExpr)
	if computed = field.Key != nil && !named; computed {
		field.Key = r.operation(field.Key, opFieldKey, r.expression(field.Key))
	}
	if field.Value = r.expression(field.Value); field.Key != nil {
		keepOneValue(field.Value) // or gopher-lua would add it to the elements too
	}
	return computed
}

// isOpenEnded reports whether an expression gives any number of values.
func isOpenEnded(expression ast.Expr) bool {
	switch e := expression.(type) {
	case *ast.FuncCallExpr:
		return !e.AdjustRet
	case *ast.Comma3Expr:
		return !e.AdjustRet
	}
	return false
}

// keepOneValue puts an expression in parentheses.
func keepOneValue(expression ast.Expr) {
	switch e := expression.(type) {
	case *ast.FuncCallExpr:
		e.AdjustRet = true
	case *ast.Comma3Expr:
		e.AdjustRet = true
	}
}

func (r *rewriter) call(e *ast.FuncCallExpr) {
	if e.Func != nil {
		r.mark(e, r.variableOf(e.Func))
		e.Func = r.expression(e.Func)
	} else {
		r.mark(e, variable{"method", e.Method}, r.variableOf(e.Receiver))
		e.Receiver = r.expression(e.Receiver)
	}
	r.expressions(e.Args)
}

func (r *rewriter) concatenation(e *ast.StringConcatOpExpr) ast.Expr {
	var parts []ast.Expr
	var last ast.Expr = e
	for link, more := e, true; more; link, more = last.(*ast.StringConcatOpExpr) {
		parts, last = append(parts, link.Lhs), link.Rhs
	}
	parts = append(parts, last)
	names := make([]variable, len(parts))
	for i, part := range parts {
		names[i] = r.variableOf(part)
	}
	r.mark(e, names...)
	return r.operation(e, opConcat, r.expressions(parts)...)
}

func (r *rewriter) function(e *ast.FunctionExpr) {
	defer r.forget(len(r.declared))
	r.localFunctions = r.localFunctions[1:]
	r.functions++
	if e.ParList.HasVargs {
		r.declare("arg")
	}
	r.block(e.Stmts, e.ParList.Names...)
	r.functions--
}

func (r *rewriter) variableOf(expression ast.Expr) variable {
	switch e := expression.(type) {
	case *ast.IdentExpr:
		switch owners := r.scope[e.Value]; {
		case len(owners) == 0:
			return variable{"global", e.Value}
		case owners[len(owners)-1] == r.functions:
			return variable{"local", e.Value}
		}
		return variable{"upvalue", e.Value}
	case *ast.AttrGetExpr:
		if name, ok := e.Key.(*ast.StringExpr); ok {
			return variable{"field", name.Value}
		}
		return variable{"field", "?"}
	}
	return variable{}
}
