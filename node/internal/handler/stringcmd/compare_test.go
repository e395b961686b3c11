package stringcmd_test

import (
	"testing"

	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/handler/stringcmd"
	"github.com/shardlab/shardlab/node/internal/testbed/enginetest"
)

func TestComparingByValueAndByDigest(t *testing.T) {
	enginetest.NewAs(t, flavor.Redis88, stringcmd.Register).Run(`
		SET k hello IFNE x                 => OK
		DIGEST k                           => "9555e8555c62dcfd"
		SET k x IFDNE 9555E8555C62DCFD     => nil
		SET k x IFDEQ 95                   => -ERR must be exactly 16 hexadecimal characters
		DELEX k IFNE hello                 => 0
		DELEX k IFDEQ 9555e8555c62dcfd     => 1
		SET k x IFDEQ 9555e8555c62dcfd     => nil`)
}

func TestIncrementsWithinBounds(t *testing.T) {
	s := enginetest.NewAs(t, flavor.Redis88, stringcmd.Register)
	s.Run(`
		INCREX k BYINT 4 UBOUND 5 EX 10 ENX       => [4 4]
		INCREX k BYINT 4 UBOUND 5 EX 20           => [4 0]
		INCREX k BYINT 4 UBOUND 5 EX 20 ENX SATURATE => [5 1]
		INCREX k BYFLOAT 0.1 PERSIST              => ["5.1" "0.1"]
		INCREX k BYFLOAT -9 LBOUND 2.5 SATURATE   => ["2.5" "-2.6"]
		INCREX k                                  => -ERR value is not an integer or out of range
		INCREX n BYINT 9223372036854775807        => [9223372036854775807 9223372036854775807]
		INCREX n                                  => [9223372036854775807 0]
		INCREX n UBOUND -9 SATURATE               => -ERR applied increment would overflow`)
	s.WantEffects("SET k 4 PXAT 1000000010000", "SET k 5 KEEPTTL", "SET k 5.1", "SET k 2.5 KEEPTTL", "SET n 9223372036854775807 KEEPTTL")
}
