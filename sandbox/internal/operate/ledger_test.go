package operate

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/sandbox/internal/home"
	"github.com/shardlab/shardlab/sandbox/internal/reshard"
	"github.com/shardlab/shardlab/sandbox/internal/survey"
)

func TestVersion1OfThePendingFileOpens(t *testing.T) {
	l, err := openLedger(&home.Home{Dir: "testdata/v1"})
	if err != nil {
		t.Fatal(err)
	}
	from, to := reshard.Shard{Ports: []int{30002, 30005}}, reshard.Shard{Ports: []int{30001}}
	job := slotJob{mode: goBack, moves: []reshard.Move{{Slot: 5461, From: from, To: to}, {Slot: 5462, From: from, To: to}}}
	want := pending{
		Forming: true, Joining: []newcomer{{Port: 30007, ReplicaOf: 30002}}, Reshard: job.saved(),
		LooseEnds: survey.LooseEnds{
			Closed: map[int][]slot.Range{30006: {{12182, 12182}}}, Removed: []string{"e7d1eecce10fd6bb5eb35b9f99a514335d9ba9ca"},
		},
	}
	if diff := cmp.Diff(want, l.read()) + cmp.Diff(job.moves, l.read().Reshard.restore().moves); diff != "" {
		t.Error(diff)
	}
}

func TestAPendingReshardThatMakesNoSenseIsRefused(t *testing.T) {
	h := &home.Home{Dir: t.TempDir()}
	if err := h.WriteFile(home.PendingFile, []byte(`{"version": 1, "sandbox": {"reshard": {"moves": [{"slots": [0, 99999]}]}}}`)); err != nil {
		t.Fatal(err)
	}
	if _, err := openLedger(h); err == nil || !strings.Contains(err.Error(), "pending.json is damaged") {
		t.Errorf("got %v", err)
	}
}
