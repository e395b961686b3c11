// Package fault keeps the partitions, delays, drops and injections that are in
// force, as one list with one way to end.
package fault

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"

	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/sandbox/internal/network"
	"github.com/shardlab/shardlab/sandbox/internal/record"
	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/status"
	"github.com/shardlab/shardlab/sandbox/internal/survey"
)

// Nodes is what faults need of a sandbox's nodes.
type Nodes interface {
	// Resolve returns the ports that names stand for, each once.
	Resolve(names ...string) ([]int, error)
	ResolveOne(name string) (port int, err error)
	Survey() *survey.Survey
	// Disconnect resets the connections of a node's clients, and counts them.
	Disconnect(port int) int
}

// Injections are the faults that are aimed at commands.
type Injections interface {
	InForce() []status.Fault
	All() []status.Injection
	Heal()
}

// List is the faults in force. It is safe for concurrent use.
type List struct {
	nodes   Nodes
	aimed   Injections
	network *network.Network
	history *record.History
	seed    uint64

	mu     sync.Mutex
	faults []fault
	// drops is read for every frame. It is nil if there are none.
	drops atomic.Pointer[dropSet]
}

// fault has one of partition, delay and drop.
type fault struct {
	status.Fault
	// key is the same for two faults of which the newer replaces the older.
	key       string
	partition *network.Partition
	delay     *network.Delay
	drop      *dropRule
}

// NewList returns an empty list. The seed chooses which frames a drop loses.
func NewList(nodes Nodes, aimed Injections, net *network.Network, history *record.History, seed uint64) *List {
	return &List{nodes: nodes, aimed: aimed, network: net, history: history, seed: seed}
}

// InForce describes each fault that may hold the cluster up. An injection holds up only a client.
func (l *List) InForce() (texts []string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, f := range l.faults {
		texts = append(texts, f.Text)
	}
	return texts
}

// Disconnect resets the connections of a node's clients.
func (l *List) Disconnect(to report.Audience, name string) error {
	port, err := l.nodes.ResolveOne(name)
	if err != nil {
		return err
	}
	l.history.Act(record.Action{Line: []string{"disconnect", strconv.Itoa(port)}, Node: port, Text: fmt.Sprint("disconnect the clients of ", port)})
	to.Say("reset %s to %d", input.Plural(l.nodes.Disconnect(port), "connection"), port)
	return nil
}

// Heal ends every fault.
func (l *List) Heal(to report.Audience) {
	outcome := "no fault is in force"
	l.change(func(faults []fault) []fault {
		if count := len(faults) + len(l.aimed.InForce()); count > 0 {
			l.history.Act(record.Action{Line: []string{"heal"}})
			outcome = "healed " + input.Plural(count, "fault")
		}
		l.aimed.Heal()
		return nil
	})
	to.Say("%s", outcome)
}

// add puts a fault in force. args are those of the action that makes it.
func (l *List) add(to report.Audience, added fault, args []string) {
	l.change(func(faults []fault) []fault {
		l.history.Act(record.Action{Line: append([]string{added.Kind}, args...), Text: added.Text})
		return append(slices.DeleteFunc(faults, func(f fault) bool { return f.key == added.key }), added)
	})
	to.Say("in force until heal: %s", added.Text)
}

func (l *List) change(edit func([]fault) []fault) {
	defer l.history.Settle()
	l.mu.Lock()
	defer l.mu.Unlock()
	l.faults = edit(l.faults)
	var faults network.Faults
	drops := &dropSet{random: rand.New(rand.NewPCG(l.seed, 0))}
	for _, f := range l.faults {
		switch {
		case f.partition != nil:
			faults.Partitions = append(faults.Partitions, *f.partition)
		case f.delay != nil:
			faults.Delays = append(faults.Delays, *f.delay)
		default:
			drops.rules = append(drops.rules, *f.drop)
		}
	}
	if drops.rules == nil {
		drops = nil
	}
	l.drops.Store(drops)
	l.network.SetFaults(faults)
}

// Describe adds the faults to a status that has its nodes.
func (l *List) Describe(s *status.Status) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, f := range l.faults {
		s.Faults = append(s.Faults, f.Fault)
	}
	s.Faults, s.Injections = append(s.Faults, l.aimed.InForce()...), l.aimed.All()
	if !slices.ContainsFunc(l.faults, func(f fault) bool { return f.partition != nil }) {
		return
	}
	for i := range s.Nodes {
		from := &s.Nodes[i]
		for _, to := range s.Nodes {
			if l.network.Cut(from.Port, to.Port) {
				from.CutFrom = append(from.CutFrom, to.Port)
			}
		}
	}
}
