package script_test

import (
	"strconv"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/internal/testbed/nodetest"
	"github.com/shardlab/shardlab/node/testdata/testkit"
)

const (
	busyScript   = "-BUSY Valkey is busy running a script. You can only call SCRIPT KILL or SHUTDOWN NOSAVE."
	busyFunction = "-BUSY Valkey is busy running a script. You can only call FUNCTION KILL or SHUTDOWN NOSAVE."
)

// startEndless has a new client send a request, and returns once the node is busy with it.
func startEndless(n *nodetest.Node, request, busy string) *nodetest.Client {
	caller := n.Dial()
	caller.Send(request)
	n.Await("PING", busy)
	return caller
}

func eval(script string) string { return "EVAL " + strconv.Quote(script) + " 0" }

func TestScriptKillEndsEveryKindOfLoop(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t, "busy-reply-threshold 1")
	for _, script := range []string{
		"while true do end",
		"local function f() return f() end f()",
		"while true do pcall(function() while true do redis.call('PING') end end) end",
		"xpcall(error, function() while true do end end)",
		"while true do coroutine.resume(coroutine.create(function() while true do end end)) end",
		"('a'):rep(60):match(('a*'):rep(30) .. 'b')",
		"table.insert({}, -2^50, 1)",
		"local t = {} for i = 1, 40 do t = {t, t} end cjson.encode(t)",
		"local a = ('x'):rep(2^22) local b = a .. 'y' while a < b do end",
	} {
		caller := startEndless(n, eval(script), busyScript)
		n.Run("FUNCTION KILL => " + busyScript + "\n SCRIPT KILL => OK")
		if got := caller.Read(); !strings.HasPrefix(got, "-ERR Script killed by user") {
			t.Errorf("%s: %.100s", script, got)
		}
		n.Run("PING => PONG")
	}
}

func TestFunctionKill(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t, "busy-reply-threshold 1")
	n.Run(`FUNCTION LOAD "#!lua name=lib\nserver.register_function('spin', function() while true do end end)"`)
	caller := startEndless(n, "FCALL spin 0 x", busyFunction)
	if stats := n.Do("FUNCTION STATS"); !strings.HasPrefix(stats, `["running_script" ["name" "spin" "command" ["FCALL" "spin" "0" "x"] "duration_ms" `) {
		t.Error(stats)
	}
	n.Run("SCRIPT KILL => " + busyFunction + "\n FUNCTION KILL => OK")
	if got := caller.Read(); got != "-ERR Script killed by user with SCRIPT KILL... script: spin, on @user_function:2." {
		t.Error(got)
	}
}

func TestAScriptThatWroteEndsOnlyWithItsNode(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t, "busy-reply-threshold 1", "appendonly yes")
	caller := startEndless(n, eval("redis.call('SET', 'half', 1) while true do pcall(function() while true do end end) end"), busyScript)
	n.Refuses("SCRIPT KILL", "UNKILLABLE")
	n.Run("SHUTDOWN => " + busyScript + "\n SHUTDOWN NOSAVE => " + nodetest.Hangup)
	if got := caller.Read(); got != nodetest.Hangup {
		t.Errorf("the caller read %s", got)
	}
	n.Restart()
	n.Run("EXISTS half => 0")
}

func TestANodeInAScriptCanBeSeenAndKilled(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t, "busy-reply-threshold 0")
	n.Send(eval("redis.call('SET', 'begun', 1) while true do pcall(coroutine.wrap(function() while true do end end)) end"))
	testkit.Until(t, "the script's key in a snapshot", func() bool { return n.Snapshot().Keys == 1 })
	n.Restart()
	n.Run("PING => PONG")
}
