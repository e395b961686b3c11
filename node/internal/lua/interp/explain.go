package interp

import (
	"fmt"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

const doArithmetic = "perform arithmetic on"

func misuse(action string, v variable, typeName string) string {
	if v.kind == "" {
		return fmt.Sprintf("attempt to %s a %s value", action, typeName)
	}
	return fmt.Sprintf("attempt to %s %s '%s' (a %s value)", action, v.kind, v.name, typeName)
}

// misused raises the error for an operator's argument of the wrong type.
func (c Call) misused(action string, arg int, value lua.LValue) {
	var v variable
	if value == c.Arg(arg) {
		v = c.frame(1).site().operand(arg - 1)
	}
	c.Fail("%s", misuse(action, v, value.Type().String()))
}

// explain raises, in Lua's words, the error that gopher-lua has just pushed.
func (c Call) explain() {
	message, at := c.thread.Get(-1).String(), c.luaFrame()
	if at.inLua() {
		message = strings.TrimPrefix(message, fmt.Sprintf("%s:%d:", at.fn.Proto.SourceName, at.debug.CurrentLine))
	}
	message = c.reword(strings.TrimPrefix(message, " "), at)
	c.Raise(lua.LString(c.frame(0).where() + message))
}

var rewordings = map[string]string{
	"registry overflow":                    "stack overflow",
	"too many recursions in gettable":      "loop in gettable",
	"for statement init must be a number":  "'for' initial value must be a number",
	"for statement limit must be a number": "'for' limit must be a number",
	"for statement step must be a number":  "'for' step must be a number",
}

func (c Call) reword(message string, at frame) string {
	if better, ok := rewordings[message]; ok {
		return better
	}
	if types, ok := strings.CutPrefix(message, "attempt to compare "); ok {
		if a, b, _ := strings.Cut(types, " with "); a == b {
			return "attempt to compare two " + a + " values"
		}
		return message
	}
	if !at.inLua() {
		return message
	}
	in, s := instruction(at.fn.Proto.Code[at.debug.CurrentLine]), at.site()
	blame := func(action string, operand, slot int) string {
		return misuse(action, s.operand(operand), c.typeIn(at, slot))
	}
	switch in.op() {
	case lua.OP_GETTABLE, lua.OP_GETTABLEKS:
		return blame("index", 0, in.b())
	case lua.OP_SELF:
		return blame("index", 1, in.b())
	case lua.OP_CALL, lua.OP_TAILCALL, lua.OP_TFORLOOP:
		return blame("call", 0, in.a())
	case lua.OP_LEN:
		return blame("get length of", 0, in.b())
	case lua.OP_ADD, lua.OP_SUB, lua.OP_MUL, lua.OP_DIV, lua.OP_POW, lua.OP_UNM:
		if c.typeIn(at, in.b()) == "number" {
			return blame(doArithmetic, 1, in.c())
		}
		return blame(doArithmetic, 0, in.b())
	}
	return message
}

// typeIn returns the type of the value in a register or a constant.
func (c Call) typeIn(at frame, slot int) string {
	const isConstant = 1 << 8
	if slot&isConstant != 0 {
		return at.fn.Proto.Constants[slot&^isConstant].Type().String()
	}
	if _, value := c.thread.GetLocal(at.debug, slot+1); value != nil {
		return value.Type().String()
	}
	return "nil"
}

// instruction is gopher-lua's: from the top, 6 bits of opcode, 8 of A, 9 of C and 9 of B.
type instruction uint32

func (in instruction) op() int { return int(in >> 26) }
func (in instruction) a() int  { return int(in >> 18 & 0xff) }
func (in instruction) c() int  { return int(in >> 9 & 0x1ff) }
func (in instruction) b() int  { return int(in & 0x1ff) }

// withRoom makes a NEWTABLE ask for at least one element and one field, since a
// table that asked for none takes room for 32 with its first.
func (in instruction) withRoom() instruction {
	if in.b() == 0 {
		in |= 1
	}
	if in.c() == 0 {
		in |= 1 << 9
	}
	return in
}
