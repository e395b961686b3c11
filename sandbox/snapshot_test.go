package sandbox_test

import (
	"strings"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/event"
)

func TestASlowSnapshotOrFullSyncGetsNobodySuspected(t *testing.T) {
	l := newLab(t)
	l.fill("key", 30)
	const endless = "2000000000" // microseconds for each key
	send(t, l.s, "1", "CONFIG", "SET", "rdb-key-save-delay", endless)
	send(t, l.s, "1", "BGSAVE")
	send(t, l.s, "4", "CONFIG", "SET", "key-load-delay", endless)
	send(t, l.s, "4", "CLUSTER", "REPLICATE", l.node("2").ID)
	send(t, l.s, "6", "CLUSTER", "REPLICATE", l.node("1").ID)
	l.run("clock speed 10")
	l.elapse(4 * time.Second) // Twice the node timeout.

	for name, state := range map[string]string{"1": "rdb_bgsave_in_progress:1", "4": "master_sync_in_progress:1", "6": "master_sync_in_progress:1"} {
		if info := send(t, l.s, name, "INFO"); !strings.Contains(info, state) {
			t.Errorf("node %s does not say %s", name, state)
		}
	}
	if suspicions := l.events(event.PFail); len(suspicions) > 0 {
		t.Errorf("got %v", suspicions)
	}
}
