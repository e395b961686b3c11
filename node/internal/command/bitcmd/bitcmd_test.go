package bitcmd_test

import (
	"math/rand/v2"
	"testing"

	"github.com/shardlab/shardlab/node/internal/command/bitcmd"
	"github.com/shardlab/shardlab/node/internal/command/stringcmd"
	"github.com/shardlab/shardlab/node/internal/enginetest"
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
	s.Run(`
		BITFIELD k OVERFLOW FAIL SET u2 8 9       => [nil]
		BITFIELD k OVERFLOW FAIL SET u2 8 9       => [nil]
		BITFIELD k GET i64 #9223372036854775807   => -ERR bit offset is not an integer or out of range`)
	s.WantEffects("BITFIELD k OVERFLOW FAIL SET u2 8 9")
}

func TestAgreesWithARealServer(t *testing.T) {
	const (
		key    = " {a|b|c}"
		index  = " {0|1|2|7|8|9|63|64|65|130|999|-1|-2|-9|-70|-999|-1000}"
		field  = " {i1|u1|i5|u5|i8|u8|i32|u63|i63|i64|i64|u64|i0|x8} {0|3|8|61|#1|#2|-1}"
		amount = " {0|1|-1|15|-17|100|255|-128|4611686018427387904|-4611686018427387904|9223372036854775807|x}"
		write  = " {|OVERFLOW {WRAP|SAT|SAT|FAIL|FAIL|NO}} {SET|INCRBY}" + field + amount
	)
	twins := enginetest.NewTwins(t, bitcmd.Register, stringcmd.Register)
	twins.Agree("MSET", "a", "1", "b", "", "c", "\xff")
	random := rand.New(rand.NewPCG(1, 1))
	for i := range 4000 {
		if i == 2000 {
			twins.UseRESP3()
		}
		twins.Agree(enginetest.Generate(random,
			"SETBIT"+key+index+" {0|1|1}", "GETBIT"+key+index, "GET"+key, "GET d",
			"SET"+key+` {""|12|"\xff\xff\xff\xff\xff\xff\xff\xff\xff"|"\x00\x00\x00\x00\x00\x00\x00\x00\x00\x01"}`,
			"BITCOUNT"+key, "BITCOUNT"+key+index+index+" {|BIT|BYTE|BIT BIT}",
			"BITPOS"+key+" {0|1|2} {|"+index+"}", "BITPOS"+key+" {0|1}"+index+index+" {|BIT|BYTE|WORD}",
			"BITOP {AND|OR|XOR|NOT|NAND} d {a|b|none} {|c|d|c none}",
			"BITFIELD"+key+write, "BITFIELD"+key+write+write+" GET"+field, "BITFIELD_RO"+key+" {GET"+field+"|SET u8 0 1|GET|}",
		)...)
	}
}
