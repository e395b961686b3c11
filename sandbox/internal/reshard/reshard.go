// Package reshard moves slots between primaries with the commands that a person
// would use: CLUSTER SETSLOT, CLUSTER GETKEYSINSLOT and MIGRATE. It also has the
// commands of each [Dialect] in which nodes move slots by themselves.
//
// Given the moves, it needs no state that the nodes lack. Each pass surveys them and takes the
// next step from what it finds, so a move can be taken up again after any
// interruption, and by whichever node leads a shard by then.
package reshard

import (
	"context"
	"errors"
	"regexp"
	"slices"
	"strconv"
	"time"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/wait"
)

const (
	// retryPause keeps a command that fails from being sent again at every change that it causes.
	retryPause = 20 * time.Millisecond
	// grace is how long a cancelled move may take to close the slots it has open.
	grace = time.Second
)

// Cluster is what a move needs of a sandbox.
type Cluster interface {
	// Slots surveys the nodes as they are now.
	Slots() *Survey
	Connect(port int) (Conn, error)
	// Await waits until check, which says what is still missing, returns nil. See package wait.
	Await(ctx context.Context, check func() error) error
	// Sync waits until one node has handled every bus frame that could tell it
	// of another's slots as they were before the last move.
	Sync(ctx context.Context, from, to int) error
	// Agree returns why slots cannot safely go from one primary to another just now, or nil.
	Agree(from, to int) error
	// Irrevocably runs the step in which slots change hands, with no failover
	// beside it, or else returns an error.
	Irrevocably(from, to int, step func() error) error
}

// Conn is a connection to a node.
type Conn interface {
	// Pipeline returns the replies, or the first error. That of a refusal wraps a node.ReplyError.
	Pipeline(ctx context.Context, commands [][]string) ([]node.Reply, error)
	Close()
}

// Progress is how far a move has come.
type Progress struct {
	Slots, Keys int
	// Gainer is the node that has just been given slots, if any.
	Gainer int
}

// Mover moves slots.
type Mover struct {
	Cluster Cluster
	// Host and AdminKey are what a node needs to reach another.
	Host, AdminKey string
	// OnProgress is called after each batch of slots.
	OnProgress func(Progress)

	slots, keys int
	// batches counts those that have been completed.
	batches int
}

// Move brings each slot to where it is going, from whatever state it is in.
func (m *Mover) Move(ctx context.Context, moves []Move) error {
	return m.persist(ctx, func() (done bool, err error) {
		survey := m.Cluster.Slots()
		m.slots = survey.Arrived(moves)
		next, err := survey.nextLeg(moves)
		if err != nil {
			return false, err
		}
		if next.Slots == nil {
			err = m.tidy(ctx, survey, moves)
			m.OnProgress(Progress{Slots: m.slots, Keys: m.keys})
			return true, err
		}
		return false, m.travel(ctx, next, func(t *transfer, batch []int) error {
			err := t.move(batch)
			if err == nil {
				m.slots += survey.bound(moves, batch, next.Target)
			}
			return err
		})
	})
}

// Hold opens each slot, moves half of its keys, rounded up, and leaves it open.
func (m *Mover) Hold(ctx context.Context, moves []Move) error {
	return m.persist(ctx, func() (done bool, err error) {
		next, err := m.Cluster.Slots().nextLeg(moves)
		if err != nil || next.Slots == nil {
			return true, err
		}
		return false, m.travel(ctx, next, func(t *transfer, batch []int) error {
			err := t.moveHalf(batch)
			if err == nil {
				moves = slices.DeleteFunc(slices.Clone(moves), among(batch))
			}
			return err
		})
	})
}

// persist makes passes until one is done. A pass may fail only because of a
// failover or a fault, so failures are waited out while there is hope.
func (m *Mover) persist(ctx context.Context, pass func() (done bool, err error)) error {
	for finished := false; !finished; {
		err := m.Cluster.Await(ctx, func() error {
			before := m.batches
			done, err := pass()
			switch {
			case err == nil:
				finished = done
				return nil
			case ctx.Err() != nil && errors.Is(err, context.Cause(ctx)):
				return wait.Hopeless(err)
			case m.batches > before:
				return nil // It got somewhere, so patience starts afresh.
			}
			time.Sleep(retryPause)
			if refusal, ok := errors.AsType[node.ReplyError](err); ok && lastingRefusal.MatchString(string(refusal)) {
				return failure.Lasting("%w", err)
			}
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// lastingRefusal matches what no failover or end of a fault mends, as MIGRATE passes it on too.
var lastingRefusal = regexp.MustCompile(`\b(OOM|MISCONF|NOAUTH|NOPERM|WRONGPASS|DB index is out of range)\b`)

// Return runs move, such as Move, for a way back. A primary that loses its last slot becomes a
// replica, and could not be given the slot again. So for as long as it takes,
// Return turns that rule off in the shards that it may empty.
func (m *Mover) Return(ctx context.Context, moves []Move, move func(context.Context, []Move) error) (err error) {
	const directive = "cluster-allow-replica-migration"
	survey := m.Cluster.Slots()
	for _, port := range survey.mayEmpty(moves) {
		c := m.connect(port)
		defer c.close()
		replies, setErr := c.pipeline(ctx, [][]string{{"CONFIG", "GET", directive}, {"CONFIG", "SET", directive, "no"}})
		if setErr != nil {
			return setErr
		}
		defer func() {
			ctx, cancel := WithGrace(ctx)
			defer cancel()
			_ = m.Cluster.Sync(ctx, moves[0].From.Port(), port) // The old value is put back even so.
			_, restoreErr := c.do(ctx, "CONFIG", "SET", directive, replies[0].Items[1].Text)
			err = errors.Join(err, restoreErr)
		}()
	}
	return move(ctx, moves)
}

// travel takes a leg's slots through step, a batch at a time.
func (m *Mover) travel(ctx context.Context, l Leg, step func(t *transfer, batch []int) error) error {
	// A node that is importing a slot takes it, keys or no keys, when a frame
	// from its owner does not claim it. So no older frame may be on its way.
	if err := m.Cluster.Sync(ctx, l.Source.Port, l.Target.Port); err != nil {
		return err
	}
	lenient, cancel := WithGrace(ctx)
	defer cancel()
	t := m.newTransfer(lenient, l)
	defer t.close()
	for batch := range slices.Chunk(l.Slots, batchSize) {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		if err := m.Cluster.Agree(l.Source.Port, l.Target.Port); err != nil {
			return err
		}
		err := step(t, batch)
		m.OnProgress(Progress{m.slots, m.keys, l.Target.Port})
		if err != nil {
			return err
		}
		m.batches++
	}
	return nil
}

// tidy closes what an interruption has left open of slots that have arrived.
func (m *Mover) tidy(ctx context.Context, survey *Survey, moves []Move) error {
	for i := range survey.members {
		member := &survey.members[i]
		var commands [][]string
		for _, move := range moves {
			if !member.runningPrimary() || member.Migrating[move.Slot] == "" && member.Importing[move.Slot] == "" {
				continue
			}
			if owner := survey.owners[move.Slot]; owner != member {
				commands = append(commands, setSlot(move.Slot, "NODE", owner.ID))
			}
			commands = append(commands, setSlot(move.Slot, "STABLE"))
		}
		if commands == nil {
			continue
		}
		c := m.connect(member.Port)
		_, err := c.pipeline(ctx, commands)
		if c.close(); err != nil {
			return err
		}
	}
	return nil
}

// bound counts the slots in a batch whose journey ends at target.
func (s *Survey) bound(moves []Move, batch []int, target *Member) (count int) {
	inBatch := among(batch)
	for _, move := range moves {
		if inBatch(move) && s.primary(move.To) == target {
			count++
		}
	}
	return count
}

// mayEmpty returns the running nodes of each shard that has no slots but those moved.
func (s *Survey) mayEmpty(moves []Move) (ports []int) {
	var moved []int
	ends := map[*Member]bool{}
	for _, move := range moves {
		moved = append(moved, move.Slot)
		ends[s.primary(move.From)], ends[s.primary(move.To)] = true, true
	}
	slices.Sort(moved)
	stays := func(slot int) bool { _, found := slices.BinarySearch(moved, slot); return !found }
	for i := range s.members {
		m := &s.members[i]
		if primary := s.leader(m); m.Unavailable == "" && primary != nil && ends[primary] && !slices.ContainsFunc(s.SlotsOf(primary.Port), stays) {
			ports = append(ports, m.Port)
		}
	}
	return ports
}

// among returns a test of whether a move's slot is one of some.
func among(slots []int) func(Move) bool {
	sorted := slices.Sorted(slices.Values(slots))
	return func(move Move) bool {
		_, found := slices.BinarySearch(sorted, move.Slot)
		return found
	}
}

// WithGrace returns a context that ends a little after its parent.
func WithGrace(parent context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(context.WithoutCancel(parent))
	detach := context.AfterFunc(parent, func() { time.AfterFunc(grace, cancel) })
	return ctx, func() {
		detach()
		cancel()
	}
}

func setSlot(slot int, args ...string) []string {
	return append([]string{"CLUSTER", "SETSLOT", strconv.Itoa(slot)}, args...)
}
