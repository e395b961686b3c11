package setcmd_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/handler/setcmd"
	"github.com/shardlab/shardlab/node/internal/handler/stringcmd"
	"github.com/shardlab/shardlab/node/internal/testbed/enginetest"
)

func TestMembers(t *testing.T) {
	s := enginetest.New(t, setcmd.Register, stringcmd.Register)
	s.Run(`SET text v`)
	s.WantNotified()
	s.Run(`
		SADD s 10 -1 2 2   => 3
		SADD s 2           => 0
		SMEMBERS s         => ["-1" "2" "10"]
		SADD s b a         => 2
		SSCAN s 0          => ["0" ["-1" "2" "10" "b" "a"]]
		SMISMEMBER s a 02  => [1 0]
		SMOVE s s a        => 1
		SMOVE s t z        => 0
		SMOVE s t a        => 1
		SMOVE none text a  => 0
		SMOVE s text b     => -WRONGTYPE Operation against a key holding the wrong kind of value
		SREM t a           => 1
		SCARD s            => 4`)
	s.WantNotified("sadd s", "sadd s", "srem s", "sadd t", "srem t", "del t")
}

func TestAlgebra(t *testing.T) {
	s := enginetest.New(t, setcmd.Register, stringcmd.Register)
	s.Run(`
		SADD a 1 2 3 4
		SADD b 0 3 4 5 6
		SADD c 1
		SET text v`)
	s.WantNotified()
	s.Run(`
		SINTER b a               => ["3" "4"]
		SINTER a none            => []
		SINTER none text         => -WRONGTYPE Operation against a key holding the wrong kind of value
		SUNION c b none          => ["0" "1" "3" "4" "5" "6"]
		SDIFF a b c              => ["2"]
		SDIFF a a                => []
		SINTERCARD 2 a b         => 2
		SINTERCARD 2 a b LIMIT 1 => 1
		SINTERCARD 3 a b         => -ERR Number of keys can't be greater than number of args
		SINTERCARD 1 a LIMIT -1  => -ERR LIMIT can't be negative
		SUNIONSTORE text a b     => 7
		SDIFFSTORE a a c         => 3
		SINTERSTORE text a c     => 0`)
	s.WantNotified("sunionstore text", "sdiffstore a", "del text")
	s.Session.Out.RESP3 = true
	s.Run(`SINTER a b => ~["3" "4"]`)
}

func TestPopPropagatesWhatItDrew(t *testing.T) {
	s := enginetest.New(t, setcmd.Register)
	unquoted := strings.NewReplacer(`"`, "", "[", "", "]", "")
	s.Run(`
		SADD s a b c d e
		SPOP s 0 => []`)
	one, two := unquoted.Replace(s.Do("SPOP s")), unquoted.Replace(s.Do("SPOP s 2"))
	s.Run(`
		SMISMEMBER s ` + one + " " + two + ` => [0 0 0]
		SPOP s 2
		SPOP s => nil`)
	s.WantEffects("SADD s a b c d e", "SREM s "+one, "SREM s "+two, "UNLINK s")
}

func TestSamplesAreDistinctAndFair(t *testing.T) {
	const members, draws = 30, 12000
	for _, listpackEntries := range []int{0, members} {
		for _, count := range []int{4, 20, -4, -40} {
			s := enginetest.New(t, setcmd.Register)
			s.Engine.Config.SetMaxListpackEntries = listpackEntries
			for i := range members {
				s.Send("SADD", "s", fmt.Sprint("m", i))
			}
			size, drawn := max(count, -count), map[string]int{}
			for range draws / size {
				sample := strings.Fields(strings.Trim(s.Do(fmt.Sprint("SRANDMEMBER s ", count)), "[]"))
				if len(sample) != size || count > 0 && len(slices.Compact(slices.Sorted(slices.Values(sample)))) != size {
					t.Fatalf("count %d gave %v", count, sample)
				}
				for _, member := range sample {
					drawn[member]++
				}
			}
			times := slices.Sorted(maps.Values(drawn))
			if fair := draws / members; len(times) != members || times[members-1] > 2*fair || times[0] < fair/4 {
				t.Errorf("count %d drew the members %v times", count, times)
			}
		}
	}
}

func TestPopRepeatsALongKeyLessOften(t *testing.T) {
	var members strings.Builder
	for i := range 4000 {
		fmt.Fprint(&members, " ", i)
	}
	for key, want := range map[string]int{"k": 3, strings.Repeat("k", 3000): 1} {
		s, commands := enginetest.New(t, setcmd.Register), 0
		s.Run("SADD " + key + members.String())
		s.Engine.Hooks.Effects.Add(func(effects engine.Effects) { commands += effects.Commands })
		if s.Run("SPOP " + key + " 3000"); commands != want {
			t.Errorf("with a key of %d bytes SPOP is sent as %d commands, want %d", len(key), commands, want)
		}
	}
}
