package hllcmd_test

import (
	"testing"

	"github.com/shardlab/shardlab/node/internal/handler/hllcmd"
	"github.com/shardlab/shardlab/node/internal/handler/stringcmd"
	"github.com/shardlab/shardlab/node/internal/testbed/enginetest"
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
