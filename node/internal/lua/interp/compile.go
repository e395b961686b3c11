package interp

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/ast"
	"github.com/yuin/gopher-lua/parse"
)

// Compiling cannot be interrupted, so what it may take is bounded beforehand.
const (
	maxSource    = 64 << 20
	maxTokens    = 1 << 20
	maxFunctions = 10_000 // each takes 12 kB to compile
	// maxSearches bounds the steps that gopher-lua takes to look up constants,
	// which it keeps in a list. It allows about 30,000 different ones.
	maxSearches = 500_000_000
	// maxNesting bounds the height of the syntax tree, and with it the Go stack.
	maxNesting = 1000
)

// syntaxError is why source was refused. Line is 0 at the end of the source.
type syntaxError struct {
	line    int
	message string
}

// Compile returns source as a function. As in Lua, messages show the name of the
// chunk without a leading @ or =, and any other name as a piece of source.
func (vm *VM) Compile(source, chunk string) (fn *lua.LFunction, err error) {
	defer func() {
		switch reason := recover().(type) {
		case nil:
		case syntaxError:
			if reason.line <= 0 {
				reason.line = 1 + strings.Count(source, "\n")
			}
			err = fmt.Errorf("%s:%d: %s", shortName(chunk), reason.line, reason.message)
		default:
			err = fmt.Errorf("%s: the Lua compiler failed, which is a bug in shardlab: %v", shortName(chunk), reason)
		}
	}()
	r := rewriter{marker: vm.marker, localFunctions: survey(source), scope: map[string][]int{}}
	statements, err := parse.Parse(strings.NewReader(source), chunk)
	refuseOn(err)
	proto, err := lua.Compile(r.block(statements), chunk)
	if refusal, ok := errors.AsType[*lua.CompileError](err); ok {
		panic(syntaxError{r.siteOf(refusal.Line).line, refusal.Message})
	}
	proto.IsVarArg &^= lua.VarArgNeedsArg
	vm.link(proto, &r)
	fn = vm.root.NewFunctionFromProto(proto)
	fn.Env = vm.Globals
	return fn, nil
}

func refuseOn(err error) {
	if refusal, ok := errors.AsType[*parse.Error](err); ok {
		near := refusal.Token
		if refusal.Pos.Line == parse.EOF {
			near = "<eof>"
		}
		panic(syntaxError{refusal.Pos.Line, fmt.Sprintf("%s near '%.80s'", strings.ToLower(refusal.Message), near)})
	}
	if err != nil {
		panic(err)
	}
}

// survey refuses source that is too large to compile. For each function in it,
// in order, it tells whether that is a "local function": the syntax tree has
// the same for "local f = function", in which f must not see itself.
func survey(source string) (localFunctions []bool) {
	if len(source) > maxSource {
		panic(syntaxError{1, fmt.Sprintf("script is longer than %d MB", maxSource>>20)})
	}
	scanner, lexer := parse.NewScanner(strings.NewReader(source), ""), &parse.Lexer{}
	constants, searches, blocks := map[string]int{}, 0, 0
	var previous ast.Token
	for range maxTokens {
		token, err := scanner.Scan(lexer)
		refuseOn(err)
		switch token.Type {
		case parse.EOF:
			return localFunctions
		case parse.TFunction:
			localFunctions = append(localFunctions, previous.Type == parse.TLocal)
			blocks++
		case parse.TFor, parse.TWhile, parse.TRepeat: // the rewriter may add a function
			blocks++
		case parse.TIdent, parse.TString, parse.TNumber:
			if constants[token.Str] == 0 {
				constants[token.Str] = len(constants) + 1
			}
			searches += constants[token.Str]
		}
		switch {
		case searches > maxSearches:
			panic(syntaxError{token.Pos.Line, "script has too many constants"})
		case blocks > maxFunctions:
			panic(syntaxError{token.Pos.Line, fmt.Sprintf("script has more than %d functions and loops", maxFunctions)})
		}
		previous = token
	}
	panic(syntaxError{previous.Pos.Line, fmt.Sprintf("script has more than %d tokens", maxTokens)})
}

// link finishes what the rewriter began, in a function and those within it.
func (vm *VM) link(proto *lua.FunctionProto, r *rewriter) {
	if len(proto.DbgUpvalues) > maxUpvalues {
		line := r.siteOf(proto.LineDefined).line
		panic(syntaxError{line, fmt.Sprintf("function at line %d has more than %d upvalues", line, maxUpvalues)})
	}
	for i, constant := range proto.Constants {
		if name, ok := constant.(lua.LString); ok && vm.operators[string(name)] != nil {
			proto.Constants[i] = vm.operators[string(name)]
		}
	}
	places := make(sites, len(proto.Code))
	for pc := range places {
		places[pc], proto.DbgSourcePositions[pc] = r.siteOf(proto.DbgSourcePositions[pc]), pc
		if in := instruction(proto.Code[pc]); in.op() == lua.OP_NEWTABLE {
			proto.Code[pc] = uint32(in.withRoom())
		}
	}
	// The compiler leaves room to spare, and a node may cache thousands of scripts.
	proto.Constants = slices.Concat(proto.Constants, []lua.LValue{places})
	proto.Code, proto.DbgSourcePositions = slices.Clone(proto.Code), slices.Clone(proto.DbgSourcePositions)
	proto.DbgCalls, proto.DbgLocals = nil, nil
	for _, inner := range proto.FunctionPrototypes {
		vm.link(inner, r)
	}
}
