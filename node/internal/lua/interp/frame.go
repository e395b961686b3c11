package interp

import (
	"fmt"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

// variable is how an error names an operand. The zero value has no name.
type variable struct{ kind, name string }

// site is the place in the source that an instruction came from.
type site struct {
	line int
	// operands are an operator's. For a call they are the function and any receiver.
	operands []variable
}

func (s site) operand(i int) variable {
	if i < len(s.operands) {
		return s.operands[i]
	}
	return variable{}
}

// sites holds the site of each instruction of a function, as its last constant.
// gopher-lua tells a frame's line and not its instruction, so the lines that it
// is given are the instructions' numbers.
type sites []site

func (sites) Type() lua.LValueType { return lua.LTUserData }
func (sites) String() string       { return "sites" }

// frame is a call in progress. Its fn is nil beyond the thread's first.
type frame struct {
	fn    *lua.LFunction
	debug *lua.Debug
}

// frame returns the frame so many levels out. Operators are no calls to the
// script, so beyond level 0 they are not counted.
func (c Call) frame(level int) frame {
	for at := 0; ; at++ {
		debug, ok := c.thread.GetStack(at)
		if !ok {
			return frame{}
		}
		value, _ := c.thread.GetInfo("fl", debug, lua.LNil)
		fn, _ := value.(*lua.LFunction)
		if at > 0 && !isOperator(fn) {
			level--
		}
		if level <= 0 {
			return frame{fn, debug}
		}
		if at > 2*maxDepth {
			return frame{} // each step walks the stack from its top
		}
	}
}

// isOperator goes by the environment, which no other function lacks.
func isOperator(fn *lua.LFunction) bool { return fn.Env == nil }

func (f frame) inLua() bool { return f.fn != nil && !f.fn.IsG }

// luaFrame returns the innermost frame of Lua code.
func (c Call) luaFrame() frame {
	for level := 0; ; level++ {
		if f := c.frame(level); f.fn == nil || f.inLua() {
			return f
		}
	}
}

func (f frame) site() site {
	if !f.inLua() {
		return site{}
	}
	constants := f.fn.Proto.Constants
	return constants[len(constants)-1].(sites)[f.debug.CurrentLine]
}

func (f frame) where() string {
	if !f.inLua() {
		return ""
	}
	return fmt.Sprintf("%s:%d: ", shortName(f.fn.Proto.SourceName), f.site().line)
}

// Where returns the prefix that places a message so many calls out. The caller
// of a Func is at level 1.
func (c Call) Where(level int) string { return c.frame(level).where() }

// Caller returns the function so many calls out, or nil.
func (c Call) Caller(level int) *lua.LFunction { return c.frame(level).fn }

// shortName is how messages show the name of a chunk.
func shortName(chunk string) string {
	const longest = 43
	if strings.HasPrefix(chunk, "@") || strings.HasPrefix(chunk, "=") {
		return fmt.Sprintf("%.59s", chunk[1:])
	}
	shown := chunk[:min(len(chunk), longest)]
	if end := strings.IndexAny(shown, "\r\n"); end >= 0 {
		shown = shown[:end]
	}
	if shown != chunk {
		shown += "..."
	}
	return `[string "` + shown + `"]`
}
