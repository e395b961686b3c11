package hllcmd_test

import (
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/internal/command/hllcmd"
	"github.com/shardlab/shardlab/node/internal/command/stringcmd"
	"github.com/shardlab/shardlab/node/internal/enginetest"
)

func TestOnlyChangesArePropagated(t *testing.T) {
	s := enginetest.New(t, hllcmd.Register)
	s.WantNotified()
	s.Run(`
		PFADD a          => 1
		PFADD a          => 0
		PFADD a x y      => 1
		PFADD a y        => 0
		PFCOUNT a        => 2
		PFCOUNT a        => 2
		PFMERGE b a none => OK
		PFCOUNT a b none => 2
		PFCOUNT none     => 0`)
	s.WantEffects("PFADD a", "PFADD a x y", "PFCOUNT a", "PFMERGE b a none")
	s.WantNotified("pfadd a", "pfadd a", "pfadd b")
}

func TestDamagedSketchesAreRefused(t *testing.T) {
	enginetest.New(t, hllcmd.Register, stringcmd.Register).Run(`
		SET text hello
		PFADD text x     => -WRONGTYPE Key is not a valid HyperLogLog string value.
		PFADD long x
		APPEND long more
		PFCOUNT long     => -INVALIDOBJ Corrupted HLL object detected
		PFMERGE new long => -INVALIDOBJ Corrupted HLL object detected
		GET new          => nil
		PFADD short
		SETRANGE short 16 "\x00\x00"
		PFADD short x    => -INVALIDOBJ Corrupted HLL object detected
		SETRANGE short 4 "\x00"
		PFCOUNT short    => -WRONGTYPE Key is not a valid HyperLogLog string value.`)
}

func TestHasTheBytesAndEstimatesOfARealServer(t *testing.T) {
	twins := enginetest.NewTwins(t, hllcmd.Register, stringcmd.Register)
	random := rand.New(rand.NewPCG(1, 1))
	for _, maxSparse := range []string{"30", "3000"} {
		twins.Configure("hll-sparse-max-bytes", maxSparse)
		a, b, both := "a"+maxSparse, "b"+maxSparse, "both"+maxSparse
		for size := 1; size < 30000; size *= 2 {
			add := []string{"PFADD", a}
			for range size {
				add = append(add, strings.Repeat("x", random.IntN(20))+strconv.Itoa(random.IntN(1e6)))
			}
			for _, command := range [][]string{
				add, {"PFCOUNT", a}, {"GET", a}, {"PFCOUNT", a, b}, {"PFMERGE", both, a, b}, {"PFCOUNT", both}, {"GET", both},
			} {
				twins.Agree(command...)
			}
			a, b = b, a
		}
	}
}
