package replication_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/testbed/nodetest"
)

var seeds = flag.Uint64("seeds", 8, "how many random histories to try")

// In each round some nodes restart or are promoted, every primary takes writes,
// and then all follow one of them, directly or through another. Each increment
// must be in the counter, or have been reported lost exactly once.
func TestEveryWriteIsKeptOrReportedLost(t *testing.T) {
	t.Parallel()
	for seed := range *seeds {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			random, nodes := rand.New(rand.NewPCG(seed, 0)), []*nodetest.Node{nodetest.Start(t, "appendonly yes")}
			for range 3 {
				nodes = append(nodes, nodes[0].StartReplica("appendonly yes"))
			}
			acknowledged := 0
			for round := range 12 {
				random.Shuffle(len(nodes), func(i, j int) { nodes[i], nodes[j] = nodes[j], nodes[i] })
				for _, n := range nodes {
					acknowledged += disturb(random, n)
				}
				primary := nodes[0]
				primary.Run("replicaof no one\n incr counter")
				acknowledged++
				for i, n := range nodes[1:] {
					n.Follow(nodes[random.IntN(i+1)].Port)
					wantInStep(primary, n)
				}

				kept, _ := strconv.Atoi(strings.Trim(primary.Do("get counter"), `"`))
				if lost := reportedLost(nodes); kept+lost != acknowledged {
					t.Fatalf("round %d: of %d writes, %d are kept and %d reported lost", round, acknowledged, kept, lost)
				}
			}
		})
	}
}

// disturb does something or nothing to a node, and returns how many increments it then takes.
func disturb(random *rand.Rand, n *nodetest.Node) (acknowledged int) {
	switch random.IntN(6) {
	case 0:
		n.Restart()
		n.Run("replicaof no one")
	case 1:
		n.Run("replicaof no one")
	case 2:
		n.Run("client kill type replica")
	case 3:
		n.Do("bgrewriteaof") // one may be running
	}
	for range random.IntN(3) {
		if !strings.HasPrefix(n.Do("incr counter"), "-READONLY") {
			acknowledged++
		}
	}
	return acknowledged
}

func reportedLost(nodes []*nodetest.Node) (lost int) {
	for _, n := range nodes {
		for _, e := range n.Events(event.WritesLost) {
			lost += e.Count
		}
	}
	return lost
}
