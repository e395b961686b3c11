package streamcmd_test

import (
	"strings"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/handler/streamcmd"
	"github.com/shardlab/shardlab/node/internal/testbed/enginetest"
)

// startWithDeliveries has entries 1 to 4, of which ann holds the first three.
func startWithDeliveries(t *testing.T) *enginetest.Server {
	s := enginetest.NewAs(t, flavor.Redis88, streamcmd.Register)
	s.Run(`
		XADD s 1 a 1
		XADD s 2 a 2
		XADD s 3 a 3
		XADD s 4 a 4
		XGROUP CREATE s g 0
		XREADGROUP GROUP g ann COUNT 3 STREAMS s >`)
	return s
}

func TestDeletionsHeedTheGroups(t *testing.T) {
	startWithDeliveries(t).Run(`
		XGROUP CREATE s h 0
		XREADGROUP GROUP h bob COUNT 2 STREAMS s >
		XACKDEL s g ACKED IDS 3 1 3 4   => [2 2 -1]
		XTRIM s MAXLEN 0 ACKED          => 0
		XACKDEL s h ACKED IDS 1 1       => [1]
		XDELEX s ACKED IDS 2 1 2        => [-1 2]
		XDELEX s KEEPREF IDS 1 2        => [1]
		XPENDING s g                    => [1 "2-0" "2-0" [["ann" "1"]]]
		XDELEX s DELREF IDS 1 2         => [-1]
		XPENDING s h                    => [0 nil nil nil]
		XREADGROUP GROUP g ann STREAMS s >
		XTRIM s MAXLEN ~ 0 DELREF       => 2
		XPENDING s g                    => [0 nil nil nil]`)
}

func TestReleasedEntriesAreClaimedFirst(t *testing.T) {
	s := startWithDeliveries(t)
	s.Clock.Advance(time.Second)
	s.Run(`
		XNACK s g SILENT IDS 2 3 9 => 1
		XNACK s g FATAL IDS 1 2    => 1
		XPENDING s g - + 9         => [["1-0" "ann" 1000 1] ["2-0" "" -1 9223372036854775807] ["3-0" "" -1 0]]
		XREADGROUP GROUP g bob CLAIM 2000 COUNT 1 STREAMS s > => [["s" [["3-0" ["a" "3"] 1000000001000 0]]]]
		XDEL s 2
		XREADGROUP GROUP g bob CLAIM 1000 STREAMS s >         => [["s" [["1-0" ["a" "1"] 1000 1] ["4-0" ["a" "4"] 0 0]]]]
		XAUTOCLAIM s g bob 5000 0  => ["0-0" [] ["2-0"]]
		XPENDING s g - + 9         => [["1-0" "bob" 0 2] ["3-0" "bob" 0 1] ["4-0" "bob" 0 1]]`)
}

func TestABlockedConsumerClaimsWhatBecomesIdle(t *testing.T) {
	s := startWithDeliveries(t)
	s.Run("XREADGROUP GROUP g ann NOACK STREAMS s >")
	waiter := s.Connect()
	const wait = "XREADGROUP GROUP g bob BLOCK 0 CLAIM 500 COUNT 1 STREAMS s > =>"
	waiter.Run(wait)
	s.Run("XNACK s g FAIL IDS 1 3")
	waiter.Run(`=> [["s" [["3-0" ["a" "3"] 1000000000000 1]]]]`)
	waiter.Run(wait)
	s.Clock.Advance(499 * time.Millisecond)
	waiter.Run("=>")
	s.Clock.Advance(time.Millisecond)
	waiter.Run(`=> [["s" [["1-0" ["a" "1"] 500 1]]]]`)
}

func TestAMessageIsAddedOnceWhileItIsRemembered(t *testing.T) {
	s := enginetest.NewAs(t, flavor.Redis88, streamcmd.Register)
	s.Run(`
		XADD s IDMP p i * a 1          => "1000000000000-0"
		XADD s IDMP p i * a 2          => "1000000000000-0"
		XADD s IDMPAUTO q * a 1 b 2    => "1000000000000-1"`)
	s.WantEffects("XADD s IDMP p i 1000000000000-0 a 1", "XADD s IDMP p i 1000000000000-0 a 2", "XADD s IDMPAUTO q 1000000000000-1 a 1 b 2")
	s.Clock.Advance(100 * time.Second)
	s.Run(`XADD s IDMPAUTO q * b 2 a 1 => "1000000000000-1"`)
	s.Clock.Advance(time.Second)
	s.Run(`
		XADD s IDMP p i * a 1          => "1000000101000-0"
		XCFGSET s IDMP-MAXSIZE 1       => OK
		XADD s IDMP p i * a 1          => "1000000101000-1"
		XADD s IDMP p j * a 1          => "1000000101000-2"
		XADD s IDMP p i * a 1          => "1000000101000-3"`)
	const want = `"pids-tracked" 1 "iids-tracked" 1 "iids-added" 6 "iids-duplicates" 2`
	if got := s.Do("XINFO STREAM s"); !strings.Contains(got, want) {
		t.Errorf("got %s, want %s in it", got, want)
	}
}

func TestAReplicaTakesItsPrimarysWordForADuplicate(t *testing.T) {
	s := enginetest.NewAs(t, flavor.Redis88, streamcmd.Register)
	s.Turn(func() {
		primary := s.Engine.NewSession(engine.Loader, nil)
		for _, line := range []string{"IDMP p i 1000000000000-0", "IDMP p i 1000000000000-1", "IDMP p i 1000000000000-1", "IDMP p forgotten *"} {
			if err := primary.Apply(strings.Fields("XADD s " + line + " a 1")...); err != nil {
				t.Errorf("%s: %v", line, err)
			}
		}
	})
	s.Run(`
		XLEN s                => 2
		XADD s IDMP p i * a 1 => "1000000000000-1"`)
}
