package streamcmd_test

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/internal/command/keycmd"
	"github.com/shardlab/shardlab/node/internal/command/streamcmd"
	"github.com/shardlab/shardlab/node/internal/enginetest"
	"github.com/shardlab/shardlab/node/internal/rdb"
)

// generate returns a command, valid or not, on IDs near a time that the caller moves on.
func generate(random *rand.Rand, now int) []string {
	const key, group, consumer = " {s|s|s|t}", " {g|g|h}", " {ann|bob}"
	id := fmt.Sprintf(" {%d|%d|%d|%d|%d|%d}{||||-0|-1|-x}", now, now-1, now-2, now-4, now-9, now-20)
	bound := " {-|+|{|(}" + id[1:] + "}"
	trim := " {MAXLEN {|~|~|=} {0|9|14|20|30|-1}|MINID {|~|~}" + id + "} {||||LIMIT {0|4|-1}}"
	entry := fmt.Sprintf(" %d{|-*|-*|-1} {a {1|-5000|%s}|a 1 b 2|c 70000|a}", now, strings.Repeat("v", 70))
	return enginetest.Generate(random,
		"XADD"+key+entry, "XADD"+key+entry, "XADD"+key+entry, "XADD"+key+" {|NOMKSTREAM}"+entry,
		"{XADD"+key+trim+entry+"|XTRIM"+key+trim+"|XLEN"+key+"|XDEL"+key+id+id+"}",
		"{XRANGE|XREVRANGE}"+key+bound+bound+" {||COUNT {0|2|x}|COUNT}",
		"XREAD {|COUNT 2|NOACK} STREAMS {s"+id+"|s t"+id+" {$|0|>}}",
		"XGROUP {CREATE|CREATE|SETID}"+key+group+" {0|$|"+id+"} {||MKSTREAM|ENTRIESREAD {3|-2}}",
		"{XGROUP {CREATECONSUMER|DELCONSUMER}"+key+group+consumer+"|XGROUP DESTROY t"+group+"|XINFO GROUPS"+key+"}",
		"XREADGROUP GROUP"+group+consumer+" {|COUNT 2|COUNT 1 NOACK} STREAMS"+key+" {>|>|0|$|"+id+"}",
		"{XACK"+key+group+id+id+"|XPENDING"+key+group+"|XPENDING"+key+group+bound+bound+" {0|3|x} {|ann|eve}}",
		"XCLAIM"+key+group+consumer+" {0|0|999999999|x}"+id+id+" {|FORCE} {|JUSTID} {||RETRYCOUNT 7|TIME x|LASTID"+id+"}",
		"XAUTOCLAIM"+key+group+consumer+" {0|0|999999999}"+bound+" {|COUNT {0|1|3}} {|JUSTID}",
		"XINFO STREAM"+key+" {|FULL|FULL COUNT {0|2}|COUNT}",
		fmt.Sprintf("XSETID t {%d|%[1]d-9} {|ENTRIESADDED {0|5000|-1}} {|MAXDELETEDID %d}", now+1, now-30),
	)
}

// times matches what depends on when a command ran.
const times = `\b1\d{12}\b| "active-time" -?\d+`

func TestAgreesWithARealServer(t *testing.T) {
	twins := enginetest.NewTwins(t, streamcmd.Register)
	// Also masked are the age in a line of XPENDING, and the size of the real server's index.
	twins.Mask = regexp.MustCompile(times + `|"(ann|bob)" \d+ |"radix-tree-nodes" \d+`)
	twins.Configure("stream-node-max-entries", "6")
	twins.Configure("stream-node-max-bytes", "190")
	random := rand.New(rand.NewPCG(1, 1))
	for i := range 5000 {
		if i == 2500 {
			twins.UseRESP3()
		}
		command := generate(random, 100+i/8)
		// Valkey creates a consumer whenever it is named, and Redis 7.0 only when it is served.
		switch command[0] {
		case "XREADGROUP":
			twins.Agree("XGROUP", "CREATECONSUMER", command[len(command)-2], command[2], command[3])
		case "XCLAIM", "XAUTOCLAIM":
			twins.Agree("XGROUP", "CREATECONSUMER", command[1], command[2], command[3])
		}
		twins.Agree(command...)
	}
}

func TestReplicasCopiesAndDumpsHoldTheSameStream(t *testing.T) {
	primary := enginetest.New(t, streamcmd.Register, keycmd.Register)
	primary.Engine.Config.StreamNodeMaxEntries = 4
	replica := primary.Replica(streamcmd.Register, keycmd.Register)
	// A replica has its own node sizes, and does not hear of a consumer that got nothing.
	local := regexp.MustCompile(`"(radix-tree-\w+|seen-time|active-time)" -?\d+`)
	state := func(s *enginetest.Server, key string) string {
		return local.ReplaceAllString(s.Send("XINFO", "STREAM", key, "FULL", "COUNT", "0"), "")
	}
	primary.Run(`XADD s 1 a 1`)
	random := rand.New(rand.NewPCG(2, 2))
	for i := range 3000 {
		command := generate(random, 100+i/8)
		primary.Send(command...)
		primary.Clock.Advance(time.Millisecond)
		if i%10 != 0 {
			continue
		}
		primary.Run(`COPY s copy REPLACE => 1`)
		primary.Turn(func() {
			e := primary.Engine
			restored, err := rdb.Restore(rdb.AppendDump(nil, e.Peek("s")), e.Config)
			if err != nil {
				t.Error(err)
				return
			}
			e.Put("restored", restored)
		})
		want := state(primary, "s")
		for name, got := range map[string]string{
			"replica": state(replica, "s"), "copy": state(primary, "copy"), "dump": state(primary, "restored"),
		} {
			if got != want {
				t.Fatalf("after %q the %s holds\n%s\nand the primary\n%s", command, name, got, want)
			}
		}
	}
}
