package hashcmd_test

import (
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/handler/hashcmd"
	"github.com/shardlab/shardlab/node/internal/handler/keycmd"
	"github.com/shardlab/shardlab/node/internal/testbed/enginetest"
)

// withExpiringFields has a hash h whose field a has a second left, b has two, and c stays.
func withExpiringFields(t *testing.T) *enginetest.Server {
	s := enginetest.NewAs(t, flavor.Redis74, hashcmd.Register, keycmd.Register)
	s.Run(`
		HSET h c 3 b 2 a 1               => 3
		HEXPIRE h 2 FIELDS 2 b z         => [1 -2]
		HPEXPIRE h 1000 NX FIELDS 2 a b  => [1 0]`)
	s.WantEffects("HSET h c 3 b 2 a 1", "HPEXPIREAT h 1000000002000 FIELDS 1 b", "HPEXPIREAT h 1000000001000 FIELDS 1 a")
	s.WantNotified()
	return s
}

func TestFieldsExpireUnasked(t *testing.T) {
	s := withExpiringFields(t)
	s.Run(`HKEYS h => ["a" "b" "c"]`)
	s.Clock.Advance(1100 * time.Millisecond)
	s.WantEffects("HDEL h a")
	s.Run(`
		HTTL h FIELDS 3 a b c  => [-2 1 -1]
		HPTTL h FIELDS 1 b     => [900]
		HDEL h c               => 1`)
	s.Clock.Advance(time.Second)
	s.WantEffects("HDEL h c", "HDEL h b")
	s.WantNotified("hexpired h", "hdel h", "hexpired h", "del h")
}

func TestFieldsExpireWhenTheyAreUsed(t *testing.T) {
	s := withExpiringFields(t)
	s.Turn(func() { s.Engine.SetActiveExpiry(false) })
	s.Clock.Advance(3 * time.Second)
	s.Run(`
		HLEN h                 => 3
		HGETALL h              => ["c" "3"]
		HSCAN h 0              => ["0" ["c" "3"]]
		HPERSIST h FIELDS 1 a  => [-2]
		HGET h a               => nil
		HINCRBY h b 5          => 5
		HTTL h FIELDS 1 b      => [-1]`)
	s.WantEffects("HDEL h a", "MULTI", "HDEL h b", "HINCRBY h b 5", "EXEC")
	s.WantNotified("hexpired h", "hexpired h", "hincrby h")
}

func TestAReplicaOnlyHidesExpiredFields(t *testing.T) {
	s := withExpiringFields(t)
	s.Turn(func() { s.Engine.SetReplica(true) })
	s.Clock.Advance(3 * time.Second)
	s.Run(`
		HMGET h a c  => [nil "3"]
		HEXISTS h b  => 0
		HLEN h       => 3`)
	s.WantNotified()
	s.Turn(func() { s.Engine.SetReplica(false) })
	s.Clock.Advance(time.Second)
	s.Run(`HLEN h => 1`)
}

func TestExpiriesGoWhereTheHashGoes(t *testing.T) {
	s := withExpiringFields(t)
	s.Run(`
		COPY h twin               => 1
		COPY h gone               => 1
		RENAME h moved            => OK
		DEL gone                  => 1
		HSET twin a 9             => 0
		HINCRBYFLOAT moved a 0.5  => "1.5"`)
	s.Clock.Advance(3 * time.Second)
	s.Run(`
		HLEN moved  => 1
		HLEN twin   => 2`)
}
