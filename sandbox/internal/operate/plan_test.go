package operate

import (
	"testing"

	"github.com/shardlab/shardlab/node/slot"
)

func TestPlanCoversEverySlotAndNodeEvenly(t *testing.T) {
	for nodes := 1; nodes <= 1000; nodes += 1 + nodes/20 {
		for replicas := range min(nodes, 4) {
			shards, err := plan(nodes, replicas)
			if err != nil {
				t.Fatal(err)
			}
			next, placed := 0, 0
			for _, sh := range shards {
				if extra := sh.slots.Len() - slot.Count/len(shards); sh.slots[0] != next || extra < 0 || extra > 1 || len(sh.replicas) < replicas {
					t.Fatalf("%d nodes, %d replicas: %+v", nodes, replicas, sh)
				}
				next, placed = sh.slots[1]+1, placed+1+len(sh.replicas)
			}
			if next != slot.Count || placed != nodes {
				t.Fatalf("%d nodes, %d replicas: %d slots on %d nodes", nodes, replicas, next, placed)
			}
		}
	}
}
