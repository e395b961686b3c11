package sandbox

import (
	"context"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/shardlab/shardlab/sandbox/internal/network"
)

// faultState is the faults in force.
type faultState struct {
	mu   sync.Mutex
	list []fault
	// drops is read for every frame. It is nil if there are none.
	drops atomic.Pointer[dropSet]
}

func (f *faultState) inForce() bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	return len(f.list) > 0
}

// fault has one of partition, delay and drop.
type fault struct {
	Fault
	// key is the same for two faults of which the newer replaces the older.
	key       string
	partition *network.Partition
	delay     *network.Delay
	drop      *dropRule
}

// Disconnect resets the connections of a node's clients. They may connect again at once.
func (s *Sandbox) Disconnect(ctx context.Context, name string) error {
	m, err := s.resolve(name)
	if err != nil {
		return err
	}
	s.record(m.port, "disconnect the clients of %d", m.port)
	say(ctx, "reset %s to %d", plural(m.host.Disconnect(), "connection"), m.port)
	return nil
}

// Heal ends every partition, delay and drop. A connection that both ends have
// kept goes on with its bytes in order. [Sandbox.WaitReady] waits for the
// cluster to recover.
func (s *Sandbox) Heal(ctx context.Context) error {
	if s.ctx.Err() != nil {
		return ErrNotRunning
	}
	outcome := "no fault is in force"
	s.changeFaults(func(list []fault) []fault {
		if len(list) > 0 {
			s.record(0, "heal")
			outcome = "healed " + plural(len(list), "fault")
		}
		return nil
	})
	say(ctx, "%s", outcome)
	return nil
}

func (s *Sandbox) addFault(ctx context.Context, added fault) {
	defer say(ctx, "in force until heal: %s", added.Text)
	s.changeFaults(func(list []fault) []fault {
		s.record(0, "%s", added.Text)
		return append(slices.DeleteFunc(list, func(f fault) bool { return f.key == added.key }), added)
	})
}

func (s *Sandbox) changeFaults(change func([]fault) []fault) {
	s.faults.mu.Lock()
	defer s.faults.mu.Unlock()
	s.faults.list = change(s.faults.list)
	var faults network.Faults
	drops := &dropSet{random: rand.New(rand.NewPCG(valueOr(s.settings.Seed, rand.Uint64()), 0))}
	for _, f := range s.faults.list {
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
	s.faults.drops.Store(drops)
	s.network.SetFaults(faults)
}

func (s *Sandbox) describeFaults(status *Status) {
	s.faults.mu.Lock()
	defer s.faults.mu.Unlock()
	for _, f := range s.faults.list {
		status.Faults = append(status.Faults, f.Fault)
	}
	if !slices.ContainsFunc(s.faults.list, func(f fault) bool { return f.partition != nil }) {
		return
	}
	for i := range status.Nodes {
		from := &status.Nodes[i]
		for _, to := range status.Nodes {
			if s.network.Cut(from.Port, to.Port) {
				from.CutFrom = append(from.CutFrom, to.Port)
			}
		}
	}
}
