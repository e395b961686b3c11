package listcmd_test

import (
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/internal/handler/listcmd"
	"github.com/shardlab/shardlab/node/internal/handler/stringcmd"
	"github.com/shardlab/shardlab/node/internal/testbed/enginetest"
)

func TestEnds(t *testing.T) {
	s := enginetest.New(t, listcmd.Register)
	s.WantNotified()
	s.Run(`
		LPUSHX l a          => 0
		LPUSH l b a         => 2
		RPUSHX l c d e      => 5
		LPOP l 0            => []
		LPOP l -1           => -ERR value is out of range, must be positive
		RPOP l 2            => ["e" "d"]
		LMOVE l l LEFT RIGHT => "a"
		RPOPLPUSH l m       => "a"
		LMPOP 2 x l RIGHT COUNT 9 => ["l" ["c" "b"]]
		LMPOP 1 l LEFT      => nil
		LMPOP 0 l LEFT      => -ERR numkeys should be greater than 0
		LMPOP 2 l LEFT      => -ERR syntax error
		LMPOP 1 l LEFT COUNT 0 => -ERR count should be greater than 0
		LMPOP 1 l LEFT COUNT 1 COUNT 1 => -ERR syntax error`)
	s.WantNotified("lpush l", "rpush l", "rpop l", "rpush l", "lpop l", "lpush m", "rpop l", "rpop l", "del l")
	s.WantEffects("LPUSH l b a", "RPUSHX l c d e", "RPOP l 2", "LMOVE l l LEFT RIGHT", "RPOPLPUSH l m", "RPOP l 2")
}

func TestIndexesAndSearches(t *testing.T) {
	enginetest.New(t, listcmd.Register).Run(`
		LSET l 0 x                 => -ERR no such key
		LINDEX l nonsense          => nil
		RPUSH l a b a c a
		LINDEX l -2                => "c"
		LINDEX l -6                => nil
		LSET l 5 x                 => -ERR index out of range
		LRANGE l -100 1            => ["a" "b"]
		LRANGE l 0 -100            => []
		LPOS l a RANK -2           => 2
		LPOS l a COUNT 0 MAXLEN 3  => [0 2]
		LPOS l a RANK 4            => nil
		LPOS l a COUNT -1          => -ERR COUNT can't be negative
		LINSERT l AFTER z y        => -1
		LINSERT l AFTER c d        => 6
		LREM l -2 a                => 2
		LSET l -1 e                => OK
		LRANGE l 0 -1              => ["a" "b" "c" "e"]
		LTRIM l 1 -2               => OK
		LRANGE l 0 -1              => ["b" "c"]
		LTRIM l 5 1                => OK
		LLEN l                     => 0`)
}

func TestBlockedClientsAreServedInOrder(t *testing.T) {
	s := enginetest.New(t, listcmd.Register)
	first, second, third, chained := s.Connect(), s.Connect(), s.Connect(), s.Connect()
	first.Run(`BRPOP other l 0 =>`)
	second.Run(`BLMOVE l m LEFT RIGHT 0 =>`)
	third.Run(`BLMPOP 0 1 l LEFT COUNT 5 =>`)
	chained.Run(`BRPOPLPUSH m n 0 =>`)
	s.Run(`RPUSH l a b c d => 4`)
	first.Run(`=> ["l" "d"]`)
	second.Run(`=> "a"`)
	third.Run(`=> ["l" ["b" "c"]]`)
	chained.Run(`=> "a"`)
	s.WantEffects("RPUSH l a b c d", "RPOP l", "LMOVE l m LEFT RIGHT", "LPOP l 2", "RPOPLPUSH m n")
}

func TestBlockingEndsWithoutAnElement(t *testing.T) {
	s := enginetest.New(t, listcmd.Register, stringcmd.Register)
	s.Run(`
		BLPOP l -1  => -ERR timeout is negative
		BLPOP l 1.5 =>`)
	s.Clock.Advance(1499 * time.Millisecond)
	s.Run(`=>`)
	s.Clock.Advance(time.Millisecond)
	s.Run(`
		=> nil
		SET text v
		BRPOPLPUSH l text 0 =>`)
	s.Connect().Run(`RPUSH l a => 1`)
	s.Run(`
		=> -WRONGTYPE Operation against a key holding the wrong kind of value
		LLEN l => 1
		MULTI
		BLPOP missing 0
		BLMOVE missing l LEFT LEFT 0
		EXEC => [nil nil]`)
	s.WantEffects("SET text v", "RPUSH l a")
}
