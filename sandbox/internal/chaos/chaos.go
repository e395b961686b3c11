// Package chaos makes up faults that a cluster can survive, as the steps of a preset.
package chaos

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
	"time"

	"github.com/shardlab/shardlab/node/frametype"
	"github.com/shardlab/shardlab/node/slot"
)

// Cluster is the shape of a ready cluster. Nodes are named by their position,
// so that a preset can be played on any ports.
type Cluster struct {
	NodeTimeout time.Duration
	Shards      []Shard
}

// Shard is a primary that serves slots, and its replicas.
type Shard struct {
	Primary  int
	Replicas []int
	// Slots counts its slots, and FirstSlot is the lowest.
	Slots, FirstSlot int
}

// Episode is one fault from start to end. The cluster becomes ready again after it.
type Episode struct {
	// Faults and Remedies are actions, with Lasts between them.
	Faults   []Action
	Lasts    time.Duration
	Remedies []Action
}

// Action is an action's name and arguments.
type Action []string

func (a Action) String() string { return strings.Join(a, " ") }

func action(format string, args ...any) Action { return strings.Fields(fmt.Sprintf(format, args...)) }

// Planner makes up episodes. The same seed and clusters give the same episodes.
type Planner struct {
	random  *rand.Rand
	cluster Cluster
	// deck has the kinds still to come in this round, so that even a short run
	// has variety.
	deck []int
}

// NewPlanner returns a planner with a seed.
func NewPlanner(seed uint64) *Planner { return &Planner{random: rand.New(rand.NewPCG(seed, 0))} }

// Next returns an episode for a cluster, which must have a shard.
func (p *Planner) Next(cluster Cluster) Episode {
	p.cluster = cluster
	kinds := []func() Episode{p.crash, p.freeze, p.partition, p.oneWay, p.delay, p.drop, p.disconnect, p.failover, p.reshard}
	for {
		if len(p.deck) == 0 {
			p.deck = p.random.Perm(len(kinds))
		}
		kind := kinds[p.deck[0]]
		p.deck = p.deck[1:]
		if episode := kind(); episode.Faults != nil {
			return episode
		}
	}
}

var heal = []Action{{"heal"}}

func (p *Planner) crash() Episode {
	n := p.node()
	return Episode{[]Action{action("kill %d", n)}, p.outage(), []Action{action("revive %d", n)}}
}

func (p *Planner) freeze() Episode {
	n := p.node()
	return Episode{[]Action{action("pause %d", n)}, p.outage(), []Action{action("resume %d", n)}}
}

// partition cuts off a primary, and sometimes a replica from any shard with it.
func (p *Planner) partition() Episode {
	group := strconv.Itoa(p.shard().Primary)
	if replicas := p.shard().Replicas; len(replicas) > 0 && p.random.IntN(2) == 0 {
		group += "," + strconv.Itoa(pick(p, replicas))
	}
	return Episode{[]Action{action("partition %s", group)}, p.outage(), heal}
}

func (p *Planner) oneWay() Episode {
	return Episode{[]Action{action("partition %d --one-way", p.node())}, p.outage(), heal}
}

func (p *Planner) delay() Episode {
	by := p.timeouts(0.02, 0.2)
	on := pick(p, []string{"bus", "replication", "clients", "bus,replication"})
	return Episode{[]Action{action("delay %d %v --jitter %v --on %s", p.node(), by, by/2, on)}, p.timeouts(0.5, 1.5), heal}
}

func (p *Planner) drop() Episode {
	frame, rate := pick(p, []string{frametype.Ping, frametype.Pong}), 0.1*float64(1+p.random.IntN(5))
	return Episode{[]Action{action("drop %s %d --rate %.1f", frame, p.node(), rate)}, p.timeouts(1, 2), heal}
}

func (p *Planner) disconnect() Episode {
	return Episode{Faults: []Action{action("disconnect %d", p.shard().Primary)}, Lasts: p.timeouts(0.1, 0.3)}
}

func (p *Planner) failover() Episode {
	shard := p.shard()
	if len(shard.Replicas) == 0 {
		return Episode{}
	}
	return Episode{Faults: []Action{action("failover slot:%d", shard.FirstSlot)}, Lasts: p.timeouts(0.1, 0.3)}
}

// reshard never takes more than half of what a primary has.
func (p *Planner) reshard() Episode {
	shards := p.cluster.Shards
	order := p.random.Perm(len(shards))
	if len(shards) < 2 || shards[order[0]].Slots < 2 {
		return Episode{}
	}
	from, to := shards[order[0]], shards[order[1]]
	count := 1 + p.random.IntN(min(from.Slots/2, slot.Count/64))
	move := action("reshard --from slot:%d --to slot:%d --count %d", from.FirstSlot, to.FirstSlot, count)
	episode := Episode{Faults: []Action{move}, Lasts: p.timeouts(0.1, 0.5)}
	if end := pick(p, []string{"", "--finish", "--abort"}); end != "" {
		episode.Faults[0], episode.Remedies = append(move, "--hold"), []Action{{"reshard", end}}
	}
	return episode
}

// outage is mostly long enough for a failover, and sometimes too short.
func (p *Planner) outage() time.Duration {
	if p.random.IntN(4) == 0 {
		return p.timeouts(0.2, 1)
	}
	return p.timeouts(1.5, 2.5) + time.Second
}

// timeouts returns a duration between two multiples of the node timeout.
func (p *Planner) timeouts(least, most float64) time.Duration {
	multiple := least + p.random.Float64()*(most-least)
	return max(time.Duration(multiple*float64(p.cluster.NodeTimeout)).Round(10*time.Millisecond), 10*time.Millisecond)
}

func (p *Planner) shard() Shard { return pick(p, p.cluster.Shards) }

// node is a primary two times in three.
func (p *Planner) node() int {
	shard := p.shard()
	if len(shard.Replicas) > 0 && p.random.IntN(3) == 0 {
		return pick(p, shard.Replicas)
	}
	return shard.Primary
}

func pick[T any](p *Planner, from []T) T { return from[p.random.IntN(len(from))] }
