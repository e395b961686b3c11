package sandbox

import (
	"context"

	"github.com/shardlab/shardlab/sandbox/internal/operate"
)

// Create forms a cluster from the nodes of a sandbox that was started
// [Unformed], and waits until it is ready. It sends the commands that a person
// would: ADDSLOTSRANGE, SET-CONFIG-EPOCH, MEET and REPLICATE.
func (s *Sandbox) Create(ctx context.Context) error {
	ctx, leave := s.lab.Verbs.Enter(ctx)
	defer leave()
	return s.lab.Keeper.Create(ctx, nobody)
}

// AddNode starts a primary with no slots on the next free port, joins it to the
// cluster, and returns its port. [Sandbox.Rebalance] gives it slots.
func (s *Sandbox) AddNode(ctx context.Context) (port int, err error) {
	ctx, leave := s.lab.Verbs.Enter(ctx)
	defer leave()
	return s.lab.Operator.AddNode(ctx, nobody, "")
}

// AddReplica is [Sandbox.AddNode] for a replica of a primary.
func (s *Sandbox) AddReplica(ctx context.Context, primary string) (port int, err error) {
	ctx, leave := s.lab.Verbs.Enter(ctx)
	defer leave()
	return s.lab.Operator.AddReplica(ctx, nobody, primary, "")
}

// DelNode removes a node for good, and deletes its files. A primary's slots go
// to the other primaries first, and so do its replicas.
func (s *Sandbox) DelNode(ctx context.Context, name string) error {
	ctx, leave := s.lab.Verbs.Enter(ctx)
	defer leave()
	return s.lab.Operator.DelNode(ctx, nobody, name)
}

// Reshard describes a move of slots to the primary To: Count of them, taken
// From some primaries or all others, or else Slots and those of Keys. Hold stops
// with half of each one's keys moved. Atomic has the nodes move the slots whole,
// as Valkey 9.1 and Redis 8.8 can, and Hold then stops just before the handover.
type Reshard = operate.Reshard

// Reshard moves slots and their keys while clients are served. It rides out a
// manual failover. If it is held or interrupted, even by a stop,
// [Sandbox.FinishReshard] or [Sandbox.AbortReshard] ends it.
func (s *Sandbox) Reshard(ctx context.Context, r Reshard) error {
	ctx, leave := s.lab.Verbs.Enter(ctx)
	defer leave()
	return s.lab.Operator.Reshard(ctx, nobody, r)
}

// FinishReshard completes a reshard that is held, was interrupted or is under
// way. It also closes slots that were opened by hand.
func (s *Sandbox) FinishReshard(ctx context.Context) error {
	ctx, leave := s.lab.Verbs.Enter(ctx)
	defer leave()
	return s.lab.Operator.FinishReshard(ctx, nobody)
}

// AbortReshard returns the slots of such a reshard, with their keys, to where
// they came from. Keys cannot flow against an open slot without clients missing
// some, so each open slot completes its move and is then moved back.
func (s *Sandbox) AbortReshard(ctx context.Context) error {
	ctx, leave := s.lab.Verbs.Enter(ctx)
	defer leave()
	return s.lab.Operator.AbortReshard(ctx, nobody)
}

// Rebalance moves the fewest slots that give every primary an equal share,
// including primaries that have none yet.
func (s *Sandbox) Rebalance(ctx context.Context) error {
	ctx, leave := s.lab.Verbs.Enter(ctx)
	defer leave()
	return s.lab.Operator.Rebalance(ctx, nobody)
}
