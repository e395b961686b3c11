package bitcmd_test

import (
	"testing"

	"github.com/shardlab/shardlab/node/internal/handler/bitcmd"
	"github.com/shardlab/shardlab/node/internal/handler/stringcmd"
	"github.com/shardlab/shardlab/node/internal/testbed/enginetest"
)

func TestBits(t *testing.T) {
	s := enginetest.New(t, bitcmd.Register, stringcmd.Register)
	s.WantNotified()
	s.Run(`
		SETBIT k 9 0          => 0
		SETBIT k 9 0          => 0
		SETBIT k 1 1          => 0
		GET k                 => "@\x00"
		GETBIT k 1            => 1
		GETBIT k 4294967295   => 0
		GETBIT k 4294967296   => -ERR bit offset is not an integer or out of range
		SETBIT k 1 2          => -ERR bit is not an integer or out of range
		BITOP NOT n k         => 2
		BITOP AND n none      => 0`)
	s.WantEffects("SETBIT k 9 0", "SETBIT k 1 1", "BITOP NOT n k", "BITOP AND n none")
	s.WantNotified("setbit k", "setbit k", "set n", "del n")
}

// Redis 7.0 has no BITCOUNT with a start alone, and looks for the key before it reads the span.
func TestSpansAsInValkey(t *testing.T) {
	enginetest.New(t, bitcmd.Register, stringcmd.Register).Run(`
		SET k "\xff\xf0"
		BITCOUNT k 1            => 4
		BITCOUNT none a b       => -ERR value is not an integer or out of range
		BITCOUNT none 0 1 WORD  => -ERR syntax error
		BITPOS none 0 a         => -ERR value is not an integer or out of range
		BITPOS none 0 3 5       => 0
		BITPOS none 1           => -1`)
}

func TestARefusedWriteThatGrowsTheStringIsPropagated(t *testing.T) {
	s := enginetest.New(t, bitcmd.Register)
	s.WantNotified()
	s.Run(`
		BITFIELD k OVERFLOW FAIL SET u2 8 9       => [nil]
		BITFIELD k OVERFLOW FAIL SET u2 8 9       => [nil]
		BITFIELD k GET i64 #9223372036854775807   => -ERR bit offset is not an integer or out of range`)
	s.WantEffects("BITFIELD k OVERFLOW FAIL SET u2 8 9")
	s.WantNotified()
}
