package engine_test

import (
	"strings"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

func TestRequestsThatNameNoCommand(t *testing.T) {
	s := start(t)
	want(t, s.Do("nope a b"), "-ERR unknown command 'nope', with args beginning with: 'a' 'b' ")
	s.Run(`
		CLIENT nope   => -ERR unknown subcommand 'nope'. Try CLIENT HELP.
		CLIENT        => -ERR wrong number of arguments for 'client' command
		CLIENT ID 1   => -ERR wrong number of arguments for 'client|id' command
		LOLWUT        => -ERR shardlab does not implement the 'lolwut' command`)
}

func TestAProtocolErrorIsAnsweredAndThenTheClientIsDropped(t *testing.T) {
	s := start(t)
	want(t, s.Write("PING\r\n*1\r\nx\r\nPING\r\n"), "PONG -ERR Protocol error: expected '$', got 'x'")
	if !s.Closed() {
		t.Error("still connected")
	}
}

func TestAnHTTPRequestIsHungUpOnBeforeItsBodyRuns(t *testing.T) {
	s := start(t)
	want(t, s.Write("POST / HTTP/1.1\r\nHost: x\r\n\r\nSET k v\r\n"), "")
	if !s.Closed() {
		t.Error("still connected")
	}
	s.Connect().Run(`GET k => nil`)
}

func TestBufferLimitsDropTheClient(t *testing.T) {
	s := start(t)
	s.Engine.Config.ClientQueryBufferLimit = 1000
	s.Engine.Config.ClientOutputBufferLimit.Normal.Hard = 1000
	sender, reader := s.Connect(), s.Connect()
	sender.Write("*1\r\n$5000\r\n" + strings.Repeat("x", 2000))
	s.Run(`SETRANGE big 2000 x`)
	reader.Do("GET big")
	if !sender.Closed() || !reader.Closed() || s.Closed() {
		t.Errorf("closed: sender %v, reader %v, bystander %v", sender.Closed(), reader.Closed(), s.Closed())
	}
}

func TestEffectsLeaveBeforeReplies(t *testing.T) {
	s := start(t)
	unsent := -1
	s.Engine.AtTurnEnd(engine.Persist, func() { unsent = s.Session.Out.Len() })
	s.Run(`SET k v => OK`)
	if unsent != len("+OK\r\n") {
		t.Errorf("%d bytes were unsent when the hook ran", unsent)
	}
}

func TestKeysExpireUnasked(t *testing.T) {
	s := start(t)
	s.Run(`
		SET late v PX 5000
		SET soon v PX 100`)
	s.WantEffects("SET late v PXAT 1000000005000", "SET soon v PXAT 1000000000100")
	s.Clock.Advance(time.Second)
	s.WantEffects("UNLINK soon")
	s.Clock.Advance(time.Minute)
	s.WantEffects("UNLINK late")
}

func TestAReplicaHidesExpiredKeysUntilItsPrimaryDeletesThem(t *testing.T) {
	s := start(t)
	var applied []string
	primary := s.Connect()
	primary.Session.Kind = engine.Primary
	primary.Session.OnApplied = func(raw string) { applied = append(applied, raw) }
	s.Turn(func() { s.Engine.SetReplica(true) })

	want(t, primary.Write("SET k 1 PXAT 5\nMULTI\nINCR k\n"), "")
	s.Clock.Advance(time.Minute)
	primary.Write("EXEC\n")
	want(t, strings.Join(applied, "|"), "SET k 1 PXAT 5\n|MULTI\nINCR k\nEXEC\n")
	s.Run(`
		GET k    => nil
		DBSIZE   => 1
		SET k v  => -READONLY You can't write against a read only replica.`)
	want(t, string(s.Engine.Keyspace.Find("k").Bytes()), "2")
	s.WantEffects()
}

func TestAWritePauseHoldsWritesInOrderAndStopsExpiry(t *testing.T) {
	s := start(t)
	writer := s.Connect()
	s.Run(`
		SET brief v PX 10
		CLIENT PAUSE 1000 WRITE`)
	s.WantEffects("SET brief v PXAT 1000000000010")
	want(t, writer.Write("GET k\nSET k v\nGET k\n"), "nil")
	s.Clock.Advance(999 * time.Millisecond)
	s.Run(`MGET k brief => [nil nil]`)
	s.WantEffects()
	s.Clock.Advance(time.Second)
	writer.Run(`=> OK "v"`)
	s.WantEffects("SET k v", "UNLINK brief")
}

func BenchmarkPipelinedSet(b *testing.B) {
	var pipeline []byte
	for _, key := range strings.Fields("a b c d e f g h i j k l m n o p") {
		pipeline = resp.AppendRequest(pipeline, "SET", "key:00000000000"+key, "xxx")
	}
	s := start(b)
	s.Engine.Hooks.Effects = nil
	s.Session.Replies = engine.RepliesOff
	for b.Loop() {
		s.Engine.Process.Do(func() { s.Session.Receive(pipeline) })
	}
}
