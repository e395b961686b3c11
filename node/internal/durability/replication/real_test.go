package replication_test

import (
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/internal/testbed/nodetest"
	"github.com/shardlab/shardlab/node/internal/testbed/realserver"
	"github.com/shardlab/shardlab/node/testdata/testkit"
)

func awaitInfo(t *testing.T, s *realserver.Server, field string) {
	t.Helper()
	testkit.Until(t, "redis-server to say "+field, func() bool { return strings.Contains(s.Must("info").Text, field+"\r") })
}

const patient = "repl-timeout 1000000"

// tickUntil has a replica go on acknowledging. A real primary holds the stream
// back if the first acknowledgement overtakes the end of its snapshot's process.
func tickUntil(t *testing.T, replica *nodetest.Node, done func() bool) {
	t.Helper()
	testkit.Until(t, "the stream to start", func() bool {
		replica.Clock.Advance(time.Second)
		return done()
	})
}

// The data passes through the real server, which has to understand all of it.
func TestARealServerInTheMiddleOfAChain(t *testing.T) {
	t.Parallel()
	for _, diskless := range []string{"yes", "no"} {
		t.Run("diskless "+diskless, func(t *testing.T) {
			t.Parallel()
			first := nodetest.Start(t)
			first.Run("debug populate 1500")
			middle := realserver.Start(t, "--repl-diskless-sync", diskless, "--propagation-error-behavior", "panic")
			middle.Must("replicaof", "127.0.0.1", strconv.Itoa(first.RealPort()))
			awaitInfo(t, middle, "master_link_status:up")
			last, middlePort := first.StartPeer("appendonly yes", patient), first.Admit(middle.Addr())
			last.Follow(middlePort)
			first.Run(nodetest.Sample + "\n wait 1 0 => 1")
			tickUntil(t, last, func() bool { return last.Do("exists sorted") == "1" })
			wantInStep(first, last)

			first.Run("client kill type replica\n incr counter")
			wantInStep(first, last)
			first.WantInfo("sync_full:1", "sync_partial_ok:1")

			middle.Must("replicaof", "no", "one")
			middle.Must("incr", "counter")
			first.Follow(middlePort)
			if got := middle.Must("wait", "2", "0").Int; got != 2 {
				t.Errorf("WAIT counts %d replicas", got)
			}
			first.Run(`get counter => "3"`)
			awaitInfo(t, middle, "sync_full:1")
			last.Restart()
			last.WantDigest(first.Digest())
		})
	}
}

func TestADatabaseThatTheReplicaLacksDoesNotLeakIntoAnother(t *testing.T) {
	t.Parallel()
	theirs, n := realserver.Start(t), nodetest.Start(t, patient, "databases 3")
	n.Follow(n.Admit(theirs.Addr()))
	theirs.Must("set", "key", "zero")
	tickUntil(t, n, func() bool { return n.Do("exists key") == "1" })
	for _, line := range []string{"multi", "incr counter", "select 3", "set key three", "exec"} {
		theirs.Must(strings.Fields(line)...)
	}
	testkit.Until(t, "the refusal", func() bool { return strings.Contains(n.Log(), `key "key" is in database 3`) })
	n.Run(`get key => "zero"`)
	n.WantInfo("master_link_status:down")
}
