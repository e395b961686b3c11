package stringcmd_test

import (
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/internal/handler/stringcmd"
	"github.com/shardlab/shardlab/node/internal/testbed/enginetest"
)

func TestSetOptions(t *testing.T) {
	enginetest.New(t, stringcmd.Register).Run(`
		SET k 1 XX          => nil
		SET k 1 NX NX       => OK
		SET k 2 NX GET      => "1"
		SET k 3 XX GET      => "1"
		GETSET k 4          => "3"
		SET k v NX XX       => -ERR syntax error
		SET k v EX 1 PX 1   => -ERR syntax error
		SET k v EX          => -ERR syntax error
		SET k v PERSIST     => -ERR syntax error
		GETEX k KEEPTTL     => -ERR syntax error
		SET k v EX 0        => -ERR invalid expire time in 'set' command
		SETEX k 9223372036854775807 v => -ERR invalid expire time in 'setex' command
		SET k v EX soon     => -ERR value is not an integer or out of range
		MSETNX a 1 k 2      => 0
		MSET a 1 b          => -ERR wrong number of arguments for 'mset' command
		MGET a k            => [nil "4"]
		GETDEL k            => "4"
		SETNX k 5           => 1`)
}

func TestExpiriesPropagateAsAbsoluteTimes(t *testing.T) {
	s := enginetest.New(t, stringcmd.Register)
	s.Run(`
		SETEX a 10 v
		SET a w KEEPTTL GET
		SET b v
		GETEX b PX 500
		GETEX b PERSIST
		SET b v PXAT 1`)
	s.WantEffects("SET a v PXAT 1000000010000", "SET a w KEEPTTL", "SET b v",
		"PEXPIREAT b 1000000000500", "PERSIST b", "UNLINK b")

	s.Clock.Advance(10 * time.Second)
	s.Run(`GET a => "w"`)
	s.Clock.Advance(time.Millisecond)
	s.Run(`GET a => nil`)
	s.WantEffects("UNLINK a")

	s.Run(`
		set c v pxat 2000000000000
		set c v pxat 2000000000000 GET`)
	s.WantEffects("set c v pxat 2000000000000", "SET c v PXAT 2000000000000")
}

func TestCounters(t *testing.T) {
	s := enginetest.New(t, stringcmd.Register)
	s.Run(`
		INCRBYFLOAT f 0.1   => "0.1"
		INCRBYFLOAT f 0.2   => "0.3"
		INCRBYFLOAT f inf   => -ERR increment would produce NaN or Infinity
		INCR f              => -ERR value is not an integer or out of range`)
	s.WantEffects("SET f 0.1 KEEPTTL", "SET f 0.3 KEEPTTL")
	s.Run(`
		DECR n                        => -1
		DECRBY n 9223372036854775807  => -9223372036854775808
		DECR n                        => -ERR increment or decrement would overflow
		DECRBY n -9223372036854775808 => -ERR decrement would overflow`)
}

func TestNoSettingLetsAShortRequestAllocateWithoutBound(t *testing.T) {
	s := enginetest.New(t, stringcmd.Register)
	s.Engine.Config.ProtoMaxBulkLen = 1 << 50
	s.Run(`
		SETRANGE k 999999999999 x => -ERR string exceeds maximum allowed size (proto-max-bulk-len)
		SETRANGE k 999999 x       => 1000000
		LCS k k                   => -ERR Insufficient memory, transient memory for LCS exceeds proto-max-bulk-len`)
}

func TestRanges(t *testing.T) {
	s := enginetest.New(t, stringcmd.Register)
	s.WantNotified()
	s.Run(`
		SETRANGE k 5 ""        => 0
		SETRANGE k 2 ab        => 4
		APPEND k cd            => 6
		GET k                  => "\x00\x00abcd"
		GETRANGE k -3 100      => "bcd"
		GETRANGE k 0 -100      => "\x00"
		GETRANGE k -1 -2       => ""
		SETRANGE k 536870912 x => -ERR string exceeds maximum allowed size (proto-max-bulk-len)`)
	s.WantNotified("setrange k", "append k")
}

func TestLCS(t *testing.T) {
	enginetest.New(t, stringcmd.Register).Run(`
		MSET a ohmytext b mynewtext
		LCS a b      => "mytext"
		LCS a b LEN  => 6
		LCS a b IDX  => ["matches" [[[4 7] [5 8]] [[2 3] [0 1]]] "len" 6]
		LCS a b IDX MINMATCHLEN 4 WITHMATCHLEN => ["matches" [[[4 7] [5 8] 4]] "len" 6]`)
}
