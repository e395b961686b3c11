package operate

import (
	"fmt"
	"math"

	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/sandbox/internal/failure"
)

// shard is a primary and its replicas, by position from 0, as they are planned.
type shard struct {
	primary  int
	replicas []int
	slots    slot.Range
}

// plan divides the nodes and the slots as valkey-cli does: the first nodes are
// the primaries, and each boundary is the slot nearest to an even split. The
// other nodes are dealt out as replicas in turn, so none is left over.
func plan(nodes, replicas int) ([]shard, error) {
	primaries := nodes / (replicas + 1)
	if primaries < 1 {
		return nil, fmt.Errorf("%s cannot make a primary with %s: that takes %d nodes, and three such shards take %d",
			input.Plural(nodes, "node"), input.Plural(replicas, "replica"), replicas+1, 3*(replicas+1))
	}
	boundary := func(i int) int { return int(math.Round(float64(i*slot.Count) / float64(primaries))) }
	shards := make([]shard, primaries)
	for i := range shards {
		shards[i] = shard{primary: i, slots: slot.Range{boundary(i), boundary(i+1) - 1}}
	}
	for i := primaries; i < nodes; i++ {
		sh := &shards[i%primaries]
		sh.replicas = append(sh.replicas, i)
	}
	return shards, nil
}

// planNotices returns what may surprise in a plan.
func planNotices(shards []shard) []string {
	if len(shards) >= 3 {
		return nil
	}
	return []string{"with fewer than three primaries, the others cannot elect a replica when one fails"}
}

// CheckShape returns what may surprise in a cluster of a shape, or why there can be none.
func CheckShape(nodes, replicas int) (notices []string, err error) {
	shards, err := plan(nodes, replicas)
	if err != nil {
		return nil, &failure.UsageError{Message: err.Error()}
	}
	return planNotices(shards), nil
}
