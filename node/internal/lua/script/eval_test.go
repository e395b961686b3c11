package script

import (
	"fmt"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/handler/hashcmd"
	"github.com/shardlab/shardlab/node/internal/handler/keycmd"
	"github.com/shardlab/shardlab/node/internal/handler/setcmd"
	"github.com/shardlab/shardlab/node/internal/handler/stringcmd"
	"github.com/shardlab/shardlab/node/internal/handler/zsetcmd"
	"github.com/shardlab/shardlab/node/internal/testbed/enginetest"
)

// server is an engine with scripting and some commands to call.
type server struct {
	*enginetest.Server
	host *host
	tb   testing.TB
}

func start(tb testing.TB, more ...func(*engine.Engine)) *server {
	s := &server{tb: tb}
	s.Server = enginetest.New(tb, append(more, stringcmd.Register, hashcmd.Register, setcmd.Register,
		zsetcmd.Register, keycmd.Register, func(e *engine.Engine) { s.host = register(e) })...)
	return s
}

// want sends a command, and checks that its reply starts as given.
func (s *server) want(prefix string, args ...string) {
	s.tb.Helper()
	if got := s.Send(args...); !strings.HasPrefix(got, prefix) {
		s.tb.Errorf("%.200q\n got: %.200s\nwant: %s", args, got, prefix)
	}
}

func TestScriptCache(t *testing.T) {
	const source = "return redis.call('GET', KEYS[1])"
	start(t).Run(strings.NewReplacer("$sha", digest(source), "$SHA", strings.ToUpper(digest(source)), "$source", source).Replace(`
		SET k v
		EVALSHA $sha 1 k => -NOSCRIPT No matching script.
		SCRIPT LOAD "$source" => "$sha"
		EVALSHA $SHA 1 k => "v"
		EVALSHA_RO $sha 1 k => "v"
		EVALSHA $sha 2 k => -ERR Number of keys can't be greater than number of args
		EVALSHA $sha -1 => -ERR Number of keys can't be negative
		SCRIPT EXISTS $sha nothing => [1 0]
		SCRIPT SHOW $sha => "$source"
		SCRIPT FLUSH LATER => -ERR SCRIPT FLUSH only support SYNC|ASYNC option
		SCRIPT FLUSH ASYNC => OK
		SCRIPT SHOW $sha => -NOSCRIPT No matching script.
		EVAL "$source" 1 k => "v"
		SCRIPT EXISTS $sha => [1]
		SCRIPT LOAD "return (" => -ERR Error compiling script (new function): user_script:1: syntax error near '<eof>'
		SCRIPT KILL => -NOTBUSY No scripts in execution right now.
		SCRIPT DEBUG NO => OK
		SCRIPT DEBUG YES => -ERR shardlab does not implement the Lua debugger. Write to the node's log with server.log instead`))
}

func TestEvalEvictsTheLeastRecentlyUsed(t *testing.T) {
	s := start(t)
	source := func(i int) string { return fmt.Sprint("return ", i) }
	for i := range maxEvalScripts {
		s.Send("EVAL", source(i), "0")
	}
	s.Send("SCRIPT", "LOAD", source(0))
	s.Send("EVALSHA", digest(source(1)), "0")
	s.Send("EVAL", source(1000), "0")
	s.Send("EVAL", source(1001), "0")
	s.want("[1 1 0 1]", "SCRIPT", "EXISTS", digest(source(0)), digest(source(1)), digest(source(2)), digest(source(3)))
	if s.host.scripts.evicted != 1 {
		t.Errorf("evicted %d scripts, want 1", s.host.scripts.evicted)
	}
}

func TestNoLuaStateUntilOneIsNeeded(t *testing.T) {
	s := start(t)
	s.Run("SCRIPT EXISTS x \n FUNCTION LIST \n FUNCTION STATS \n FUNCTION DUMP")
	s.Turn(func() {
		if err := s.Engine.ReplaceLibraries(nil); err != nil {
			t.Error(err)
		}
	})
	if s.host.scripts.world != nil || s.host.functions.world != nil {
		t.Error("a node that ran no script has a Lua state")
	}
}

func TestEffectsAreReplicated(t *testing.T) {
	s := start(t)
	s.Run(`
		SADD set only
		EVAL "return redis.call('GET', 'a')" 0
		EVAL "return redis.call('SPOP', 'set')" 0
		EVAL "redis.call('SET', 'a', 1); redis.call('INCR', 'a')" 0
		EVAL "redis.set_repl(redis.REPL_AOF); redis.call('SET', 'b', 1)" 0
		EVAL "redis.call('SET', 'c', 1)" 0`)
	s.want("-ERR user_script:1: late", "EVAL", "redis.call('SET', 'd', 1); error('late')", "0")
	s.WantEffects("SADD set only", "SREM set only", "MULTI", "SET a 1", "INCR a", "EXEC", "SET c 1", "SET d 1")
}

func TestAnErrorIsCountedOnce(t *testing.T) {
	s := start(t)
	s.Run("HSET h f v")
	s.want("-WRONGTYPE", "EVAL", "return redis.call('GET', 'h')", "0")
	s.want("-WRONGTYPE", "EVAL", "return redis.pcall('GET', 'h')", "0")
	s.want("[-WRONGTYPE", "EVAL", "return {redis.pcall('GET', 'h')}", "0")
	s.want("-MINE", "EVAL", "return redis.error_reply('MINE too')", "0")
	stats := &s.Engine.Stats
	if got := fmt.Sprint(stats.Errors, stats.ByCommand[s.Engine.Table.Named("eval").ID].Failed); got != "map[MINE:1 WRONGTYPE:3] 3" {
		t.Errorf("errors and failed calls: %s", got)
	}
}
