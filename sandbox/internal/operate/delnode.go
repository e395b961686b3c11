package operate

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/record"
	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/reshard"
	"github.com/shardlab/shardlab/sandbox/internal/status"
	"github.com/shardlab/shardlab/sandbox/internal/survey"
	"github.com/shardlab/shardlab/sandbox/internal/wait"
	"github.com/shardlab/shardlab/sandbox/internal/words"
)

// errHasSlots means that a node has been given slots, or has taken some over, since it was drained.
var errHasSlots = errors.New("it serves slots")

// DelNode removes a node for good, and deletes its files. A primary's slots go
// to the other primaries first, and so do its replicas.
func (o *Operator) DelNode(ctx context.Context, to report.Audience, name string) error {
	t := task{o, to}
	port, err := o.Fleet.ResolveOne(name)
	if err != nil {
		return err
	}
	sv := o.Fleet.Survey()
	if len(sv.Nodes) == 1 {
		return fmt.Errorf("%d is the last node: stop the sandbox instead", port)
	}
	if paused := sv.In(status.Paused); len(paused) > 0 {
		return paused[0].Unavailable()
	}
	id, finish := sv.At(port).ID, t.readyAgain()
	for err = errHasSlots; errors.Is(err, errHasSlots); {
		if err = t.drain(ctx, port); err == nil {
			err = t.await(ctx, func(*survey.Survey) error { return t.tryRemove(port, id) })
		}
	}
	if err == nil {
		err = t.awaitForgotten(ctx, port, id)
	}
	if err != nil {
		return err
	}
	return finish(ctx, fmt.Sprint(port, " has been removed"))
}

// drain gives a primary's slots to the others.
func (t task) drain(ctx context.Context, port int) error {
	if err := t.awaitSettled(ctx, port); err != nil {
		return err
	}
	if n := t.Fleet.Look(port); n.Role != node.Primary || n.Alone() {
		return nil
	}
	return t.moveSlots(ctx, []int{port}, func(slots *reshard.Survey) (slotJob, error) {
		others := slices.DeleteFunc(t.primaries(slots), func(other int) bool { return other == port })
		if len(others) == 0 && len(slots.SlotsOf(port)) > 0 {
			return slotJob{}, fmt.Errorf("%d is the only primary: add a node, or fail it over, first", port)
		}
		return slotJob{verb: fmt.Sprint("drain ", port), line: []string{"del-node", strconv.Itoa(port)}, moves: slots.Drain(port, others)}, nil
	})
}

// tryRemove removes a node if the cluster can do without it, or says what to wait for.
func (t task) tryRemove(port int, id string) error {
	if err := t.dispensable(t.Survey(), port, id); err != nil {
		return err
	}
	return t.gate.step(nil, func() error {
		// No job may begin to send it slots, and frozen, it can neither win an
		// election nor take a write between the last check and its end.
		t.moves.opening.Lock()
		defer t.moves.opening.Unlock()
		wasRunning := t.Fleet.Look(port).Running()
		t.Fleet.SetPaused(port, true)
		sv := t.Survey()
		err := t.dispensable(sv, port, id)
		if err == nil {
			err = wait.Hopeless(t.remove(sv, sv.At(port)))
		}
		if err != nil && wasRunning {
			t.Fleet.SetPaused(port, false)
		}
		return err
	})
}

// dispensable returns why the cluster cannot do without a node just now, or nil.
func (t task) dispensable(sv *survey.Survey, port int, id string) error {
	n := sv.At(port)
	followed := slices.ContainsFunc(sv.ReplicasOf(n), (*survey.Node).Running)
	switch {
	case n.ID != id:
		return wait.Hopeless(fmt.Errorf("%d has been removed or reset meanwhile", port))
	case n.Busy:
		return fmt.Errorf("%d is busy with one command: kill ends that", port)
	case t.moves.involves(sv, port):
		return wait.Hopeless(fmt.Errorf("%d is part of a reshard: run reshard --finish or --abort first", port))
	case len(n.Slots) > 0 && (n.State != status.Down || len(sv.SlotsLeftTo(n)) > 0):
		return wait.Hopeless(errHasSlots)
	case followed && fewestReplicas(sv, id) == nil:
		return wait.Hopeless(fmt.Errorf("a replica follows %d, and no other primary is running", port))
	case n.State == status.Down:
		return nil
	case n.Role == node.Replica:
		return replicaDispensable(sv, n)
	case n.Keys > 0 && !n.Alone():
		return failure.Lasting("%d still holds %s in slots that it does not serve: if they can go, run call --node %[1]d flushall",
			port, input.Plural(n.Keys, "key"))
	}
	return nil
}

func replicaDispensable(sv *survey.Survey, n *survey.Node) error {
	if n.Election != nil && n.Election.Manual {
		return fmt.Errorf("%d is in the middle of a failover", n.Port)
	}
	primary := sv.WithID(n.PrimaryID)
	if primary == nil || primary.State != status.Down || len(sv.SlotsLeftTo(primary)) == 0 {
		return nil
	}
	return wait.Hopeless(fmt.Errorf("%d may have the only copy of the data of %d, which is down: revive that, or wait for its failover", n.Port, primary.Port))
}

// remove ends a node. From its first line on, a crash only puts the rest off until the next start.
func (t task) remove(sv *survey.Survey, n *survey.Node) error {
	err := t.pending.edit(func(p *pending) {
		p.Removed = append(p.Removed, n.ID)
		p.Joining = slices.DeleteFunc(p.Joining, func(other newcomer) bool { return other.Port == n.Port })
		delete(p.Closed, n.Port)
	})
	if err != nil {
		return err
	}
	t.History.Act(record.Action{Line: []string{"del-node", strconv.Itoa(n.Port)}, Node: n.Port})
	t.reportUnconfirmed(n)
	if err := t.Fleet.Remove(n.Port); err != nil {
		return errors.Join(err, t.pending.edit(func(p *pending) {
			p.Removed = slices.DeleteFunc(p.Removed, func(id string) bool { return id == n.ID })
		}))
	}
	t.pending.changed.Fire()
	for _, other := range sv.In(status.Down) {
		if other != n {
			t.to.Say("note: %d is down, and will be told to forget %d when it is back", other.Port, n.Port)
		}
	}
	for _, guest := range sv.Guests() {
		t.to.Say("note: if %s is older than Redis 7.2, send it CLUSTER FORGET %s within a minute", words.Addr(guest.Host, guest.Port), n.ID)
	}
	return nil
}

// reportUnconfirmed speaks for a primary that was replaced, and goes before the
// sync at which it would have counted the writes that its successor lacks.
func (t task) reportUnconfirmed(n *survey.Node) {
	if n.Keys == 0 || n.Unconfirmed == 0 {
		return
	}
	text := fmt.Sprintf("%d goes with up to %s that it had acknowledged: no other node is known to have them",
		n.Port, input.Plural(n.Unconfirmed, "write"))
	t.History.Tell(event.Event{Kind: event.WritesLost, Node: n.Port, Rule: event.HistoryUnknown, Count: n.Unconfirmed, Text: text})
	t.to.Say("note: %s", text)
}

// awaitForgotten waits for the sweep to reach the nodes that run.
func (t task) awaitForgotten(ctx context.Context, port int, id string) error {
	return t.await(ctx, func(sv *survey.Survey) error {
		if listing := sv.Listing(id); len(listing) > 0 {
			return fmt.Errorf("%d is gone, but %d has yet to forget it", port, listing[0].Port)
		}
		return nil
	})
}
