package script

import (
	"fmt"
	"os"
	"runtime"
	"strings"
	"testing"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// wantEach runs scripts, each of which must give a reply that holds a text, and
// checks after each that the node still runs scripts.
func (s *server) wantEach(text string, scripts ...string) {
	s.tb.Helper()
	for _, script := range scripts {
		if got := s.Send("EVAL", script, "0"); !strings.Contains(got, text) {
			s.tb.Errorf("%.200s\n got: %.200s\nwant: %s", script, got, text)
		}
		s.want("2", "EVAL", "return select(2, pcall(function() return 1 + 1 end))", "0")
	}
}

func TestRecursionIsBounded(t *testing.T) {
	s := start(t)
	s.wantEach("user_script:1: stack overflow",
		"local function f() return 1 + f() end f()",
		"local t = setmetatable({}, {__index = function(t) return t.x + 1 end}) return t.x",
		"local t = setmetatable({}, {__add = function(a, b) return (a + b) end}) return t + 1",
		"local function f() for _ in f do end end f()",
		"local function f(...) return 1 + f(1, ...) end f(unpack({}, 1, 7000))",
		"local function f(n) if n > 0 then error(select(2, pcall(f, n - 1)), 0) end return 1 + f(0) end f(190)",
	)
	s.wantEach("C stack overflow",
		"local function f() error(select(2, pcall(f)), 0) end f()",
		"local function f() ('x'):gsub('x', f) end f()",
		"local function f() table.sort({1, 2}, f) end f()",
		"local function f() coroutine.wrap(f)() end f()",
		"return tostring(setmetatable({}, {__tostring = tostring}))",
		"return 'x' .. setmetatable({}, {__concat = function(a, b) return a .. b end})",
	)
	s.wantEach("too many syntax levels",
		"return "+strings.Repeat("{", 20_000)+strings.Repeat("}", 20_000),
		"return 1"+strings.Repeat("+1", 20_000),
		"return x"+strings.Repeat(".x", 20_000),
		strings.Repeat("do ", 20_000)+strings.Repeat("end ", 20_000),
		"return select(2, loadstring('return ' .. ('not '):rep(20000) .. 'x'))",
	)
	s.wantEach("pattern too complex", "return ('a'):rep(1e6):match(('a?'):rep(1e6))")
	s.wantEach("50000", "return #('a'):rep(1e6):match(('a?'):rep(50000))")
	s.wantEach("too many nested data structures (10001)",
		"local json = cjson.new() json.decode_max_depth(1e9) json.decode(('['):rep(1e6))")
	s.wantEach("excessive nesting (10001)",
		"local json, t = cjson.new(), {} json.encode_max_depth(1e9) t[1] = t json.encode(t)")
	s.wantEach("nested too deeply", `cmsgpack.unpack(('\145'):rep(1e6))`)
	s.wantEach("-ERR reached lua stack limit", "local t = {} t[1] = t return t", "local t = {} t.map = {t} return t")
}

func TestStringsAreBounded(t *testing.T) {
	start(t).wantEach("string length overflow: a string may have 512 MB",
		"return ('x'):rep(2^29 + 1)",
		"return ('abc'):rep(2^62)",
		"local s = ('x'):rep(2^23) return s"+strings.Repeat(" .. s", 64),
	)
}

// Set SHARDLAB_FULL_LIMITS to try this at the limit that nodes have.
func TestMemoryIsBounded(t *testing.T) {
	s, want := start(t), "-ERR not enough memory: a script may use 1024 MB"
	if os.Getenv("SHARDLAB_FULL_LIMITS") == "" {
		s.Do("EVAL return 0")
		s.host.scripts.world.MaxMemory, want = 4<<20, "-ERR not enough memory: a script may use 4 MB"
		s.wantEach(want, "local s = 'x' while true do s = s .. s end", "return #('x'):rep(2^28)")
	}
	for name, body := range map[string]string{
		"elements":   "t[i] = i",
		"fields":     "t['k' .. i] = i",
		"tables":     "t = {t}",
		"closures":   "local u = t t = function() return u end",
		"strings":    "t[i] = ('x'):rep(1e6)",
		"errors":     "t[i] = select(2, pcall(assert, false, big))",
		"decoded":    "t[i] = cjson.decode('[[], [], {}]')",
		"compiled":   "t[i] = loadstring('return 1')",
		"coroutines": "t[i] = coroutine.wrap(function() coroutine.yield() end) t[i]()",
		"keys":       "redis.call('SETRANGE', i, 1e6, 'x')",
		"caught":     "pcall(function() while true do t = {t} end end)",
	} {
		t.Run(name, func(t *testing.T) {
			s.tb = t
			s.wantEach(want, "local t, big = {}, ('x'):rep(1e5) for i = 1, math.huge do "+body+" end")
			s.Run(`FLUSHALL`)
			runtime.GC() // or the next script would have this one's garbage for slack
		})
	}
}

func TestADescriptionCountsForEachFunction(t *testing.T) {
	s := start(t)
	s.want(`"small"`, "FUNCTION", "LOAD", LibraryOf("small", "f"))
	s.host.functions.world.MaxMemory = 4 << 20
	// Through Replace, which has no timeout to race with.
	var err error
	s.Turn(func() {
		err = s.host.Replace([]string{`#!lua name=wordy
			local text = ('x'):rep(1e6)
			for i = 1, 200 do server.register_function{function_name = 'f' .. i, description = text, callback = function() end} end`})
	})
	if err == nil || !strings.Contains(err.Error(), "not enough memory") {
		t.Errorf("got %v, want the library to run out of memory", err)
	}
}

func TestTheLastReplyToAScriptIsNotKept(t *testing.T) {
	s := start(t)
	s.want("1000001", "EVAL", "server.call('SETRANGE', 'k', 1e6, 'x') return #server.call('GET', 'k')", "0")
	if kept := cap(s.host.run.session.Out.Bytes()); kept > 1e6 {
		t.Errorf("%d bytes are kept", kept)
	}
}

func TestGarbageDoesNotCount(t *testing.T) {
	s := start(t)
	s.Do("EVAL return 0")
	s.host.scripts.world.MaxMemory = 8 << 20
	s.wantEach("done", "for i = 1, 100 do local s = ('x'):rep(1e6) end return 'done'")
}

func TestAReplyIsBounded(t *testing.T) {
	start(t).wantEach("-ERR the script's reply is too large",
		"local t = {} t[1] = t for i = 2, 50000 do t[i] = 0 end return t")
}

func TestLargeScriptsCompile(t *testing.T) {
	list := func(format string, n int) string {
		var text strings.Builder
		for i := range n {
			fmt.Fprintf(&text, format, i)
		}
		return text.String()
	}
	s := start(t)
	s.wantEach("[30000 7]", "local t = {"+strings.Repeat("7,", 30_000)+"} return {#t, t[30000]}")
	fifty := list("%d,", 50)
	s.wantEach("[51 50 7]", "local t = {"+fifty+"x = 7, 50} return {#t, t[51], t.x}")
	s.wantEach("[52 0 98]", "local t = {"+fifty+"('ab'):byte(1, 2)} return {#t, t[1], t[52]}")
	s.wantEach(`[600 "X" 1 "ab"]`, "local t = {"+list("k%[1]d = %[1]d,", 600)+"} t.late = t.k599 + 1 "+
		"return {t.late, ('x'):upper(), 7 % 3, 'a' .. 'b'}")
	s.wantEach("189", list("local v%[1]d = %[1]d ", 190)+"v0, v1 = v189, v0 return v0")
	s.wantEach("more than 60 upvalues", list("local v%d ", 61)+"return function() return "+list("v%d, ", 61)+"0 end")
	s.wantEach("too many constants", "return {"+list("%d,", 40_000)+"}")
	s.wantEach("more than 10000 functions and loops", "return {"+strings.Repeat("function() end,", 10_001)+"}")
	s.wantEach("more than 1048576 tokens", strings.Repeat(";", 1<<20+1))
}

// Debian's redis-server lacks these functions, so they cannot be compared with its.
func TestEnvironments(t *testing.T) {
	s := start(t)
	s.wantEach("[1 1 1]", "local env = {} local f = setfenv(function() x = 1 return x end, env) return {f(), env.x, getfenv(f) == env}")
	s.wantEach("Attempt to modify a readonly table", "setfenv(function() rep = 1 end, string)()", "getfenv().x = 1", "getfenv(type).x = 1")
	s.wantEach("cannot change environment", "setfenv(0, {})", "setfenv(type, {})")
	twice := "local first = type setfenv(1, {}) return first(1)"
	s.wantEach("number", twice, twice)
	s.wantEach(`["userdata" 5]`, "local p = newproxy(true) getmetatable(p).__index = {n = 5} return {type(p), p.n}")
	s.wantEach("Attempt to modify a readonly table", "getmetatable('').__index = {}", "getmetatable(_G).__index = nil")
	s.wantEach(`["clock"]`, "local names = {} for name in pairs(os) do names[#names + 1] = name end return names")
}
