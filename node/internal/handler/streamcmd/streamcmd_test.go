package streamcmd_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/handler/keycmd"
	"github.com/shardlab/shardlab/node/internal/handler/streamcmd"
	"github.com/shardlab/shardlab/node/internal/testbed/enginetest"
)

func TestIDsAreChosenByTheClockAndPropagated(t *testing.T) {
	s := enginetest.New(t, streamcmd.Register)
	s.Run(`
		XADD s 0-* a 1                  => "0-1"
		XADD s * a 2                    => "1000000000000-0"
		XADD s * a 3                    => "1000000000000-1"
		XADD s 2000000000000-18446744073709551615 a 4
		XADD s 2000000000000-* a 5      => -ERR The ID specified in XADD is equal or smaller than the target stream top item
		XADD s * a 5                    => "2000000000001-0"
		XADD none NOMKSTREAM * a 1      => nil`)
	s.WantEffects("XADD s 0-1 a 1", "XADD s 1000000000000-0 a 2", "XADD s 1000000000000-1 a 3",
		"XADD s 2000000000000-18446744073709551615 a 4", "XADD s 2000000000001-0 a 5")
	s.Run(`
		XSETID s 18446744073709551615-18446744073709551615
		XADD s * a 6 => -ERR The stream has exhausted the last possible ID, unable to add more items`)
}

func TestApproximateTrimmingTakesWholeNodesAndPropagatesExactly(t *testing.T) {
	s := enginetest.New(t, streamcmd.Register)
	s.Engine.Config.StreamNodeMaxEntries = 3
	var adds []string
	for i := range 10 {
		adds = append(adds, fmt.Sprintf("XADD s %d a b", i+1))
	}
	s.Run(strings.Join(adds, "\n"))
	s.WantEffects(adds...)
	s.WantNotified()
	s.Run(`
		XTRIM s MAXLEN ~ 8          => 0
		XTRIM s MAXLEN ~ 0 LIMIT 5  => 3
		XADD s MINID ~ 9 11 a b     => "11-0"
		XTRIM s MINID 9             => 2`)
	s.WantEffects("XTRIM s MAXLEN = 7", "XADD s MAXLEN = 5 11-0 a b", "XTRIM s MINID 9")
	s.WantNotified("xtrim s", "xadd s", "xtrim s", "xtrim s")
}

func TestXREADBlocksForEntriesAfterItsCall(t *testing.T) {
	s := enginetest.New(t, streamcmd.Register)
	reader := s.Connect()
	s.Run(`XADD s 1 a 1`)
	reader.Run(`
		XREAD STREAMS s +                  => [["s" [["1-0" ["a" "1"]]]]]
		XREAD BLOCK 0 STREAMS none s $ $   =>`)
	s.Run(`
		MULTI
		XADD s 2 a 2
		XADD s 3 a 3
		EXEC`)
	reader.Run(`
		=> [["s" [["2-0" ["a" "2"]] ["3-0" ["a" "3"]]]]]
		XREAD BLOCK 100 STREAMS s 9 =>`)
	s.Clock.Advance(99 * time.Millisecond)
	s.Run(`XADD s 4 a 4`)
	reader.Run(`=>`)
	s.Clock.Advance(time.Millisecond)
	reader.Run(`=> nil`)
}

func TestBlockedConsumersTakeTurnsAndHearOfTheGroupsEnd(t *testing.T) {
	const gone = "=> -NOGROUP No such key 's' or consumer group 'g' in XREADGROUP with GROUP option"
	s := enginetest.New(t, streamcmd.Register, keycmd.Register)
	first, second := s.Connect(), s.Connect()
	s.Run(`XGROUP CREATE s g $ MKSTREAM`)
	first.Run(`XREADGROUP GROUP g first BLOCK 0 STREAMS s > =>`)
	second.Run(`XREADGROUP GROUP g second BLOCK 0 STREAMS s > =>`)
	s.Run(`XADD s 1 a 1`)
	first.Run(`=> [["s" [["1-0" ["a" "1"]]]]]`)
	second.Run(`=>`)
	s.WantEffects("XGROUP CREATE s g $ MKSTREAM", "XGROUP CREATECONSUMER s g first", "XGROUP CREATECONSUMER s g second",
		"XADD s 1 a 1", "MULTI", "XCLAIM s g first 0 1-0 TIME 1000000000000 RETRYCOUNT 1 FORCE JUSTID LASTID 1-0",
		"XGROUP SETID s g 1-0 ENTRIESREAD 1", "EXEC")
	s.Run(`XGROUP DESTROY s g`)
	second.Run(gone)

	s.Run(`XGROUP CREATE s g $`)
	second.Run(`XREADGROUP GROUP g second BLOCK 0 STREAMS s > =>`)
	s.Run(`DEL s`)
	second.Run(gone)
}

func TestOnlyIdleEntriesAreClaimed(t *testing.T) {
	s := enginetest.New(t, streamcmd.Register)
	s.Run(`
		XGROUP CREATE s g 0 MKSTREAM
		XADD s 1 a 1
		XADD s 2 a 2
		XADD s 3 a 3
		XREADGROUP GROUP g slow COUNT 2 STREAMS s >`)
	s.Clock.Advance(time.Second)
	s.WantNotified()
	s.Run(`
		XREADGROUP GROUP g slow STREAMS s >
		XPENDING s g IDLE 1000 - + 9   => [["1-0" "slow" 1000 1] ["2-0" "slow" 1000 1]]
		XCLAIM s g idle 1001 1         => []
		XDEL s 1
		XAUTOCLAIM s g quick 1000 -    => ["0-0" [["2-0" ["a" "2"]]] ["1-0"]]
		XCLAIM s g quick 0 3 IDLE 7 JUSTID => ["3-0"]
		XPENDING s g - + 9             => [["2-0" "quick" 0 2] ["3-0" "quick" 7 1]]`)
	s.WantNotified("xgroup-createconsumer s", "xdel s", "xgroup-createconsumer s")
	s.Clock.Advance(5 * time.Millisecond)
	s.Run(`XINFO CONSUMERS s g => [` +
		`["name" "idle" "pending" 0 "idle" 5 "inactive" -1] ` +
		`["name" "quick" "pending" 2 "idle" 5 "inactive" 5] ` +
		`["name" "slow" "pending" 0 "idle" 5 "inactive" 5]]`)
}

func TestLagIsUnknownOnlyAcrossADeletedEntry(t *testing.T) {
	enginetest.New(t, streamcmd.Register).Run(`
		XADD s 1 a 1
		XADD s 2 a 2
		XADD s 3 a 3
		XGROUP CREATE s g 0
		XINFO GROUPS s => [["name" "g" "consumers" 0 "pending" 0 "last-delivered-id" "0-0" "entries-read" nil "lag" 3]]
		XDEL s 2
		XINFO GROUPS s => [["name" "g" "consumers" 0 "pending" 0 "last-delivered-id" "0-0" "entries-read" nil "lag" nil]]
		XREADGROUP GROUP g c NOACK STREAMS s >
		XADD s 4 a 4
		XINFO GROUPS s => [["name" "g" "consumers" 1 "pending" 0 "last-delivered-id" "3-0" "entries-read" 3 "lag" 1]]`)
}

// Redis 7.0 words these differently, or lets them pass.
func TestErrorsAsInValkey(t *testing.T) {
	enginetest.New(t, streamcmd.Register).Run(`
		XREAD STREAMS a b 0 => -ERR Unbalanced 'xread' list of streams: for each stream key an ID or '$' must be specified.
		XGROUP CREATE s g 0 MKSTREAM
		XREAD STREAMS s +   => -ERR the stream last element ID is 0-0
		XADD s 5 a 1
		XDEL s 5
		XSETID s 4          => -ERR The ID specified in XSETID is smaller than current max_deleted_entry_id`)
}

func TestDeliveriesStopAtHalfAGigabyteOfEffects(t *testing.T) {
	s := enginetest.New(t, streamcmd.Register)
	megabyte := strings.Repeat("x", 1<<20)
	s.Engine.MuteEffects(engine.Everywhere) // they are counted all the same
	s.Run(strings.Repeat("XADD s 0-* field value\n", 600) + "XGROUP CREATE s g 0")
	for _, line := range []string{
		"XREADGROUP GROUP g @ STREAMS s >",
		"XREADGROUP GROUP g @ COUNT 100 STREAMS" + strings.Repeat(" s", 10) + strings.Repeat(" 0", 10),
		"XCLAIM s g @ 0" + strings.Repeat(" 0-1", 600),
	} {
		if got := strings.Count(s.Do(strings.Replace(line, "@", megabyte, 1)), "value"); got != 512 {
			t.Errorf("%.50s delivered %d entries, want 512", line, got)
		}
	}
	if got := strings.Count(s.Do("XREADGROUP GROUP g other STREAMS s >"), "value"); got != 600-512 {
		t.Errorf("the next read delivered %d entries, want the other %d", got, 600-512)
	}
	if got := s.Do("XAUTOCLAIM s g " + megabyte + " 0 0 COUNT 600 JUSTID"); !strings.HasPrefix(got, `["0-513" `) {
		t.Errorf("XAUTOCLAIM = %.50s, want it to go on from 0-513", got)
	}
}
