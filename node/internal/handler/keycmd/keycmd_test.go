package keycmd_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/internal/handler/keycmd"
	"github.com/shardlab/shardlab/node/internal/handler/stringcmd"
	"github.com/shardlab/shardlab/node/internal/testbed/enginetest"
)

func start(t *testing.T) *enginetest.Server {
	return enginetest.New(t, keycmd.Register, stringcmd.Register)
}

func TestRenameAndCopyCarryTheExpiry(t *testing.T) {
	start(t).Run(`
		SET a 1 EX 100
		SET b 2
		RENAME none x    => -ERR no such key
		RENAMENX a b     => 0
		RENAME a a       => OK
		COPY a b         => 0
		COPY a a         => -ERR source and destination objects are the same
		COPY a b DB 16   => -ERR DB index is out of range
		COPY a b REPLACE => 1
		APPEND b 1
		RENAME a c
		MGET a b c       => [nil "11" "1"]
		TTL b            => 100
		TTL c            => 100
		EXISTS a b b     => 2
		DEL a b b        => 1
		TYPE c           => string`)
}

func TestExpireConditions(t *testing.T) {
	s := start(t)
	s.Run(`
		TTL k               => -2
		SET k v
		TTL k               => -1
		EXPIRE k 10 XX      => 0
		EXPIRE k 10 GT      => 0
		EXPIRE k 10 LT      => 1
		EXPIRE k 20 NX      => 0
		PEXPIRE k 20500 GT  => 1
		TTL k               => 21
		PEXPIRETIME k       => 1000000020500
		EXPIRE k 1 NX GT    => -ERR NX and XX, GT or LT options at the same time are not compatible
		PEXPIRE k 9223372036854775807 => -ERR invalid expire time in 'pexpire' command
		PERSIST k           => 1
		EXPIRE k -1         => 1`)
	s.WantEffects("SET k v", "PEXPIREAT k 1000000010000 LT", "PEXPIREAT k 1000000020500 GT", "PERSIST k", "UNLINK k")
}

func TestSearchesLeaveOutExpiredKeys(t *testing.T) {
	s := start(t)
	s.Engine.SetActiveExpiry(false)
	s.Run("SET {a}gone v PX 1\nSET {a}here v\nSET gone v PX 1")
	s.Clock.Advance(time.Second)
	s.Run(`
		KEYS *              => ["{a}here"]
		KEYS {a}*           => ["{a}here"]
		SCAN 0 MATCH {a}*   => ["0" ["{a}here"]]
		SCAN +0 TYPE list   => ["0" []]
		EXPIRE k 1 "x\r\n"  => -ERR Unsupported option x
		SCAN 0 TYPE list    => ["0" []]
		SCAN 0 TYPE nope    => -ERR unknown type name 'nope'
		RANDOMKEY           => "{a}here"
		FLUSHALL
		RANDOMKEY           => nil`)
}

func TestScanVisitsEveryKeyWhileOthersComeAndGo(t *testing.T) {
	const keys = 500
	s := start(t)
	for i := range keys {
		s.Send("SET", fmt.Sprintf("{%d}stay%d", i%7, i), "v")
	}
	var seen strings.Builder
	for cursor, round := "0", 0; round == 0 || cursor != "0"; round++ {
		reply := s.Send("SCAN", cursor, "MATCH", "*stay*")
		seen.WriteString(reply)
		cursor = strings.Split(reply, `"`)[1]
		for i := range 20 * min(max(30-round, 0), 1) {
			s.Send("SET", fmt.Sprintf("{%d}new%d.%d", i%7, round, i), "v")
		}
	}
	for i := range keys {
		if !strings.Contains(seen.String(), fmt.Sprintf(`stay%d"`, i)) {
			t.Fatalf("key %d was missed", i)
		}
	}
}

func TestAClusterHasOneDatabase(t *testing.T) {
	s := start(t)
	s.Engine.Config.ClusterEnabled = true
	s.Run(`
		SELECT 0    => OK
		SELECT 1    => -ERR SELECT is not allowed in cluster mode
		MOVE k 1    => -ERR MOVE is not allowed in cluster mode
		SWAPDB 0 1  => -ERR SWAPDB is not allowed in cluster mode`)
}

func TestAFlushCountsItsKeysAndIsAlwaysPropagated(t *testing.T) {
	s := enginetest.New(t, keycmd.Register, stringcmd.Register)
	s.Run("MSET a 1 b 2 c 3")
	before := s.Engine.Stats.Changes
	s.Run("FLUSHALL\nFLUSHDB ASYNC")
	if got := s.Engine.Stats.Changes - before; got != 3 {
		t.Errorf("the flushes count as %d changes, want 3", got)
	}
	s.WantEffects("MSET a 1 b 2 c 3", "FLUSHALL", "FLUSHDB ASYNC")
}
