package script

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"
)

var programs = flag.Int("programs", 300, "how many generated Lua programs to compare with a real server")

// TestProgramsAgreeWithARealServer looks for code that gopher-lua compiles wrongly.
func TestProgramsAgreeWithARealServer(t *testing.T) {
	p := startPair(t)
	for seed := range *programs {
		w := programWriter{Rand: rand.New(rand.NewPCG(uint64(seed), 0)), locals: []string{"a", "b"}}
		program := w.block(1+seed%3, false)
		// A program that is compiled wrongly may not end.
		watchdog := time.AfterFunc(time.Minute, func() { p.Engine.Process.Inspect(func() { p.host.run.killed = true }) })
		p.compare(fmt.Sprintf("seed %d: %s", seed, program), "EVAL", fmt.Sprintf(programFrame, program), "0")
		watchdog.Stop()
	}
}

// programFrame runs a program and returns what it said. Loops end when the fuel does.
const programFrame = `
	local said, fuel, t = {}, 40, {1, 2, x = 3}
	local function show(v)
		if type(v) ~= 'table' then return type(v) == 'function' and 'f' or tostring(v) end
		return '{' .. type(v[1]) .. ' ' .. type(v[2]) .. ' ' .. type(v[3]) .. ' ' .. type(v.x) .. '}'
	end
	local function say(...) for i = 1, select('#', ...) do said[#said + 1] = show((select(i, ...))) end said[#said + 1] = ';' return ... end
	local function n(v) return type(v) == 'number' and v or 2 end
	local function more() fuel = fuel - 1 return fuel > 0 end
	local kept = {}
	say(pcall(function(a, b, ...) %s end, 1, false, 'v', nil, 7))
	for _, f in ipairs(kept) do say(f()) end
	return table.concat(said, ' ')`

// programWriter writes random programs that always end, and whose result Lua defines.
type programWriter struct {
	*rand.Rand
	locals []string
	named  int
}

// fill picks a template and fills in its holes from the left. E is an expression,
// L a list of them, V a variable, N a new name, B a block and R a loop's block.
// A semicolon brings the new names into scope.
func (w *programWriter) fill(depth int, inLoop bool, templates ...string) string {
	var text strings.Builder
	var fresh []string
	outer := len(w.locals)
	template := templates[w.IntN(len(templates))]
	for _, r := range template {
		switch r {
		case 'E':
			text.WriteString(w.expression(min(depth, 1+w.IntN(2))))
		case 'L':
			text.WriteString(w.fill(depth, false, "E", "E", "E, E", "E, E, E"))
		case 'V':
			text.WriteString(w.locals[len(w.locals)-1-w.IntN(min(len(w.locals), 4))])
		case 'N':
			w.named++
			fresh = append(fresh, fmt.Sprint("v", w.named))
			text.WriteString(fresh[len(fresh)-1])
		case 'B', 'R':
			w.locals, fresh = append(w.locals, fresh...), nil
			text.WriteString(w.block(depth-1, inLoop || r == 'R'))
		case ';':
			w.locals, outer, fresh = append(w.locals, fresh...), outer+len(fresh), nil
		default:
			text.WriteRune(r)
		}
	}
	w.locals = append(w.locals[:outer], fresh...)
	return text.String()
}

func (w *programWriter) expression(depth int) string {
	if depth <= 0 {
		return w.fill(0, false, "V", "V", "V", "nil", "true", "false", "1", "3", "'s'", "...", "t.x", "t[2]")
	}
	return w.fill(depth-1, false, "E", "(E and E)", "(E or E)", "(E and E or E)", "((E or E) and E)", "(not E)",
		"(E == E)", "(E ~= E)", "(n(E) < n(E))", "(n(E) + n(E))", "(1 - n(E) % 3)", "(show(E) .. 'x')", "(-n(E))",
		"say(L)", "(say(L))", "{L}", "{E, x = E}", "{x = E, L}", "{[3] = E, (E)}", "select('#', L)", "(function(...) return L end)(L)")
}

func (w *programWriter) block(depth int, inLoop bool) string {
	templates := []string{
		"local N", "local N, N", "local N = E", "local N, N = L", "V = E", "V, V = L", "t.x, V = L", "t[2] = E",
		"say(L)", "say(V, V)", "local N = E; kept[#kept + 1] = function() return V end", "kept[#kept + 1] = function() V = n(V) + 1 return V, V end",
	}
	if inLoop {
		templates = append(templates, "if E then break end", "do break end")
	}
	if depth > 0 {
		templates = append(templates,
			"do B end", "if E then B end", "if E then B else B end", "if E then B elseif E then B else B end",
			"while more() and E do R end", "while E do if not more() then break end R end",
			"while true do do R end if not more() then break end end", "repeat R until E or not more()",
			"for N = 1, 2 do R end", "for N, N in ipairs{1, 2} do R end",
			"for N in next, {1, 2} do R end", "for N = n(E), 3 do R end", "do local function f(p, ...) p = E return p, L end say(f(L)) end",
			"if E then return L end",
			"say(pcall(function(N, ...) for _ = 1, 1 do R end error('e', 0) end, L))")
	}
	outer := len(w.locals)
	var statements []string
	for range 1 + w.IntN(4) {
		statements = append(statements, w.fill(max(depth, 0), inLoop, templates...))
	}
	statements = append(statements, w.fill(0, false, "say(V, V)", "say(V)", "V = V"))
	w.locals = w.locals[:outer]
	return strings.Join(statements, "; ")
}
