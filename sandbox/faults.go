package sandbox

import (
	"context"

	"github.com/shardlab/shardlab/sandbox/internal/chaos"
	"github.com/shardlab/shardlab/sandbox/internal/fault"
	"github.com/shardlab/shardlab/sandbox/internal/workload"
)

type (
	// Partition describes a silent network between Nodes, Others and the rest:
	// nothing is reset or refused, but bytes and dials do not arrive. It cuts the
	// bus, replication and MIGRATE alike. OneWay, Clients and Link change whom it cuts.
	Partition = fault.Partition
	// Delay describes a Node whose traffic is late By a time, give or take Jitter.
	// On narrows it to some kinds of traffic.
	Delay = fault.Delay
	// Drop describes the loss of bus frames of a Type, from some Nodes or all, at a Rate.
	Drop = fault.Drop
	// Chaos describes a run of random faults: For how long, and from which Seed.
	Chaos = chaos.Chaos
	// Load describes a run of the built-in consistency checker: For how long, and at what Rate.
	Load = workload.Load
)

// Partition cuts the network until [Sandbox.Heal]. Partitions add up.
func (s *Sandbox) Partition(_ context.Context, p Partition) error {
	return s.lab.Faults.Partition(nobody, p)
}

// Delay slows a node until [Sandbox.Heal]. It replaces an earlier delay of the
// same traffic from that node, and adds to any other.
func (s *Sandbox) Delay(_ context.Context, d Delay) error { return s.lab.Faults.Delay(nobody, d) }

// Drop loses bus frames until [Sandbox.Heal]. It replaces an earlier drop of the
// same type from the same nodes.
func (s *Sandbox) Drop(_ context.Context, d Drop) error { return s.lab.Faults.Drop(nobody, d) }

// Disconnect resets the connections of a node's clients. They may connect again at once.
func (s *Sandbox) Disconnect(_ context.Context, name string) error {
	return s.lab.Faults.Disconnect(nobody, name)
}

// Heal ends every partition, delay, drop and injection. A connection that both ends have
// kept goes on with its bytes in order. [Sandbox.WaitReady] waits for the
// cluster to recover.
func (s *Sandbox) Heal(context.Context) error {
	if err := s.lab.Err(); err != nil {
		return err
	}
	s.lab.Faults.Heal(nobody)
	return nil
}

// Chaos causes faults that the cluster can survive, one at a time, and waits
// after each until it is ready again. It returns them as a preset, even with an
// error. If the context ends, it still ends the fault in force.
func (s *Sandbox) Chaos(ctx context.Context, c Chaos) (preset string, err error) {
	ctx, leave := s.lab.Verbs.Enter(ctx)
	defer leave()
	return s.lab.Chaos(ctx, nobody, c)
}

// Load increments and reads back the 1000 counters load:0 to load:999, as a
// cluster client over TCP, and counts what it finds. One runs at a time. It
// fails if no request succeeds. If the context ends first, it returns the counts
// so far together with the cause.
func (s *Sandbox) Load(ctx context.Context, l Load) (LoadStats, error) {
	ctx, leave := s.lab.Verbs.Enter(ctx)
	defer leave()
	return s.lab.Load.Run(ctx, nobody, l, workload.Summary)
}

// StopLoad ends the load that is running, after a last read of every counter.
func (s *Sandbox) StopLoad(ctx context.Context) (LoadStats, error) {
	ctx, leave := s.lab.Verbs.Enter(ctx)
	defer leave()
	return s.lab.Load.Stop(ctx, nobody)
}
