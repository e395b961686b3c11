package operate

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/sandbox/internal/database"
	"github.com/shardlab/shardlab/sandbox/internal/ranges"
	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/reshard"
	"github.com/shardlab/shardlab/sandbox/internal/survey"
	"github.com/shardlab/shardlab/sandbox/internal/wait"
)

// These are verbs for a command that is being held on the node with a port. Each
// does nothing if another has brought the same about since the command arrived.

// MoveAway moves a slot from a node's shard to the next.
func (o *Operator) MoveAway(ctx context.Context, port, n int) error {
	_, _, err := o.moveAway(ctx, port, n, false)
	return err
}

// MoveKeysAway holds a reshard of the keys' slot with those keys among the half
// that has moved. finish completes it.
func (o *Operator) MoveKeysAway(ctx context.Context, port int, keys []string) (finish func(context.Context) error, err error) {
	from, to, err := o.moveAway(ctx, port, slot.Of(keys[0]), true)
	if err != nil || to == 0 {
		return func(context.Context) error { return nil }, err
	}
	t := task{Operator: o}
	finish = func(ctx context.Context) error { return o.FinishReshard(ctx, t.to) }
	if err = t.migrateKeys(ctx, from, to, keys); err == nil {
		err = t.awaitReplica(ctx, from, port)
	}
	if err != nil {
		return nil, errors.Join(err, finish(ctx))
	}
	return finish, nil
}

// migrateKeys moves the keys of some names, in whichever databases they are.
func (t task) migrateKeys(ctx context.Context, from, to int, keys []string) error {
	conn, err := t.connect(from)
	if err != nil {
		return err
	}
	defer conn.Close()
	info, err := conn.Pipeline(ctx, [][]string{database.Inquiry()})
	if err != nil {
		return err
	}
	for _, number := range database.InUse(info[0]) {
		migrate := append(reshard.Migrate(t.Network.Loopback().String(), to, number, t.AdminKey), keys...)
		if _, err := conn.Pipeline(ctx, [][]string{database.Select(number), migrate}); err != nil {
			return err
		}
	}
	return nil
}

// moveAway returns the primaries at the ends of the move, or zeros if there was none to make.
func (o *Operator) moveAway(ctx context.Context, port, n int, hold bool) (from, to int, err error) {
	t := task{Operator: o}
	err = o.wait.Until(ctx, t.to, func() error {
		sv := o.Fleet.Survey()
		source := leader(sv, port)
		if source == nil || !ranges.Contain(source.Slots, n) {
			return nil
		}
		from, to = source.Port, o.nextPrimary(sv, source.Port)
		if to == 0 {
			return wait.Hopeless(fmt.Errorf("no other primary is running to take slot %d", n))
		}
		err := o.Reshard(ctx, t.to, Reshard{To: strconv.Itoa(to), Slots: []slot.Range{{n, n}}, Hold: hold})
		if errors.Is(err, errMoving) {
			return err
		}
		return wait.Hopeless(err)
	})
	return from, to, err
}

// leader returns the primary of a node's shard, or nil if that is not the sandbox's.
func leader(sv *survey.Survey, port int) *survey.Node {
	n := sv.At(port)
	if n.Role == node.Replica {
		return sv.WithID(n.PrimaryID)
	}
	return n
}

// nextPrimary returns the running primary that follows one in the order of the ports, or 0.
func (o *Operator) nextPrimary(sv *survey.Survey, after int) int {
	others := slices.DeleteFunc(o.primaries(slotSurvey(sv)), func(port int) bool { return port == after || !sv.At(port).Running() })
	if len(others) == 0 {
		return 0
	}
	next, _ := slices.BinarySearch(others, after)
	return others[next%len(others)]
}

// awaitReplica waits until a node has what a primary has written. It may be that primary.
func (t task) awaitReplica(ctx context.Context, primary, port int) error {
	written := t.Fleet.Look(primary).ReplicationOffset
	return t.wait.Until(ctx, t.to, func() error {
		if n := t.Fleet.Look(port); n.Running() && n.LinkUp && n.ReplicationOffset < written {
			return fmt.Errorf("%d has not caught up with %d", port, primary)
		}
		return nil
	})
}

// HandOver fails a node's shard over, unless the node has changed its role already.
func (o *Operator) HandOver(ctx context.Context, port int, wasReplica bool) error {
	if isReplica := o.Fleet.Look(port).Role == node.Replica; isReplica != wasReplica {
		return nil
	}
	return o.Failover(ctx, report.Audience{}, strconv.Itoa(port), Agreed)
}
