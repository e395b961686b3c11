package stringcmd_test

import (
	"testing"

	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/handler/listcmd"
	"github.com/shardlab/shardlab/node/internal/handler/stringcmd"
	"github.com/shardlab/shardlab/node/internal/testbed/enginetest"
)

func TestWritingOnlyOverAKnownValue(t *testing.T) {
	enginetest.New(t, stringcmd.Register).Run(`SET k 1 IFEQ 0 => -ERR syntax error`)
	enginetest.NewAs(t, flavor.Valkey91, stringcmd.Register, listcmd.Register).Run(`
		SET k 1 IFEQ ""       => nil
		SET k 1               => OK
		SET k 2 IFEQ 0 GET    => "1"
		SET k 2 IFEQ 1        => OK
		SET k 3 IFEQ 2 XX     => -ERR syntax error
		SET k 3 IFEQ 2 IFEQ 2 => -ERR syntax error
		DELIFEQ k 1           => 0
		DELIFEQ k 2           => 1
		GET k                 => nil
		RPUSH l a             => 1
		SET l 1 IFEQ a        => -WRONGTYPE Operation against a key holding the wrong kind of value
		DELIFEQ l a           => -WRONGTYPE Operation against a key holding the wrong kind of value`)
}

func TestMSetExWritesAllOrNothing(t *testing.T) {
	enginetest.NewAs(t, flavor.Valkey91, stringcmd.Register).Run(`
		MSETEX 1 a 1 NX EX 10  => 1
		MSETEX 2 b 2 a 2 NX    => 0
		MSETEX 2 a 2 b 2 XX    => 0
		MGET a b               => ["1" nil]
		MSETEX 2 a 3 b 3 PXAT 1 => 1
		MGET a b               => [nil nil]
		MSETEX 0 a 1           => -ERR invalid numkeys value or out of range
		MSETEX 2 a 1 b         => -ERR syntax error
		MSETEX 1 a 1 GET       => -ERR syntax error
		MSETEX 1 a 1 EX 0      => -ERR invalid expire time in 'msetex' command`)
}
