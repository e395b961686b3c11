package node_test

import (
	"strings"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/internal/testbed/nodetest"
)

func TestANodeAnswersAsRedis8(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t, "as redis-8.8", "slowlog-log-slower-than 0", "slowlog-entry-max-argc 2", "slowlog-entry-max-string-len 3")
	n.Run(`
		nosuch                   => -ERR unknown command 'nosuch'
		arset a 0 x              => -ERR shardlab does not implement the 'arset' command
		VADD v values 1 1 e      => -ERR shardlab does not implement the 'vadd' command
		hotkeys get              => -ERR shardlab does not implement the 'hotkeys|get' command
		acl setuser u +@array    => OK
		eval "cjson.decode_array_with_array_mt(true) return cjson.encode(cjson.decode('[[],{}]'))" 0 => "[[],{}]"
		config resetstat
		mset a "" b 12345`)
	if got := n.Do("slowlog get 1"); !strings.Contains(got, `["mse... (1 more bytes)" "... (4 more arguments)"]`) {
		t.Errorf("the slow log has %s", got)
	}
	n.WantInfo("slowlog_commands_count:3")
	n.Refuses("nosuch a", "beginning with: 'a' ")
	if got, want := n.Do("info keysizes"), `"# Keysizes\r\ndb0_distrib_strings_sizes:0=1,4=1\r\n"`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestRedis7LacksTheChoicesOfRedis8(t *testing.T) {
	t.Parallel()
	older, newer := nodetest.Start(t, "as redis-7.4"), nodetest.Start(t, "as redis-8.8")
	for _, line := range []string{
		"config set maxmemory-policy allkeys-lrm", "config set repl-diskless-load flushdb", "config set notify-keyspace-events So",
		"acl cat array", `eval "cjson.decode_array_with_array_mt()" 0`,
	} {
		older.Refuses(line, "ERR")
		newer.Run(line)
	}
}

func TestOnlyWritesCountUnderLRM(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t, "as redis-8.8", "maxmemory-policy allkeys-lrm")
	n.Run("set k 1")
	n.Clock.Advance(time.Minute)
	n.Run(`
		get k
		setnx k 2
		object idletime k => 60
		incr k
		object idletime k => 0`)
}

func TestOverwritesAreNotified(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t, "as redis-8.8", "notify-keyspace-events Koc")
	listener := n.Dial()
	listener.Run("subscribe __keyspace@0__:k")
	n.Run("rpush k a\n set k 1\n incr k\n set k 3\n publish __keyspace@0__:k end")
	for _, event := range []string{"overwritten", "type_changed", "overwritten", "end"} {
		listener.Run(`=> ["message" "__keyspace@0__:k" "` + event + `"]`)
	}
}

func TestAMalformedXREADStillHasItsKeys(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t, "as redis-8.8", "cluster-enabled yes")
	n.Run("cluster addslotsrange 0 16383")
	n.Refuses("xread streams a b 0 0 odd", "CROSSSLOT")
	n.Refuses("xreadgroup group g c claim 1 streams a b > >", "CROSSSLOT")
}
