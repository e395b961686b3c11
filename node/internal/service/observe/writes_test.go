package observe_test

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/testbed/nodetest"
	"github.com/shardlab/shardlab/node/testdata/testkit"
)

// only returns a node's one event of a kind, once it has come.
func only(t *testing.T, n *nodetest.Node, kind event.Kind, rule event.Rule) event.Event {
	t.Helper()
	testkit.Until(t, string(kind), func() bool { return len(n.Events(kind)) > 0 })
	events := n.Events(kind)
	if len(events) != 1 || events[0].Rule != rule {
		t.Fatalf("want one %s by %s, got %+v", kind, rule, events)
	}
	return events[0]
}

func TestAPrimaryTellsThatItLacksReplicas(t *testing.T) {
	t.Parallel()
	primary := nodetest.Start(t, "min-replicas-to-write 1")
	if e := only(t, primary, event.WritesRefused, event.TooFewReplicas); e.Grounds.MinReplicas != 1 {
		t.Errorf("got %+v", e)
	}
	replica := primary.StartReplica()
	only(t, primary, event.WritesResumed, event.TooFewReplicas)
	if events := replica.Events(event.WritesRefused); len(events) > 0 {
		t.Errorf("a replica tells %+v", events)
	}
}

func TestAPrimaryTellsThatItsDiskFails(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t, "save 3600 1")
	n.Disk.SetFault(nodetest.Failing(errors.New("disk full"), nodetest.Write))
	n.Do("bgsave")
	if e := only(t, n, event.WritesRefused, event.DiskError); !strings.HasPrefix(e.Grounds.Error, "MISCONF") {
		t.Errorf("got %+v", e)
	}
	n.Disk.SetFault(nil)
	n.Run("save => OK")
	only(t, n, event.WritesResumed, event.DiskError)
}

func TestAPrimaryAtItsMemoryLimitTellsOfItOnce(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t)
	for range 5 {
		n.Run("config set maxmemory 1")
		n.Refuses("set key value", "OOM")
		n.Run("config set maxmemory 0\n set key value => OK")
	}
	only(t, n, event.WritesRefused, event.OutOfMemory)
	if events := n.Events(event.WritesResumed); len(events) > 0 {
		t.Errorf("too soon: %+v", events)
	}
	n.Clock.Advance(time.Second)
	only(t, n, event.WritesResumed, event.OutOfMemory)
}
