package replication_test

import (
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/testbed/enginetest"
	"github.com/shardlab/shardlab/node/internal/testbed/nodetest"
	"github.com/shardlab/shardlab/node/internal/testbed/realserver"
)

// streamHistory leaves all that Redis 8 adds to a stream. Its IDs lie ahead of every clock.
const streamHistory = `xadd KEY 4000000000000-1 a 1
	xcfgset KEY idmp-duration 900 idmp-maxsize 5
	xadd KEY idmp p i * a 2
	xadd KEY idmp p i * a 2
	xadd KEY idmpauto q * ab c a 1
	xadd KEY * a 4
	xadd KEY * a 5
	xadd KEY * a 6
	xidmprecord KEY p j 4000000000000-4
	xgroup create KEY g 0
	xreadgroup group g ann streams KEY >
	xackdel KEY g acked ids 1 4000000000000-1
	xack KEY g 4000000000000-3
	xadd KEY maxlen ~ 5 acked * a 7
	xnack KEY g silent ids 3 4000000000000-6 4000000000000-5 4000000000000-2
	xdelex KEY delref ids 1 4000000000000-4
	xreadgroup group g bob claim 0 count 1 streams KEY >`

// A stream goes from a node to a real server and on to another node, by snapshot and by commands.
func TestStreamsPassThroughARealServer(t *testing.T) {
	realserver.ForEach(t, func(t *testing.T, program realserver.Program) {
		if !program.As.Has(flavor.IdempotentStreams) {
			t.Skip("its streams have no producers")
		}
		as := "as " + program.As.String()
		first := nodetest.Start(t, as)
		first.Run(strings.ReplaceAll(streamHistory, "KEY", "saved"))
		middle := program.StartIn(t, t.TempDir(), "--propagation-error-behavior", "panic")
		middle.Must("replicaof", "127.0.0.1", strconv.Itoa(first.RealPort()))
		awaitInfo(t, middle, "master_link_status:up")
		last := first.StartPeer(as, patient)
		last.Follow(first.Admit(middle.Addr()))
		first.Run(strings.ReplaceAll(streamHistory, "KEY", "sent") + "\n set done 1\n wait 1 0 => 1")
		tickUntil(t, last, func() bool { return last.Do("exists done") == "1" })

		middle.Must("replicaof", "no", "one")
		last.Follow(first.Admit(middle.Addr()))
		for line := range strings.Lines(strings.ReplaceAll(streamHistory, "KEY", "theirs")) {
			middle.Must(strings.Fields(line)...)
		}
		for _, key := range []string{"saved", "sent", "theirs"} {
			middle.Must("xadd", key, "idmpauto", "q", "*", "a", "1", "ab", "c")
		}
		middle.Must("del", "done")
		tickUntil(t, last, func() bool { return last.Do("exists done") == "0" })

		first.Run("xadd sent idmpauto q * a 1 ab c")
		times := regexp.MustCompile(`\b[12]\d{12}\b`)
		want := times.ReplaceAllString(first.Do("xinfo stream sent full"), "")
		for _, key := range []string{"saved", "sent", "theirs"} {
			for _, got := range []string{enginetest.Format(middle.Must("xinfo", "stream", key, "full")), last.Do("xinfo stream " + key + " full")} {
				if got = times.ReplaceAllString(got, ""); got != want {
					t.Errorf("%s\n got: %s\nwant: %s", key, got, want)
				}
			}
		}
	})
}
