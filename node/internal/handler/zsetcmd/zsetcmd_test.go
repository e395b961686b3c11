package zsetcmd_test

import (
	"testing"

	"github.com/shardlab/shardlab/node/internal/handler/setcmd"
	"github.com/shardlab/shardlab/node/internal/handler/zsetcmd"
	"github.com/shardlab/shardlab/node/internal/testbed/enginetest"
)

// inBothEncodings runs a test on small sorted sets and on large ones.
func inBothEncodings(t *testing.T, test func(*enginetest.Server)) {
	for name, entries := range map[string]int{"listpack": 128, "skiplist": 0} {
		t.Run(name, func(t *testing.T) {
			s := enginetest.New(t, zsetcmd.Register, setcmd.Register)
			s.Engine.Config.ZSetMaxListpackEntries = entries
			test(s)
		})
	}
}

func TestAddOptions(t *testing.T) {
	inBothEncodings(t, func(s *enginetest.Server) {
		s.WantNotified()
		s.Run(`
			ZADD z XX 1 a         => 0
			ZADD z XX INCR 1 a    => nil
			ZADD z 1 a x b        => -ERR value is not a valid float
			ZADD z 1 a 2 b        => 2
			ZADD z CH 1 a         => 0
			ZADD z GT CH 0 a 3 b 4 c => 2
			ZADD z LT INCR 1 a    => nil
			ZADD z NX 9 a         => 0
			ZINCRBY z inf c       => "inf"
			ZINCRBY z -inf c      => -ERR resulting score is not a number (NaN)
			ZMSCORE z a b none    => ["1" "3" nil]
			ZADD z NX XX 1 a      => -ERR XX and NX options at the same time are not compatible
			ZADD z NX GT 1 a      => -ERR GT, LT, and/or NX options at the same time are not compatible
			ZADD z INCR 1 a 2 b   => -ERR INCR option supports a single increment-element pair
			ZADD z CH 1           => -ERR syntax error`)
		s.WantNotified("zadd z", "zadd z", "zincr z")
	})
}

func TestRanges(t *testing.T) {
	inBothEncodings(t, func(s *enginetest.Server) {
		s.Run(`
			ZADD z 1 a 2 b 2 c 3 d inf e
			ZRANK z c                               => 2
			ZREVRANK z d WITHSCORE                  => [1 "3"]
			ZRANGE z 1 -3 WITHSCORES                => ["b" "2" "c" "2"]
			ZREVRANGE z 0 1                         => ["e" "d"]
			ZRANGE z (1 3 BYSCORE                   => ["b" "c" "d"]
			ZRANGE z (inf -inf BYSCORE REV LIMIT 1 2 => ["c" "b"]
			ZRANGEBYSCORE z -inf inf LIMIT -1 2     => []
			ZREVRANGEBYSCORE z 1 3                  => []
			ZCOUNT z "" 1e999                       => 5
			ZCOUNT z (2 (2                          => 0
			ZCOUNT z nan 1                          => -ERR min or max is not a float
			ZRANGEBYSCORE z 1 2 REV                 => -ERR syntax error
			ZRANGE z 0 1 LIMIT 0 1 => -ERR syntax error, LIMIT is only supported in combination with either BYSCORE or BYLEX
			ZRANGESTORE y z 0 1 REV                 => 2
			ZRANGE y 0 -1                           => ["d" "e"]
			ZREMRANGEBYSCORE z 2 (3                 => 2
			ZREMRANGEBYRANK z -2 -1                 => 2
			ZSCAN z 0                               => ["0" ["a" "1"]]

			ZADD w 0 a 0 b 0 c 0 d
			ZRANGEBYLEX w (a [c                     => ["b" "c"]
			ZREVRANGEBYLEX w + - LIMIT 1 1          => ["c"]
			ZLEXCOUNT w + -                         => 0
			ZLEXCOUNT w a +                         => -ERR min or max not valid string range item
			ZREMRANGEBYLEX w - (c                   => 2
			ZCARD w                                 => 2`)
	})
}

func TestAlgebra(t *testing.T) {
	inBothEncodings(t, func(s *enginetest.Server) {
		s.Run(`
			ZADD a 1 x 2 y inf z
			ZADD b 5 y -inf z
			SADD s x y
			ZUNION 3 a b none WITHSCORES            => ["z" "0" "x" "1" "y" "7"]
			ZUNION 2 a s WEIGHTS 0 3 WITHSCORES     => ["z" "0" "x" "3" "y" "3"]
			ZINTER 2 a b AGGREGATE MAX WITHSCORES   => ["y" "5" "z" "inf"]
			ZINTERSTORE d 3 a b s AGGREGATE MIN     => 1
			ZSCORE d y                              => "1"
			ZDIFF 2 a s WITHSCORES                  => ["z" "inf"]
			ZDIFFSTORE d 2 a a                      => 0
			ZCARD d                                 => 0
			ZINTERCARD 2 a b LIMIT 1                => 1
			ZUNION 0 a                              => -ERR at least 1 input key is needed for 'zunion' command
			ZUNION 2 a                              => -ERR syntax error
			ZDIFF 1 a WEIGHTS 1                     => -ERR syntax error
			ZUNIONSTORE d 1 a WITHSCORES            => -ERR syntax error
			ZINTER 1 a WEIGHTS nan                  => -ERR weight value is not a float`)
	})
}

func TestPops(t *testing.T) {
	inBothEncodings(t, func(s *enginetest.Server) {
		first, second := s.Connect(), s.Connect()
		first.Run(`BZPOPMAX y z 0 =>`)
		second.Run(`BZMPOP 0 1 z MIN COUNT 2 =>`)
		s.Run(`ZADD z 1 a 2 b 3 c 4 d 5 e 6 f 7 g`)
		first.Run(`=> ["z" "g" "7"]`)
		second.Run(`=> ["z" [["a" "1"] ["b" "2"]]]`)
		s.Run(`ZPOPMAX z 1 => ["f" "6"]`)
		s.Session.Out.RESP3 = true
		s.Run(`
			ZRANGE z 0 0 WITHSCORES => [["c" ,3]]
			ZPOPMIN z               => ["c" ,3]
			ZPOPMIN z 1             => [["d" ,4]]
			ZMPOP 1 z MAX COUNT 9   => ["z" [["e" ,5]]]
			ZPOPMIN z               => []`)
		s.WantEffects("ZADD z 1 a 2 b 3 c 4 d 5 e 6 f 7 g", "ZPOPMAX z", "ZPOPMIN z 2",
			"ZPOPMAX z 1", "ZPOPMIN z", "ZPOPMIN z 1", "ZPOPMAX z 1")
	})
}
