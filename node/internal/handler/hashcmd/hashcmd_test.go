package hashcmd_test

import (
	"testing"

	"github.com/shardlab/shardlab/node/internal/handler/hashcmd"
	"github.com/shardlab/shardlab/node/internal/testbed/enginetest"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

func TestFields(t *testing.T) {
	s := enginetest.New(t, hashcmd.Register)
	s.WantNotified()
	s.Run(`
		HSET h b 1 a 2 b 3 => 2
		HMSET h c four     => OK
		HSET h a 1 b       => -ERR wrong number of arguments for 'hset' command
		HSETNX h a 9       => 0
		HGETALL h          => ["b" "3" "a" "2" "c" "four"]
		HKEYS h            => ["b" "a" "c"]
		HVALS h            => ["3" "2" "four"]
		HMGET h a z        => ["2" nil]
		HSTRLEN h c        => 4
		HEXISTS h z        => 0
		HDEL h z           => 0
		HDEL h a b c c     => 3
		HLEN h             => 0
		HGET h a           => nil
		HSETNX h a 9       => 1`)
	s.WantNotified("hset h", "hset h", "hdel h", "del h", "hset h")
	s.Session.Out.RESP3 = true
	s.Run(`
		HGETALL h                  => {"a" "9"}
		HGETALL missing            => {}
		HRANDFIELD h -2 WITHVALUES => [["a" "9"] ["a" "9"]]`)
}

func TestCounters(t *testing.T) {
	s := enginetest.New(t, hashcmd.Register)
	s.Run(`
		HINCRBYFLOAT h f inf            => -ERR value is NaN or Infinity
		HINCRBYFLOAT h f 0.1            => "0.1"
		HINCRBYFLOAT h f 0.2            => "0.3"
		HINCRBY h f 1                   => -ERR hash value is not an integer
		HINCRBY h n 9223372036854775807 => 9223372036854775807
		HINCRBY h n 1                   => -ERR increment or decrement would overflow
		HSET h s text
		HINCRBYFLOAT h s 1              => -ERR hash value is not a float`)
	s.WantEffects("HSET h f 0.1", "HSET h f 0.3", "HINCRBY h n 9223372036854775807", "HSET h s text")
}

func TestScanAndSample(t *testing.T) {
	enginetest.New(t, hashcmd.Register).Run(`
		HSCAN h 0 NONSENSE                           => ["0" []]
		HRANDFIELD h                                 => nil
		HRANDFIELD h -5                              => []
		HSET h ab 1 ac 2 b 3
		HSCAN h 0 MATCH a* COUNT 1                   => ["0" ["ab" "1" "ac" "2"]]
		HSCAN h 0 NOVALUES                           => ["0" ["ab" "ac" "b"]]
		HSCAN h x                                    => -ERR invalid cursor
		HRANDFIELD h 0                               => []
		HRANDFIELD h 9 WITHVALUES                    => ["ab" "1" "ac" "2" "b" "3"]
		HRANDFIELD h 1 WITHSCORES                    => -ERR syntax error
		HRANDFIELD h -9223372036854775807 WITHVALUES => -ERR value is out of range
		HRANDFIELD h -9223372036854775807            => -` + string(resp.ErrTooLarge))
}
