package operate

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/record"
	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/status"
	"github.com/shardlab/shardlab/sandbox/internal/survey"
	"github.com/shardlab/shardlab/sandbox/internal/together"
	"github.com/shardlab/shardlab/sandbox/internal/wait"
)

// Create forms a cluster from unformed nodes, or finishes forming one, and waits until it is ready.
func (o *Operator) Create(ctx context.Context, to report.Audience) error {
	return task{o, to}.create(ctx)
}

func (t task) create(ctx context.Context) error {
	if t.forming.Swap(true) {
		return errors.New("the cluster is being formed already: wait for that")
	}
	defer t.forming.Store(false)
	defer t.Fleet.Hurry()()
	sv := t.Fleet.Survey()
	shards, err := t.planFor(sv)
	if err != nil {
		return err
	}
	if err := t.pending.edit(func(p *pending) { p.Forming = true }); err != nil {
		return err
	}
	nodes, shardCount := input.Plural(len(sv.Nodes), "node"), input.Plural(len(shards), "shard")
	t.History.Act(record.Action{Line: []string{"create"}, Text: fmt.Sprintf("create: %s with %s", nodes, shardCount)})
	if err := t.form(ctx, sv.Nodes, shards); err != nil {
		return err
	}
	if err := t.pending.edit(func(p *pending) { p.Forming = false }); err != nil {
		return err
	}
	t.to.Say("the cluster is ready: %s in %s", nodes, shardCount)
	return nil
}

// form takes every step that the nodes still lack.
func (t task) form(ctx context.Context, nodes []*survey.Node, shards []shard) error {
	if err := together.Each(nodes, func(n *survey.Node) error { return t.assign(ctx, n, slices.Index(nodes, n), shards) }); err != nil {
		return err
	}
	// Shards come first, so that the nodes' first words to each other already
	// carry their final roles.
	err := together.Each(shards, func(sh shard) error {
		return together.Each(sh.replicas, func(position int) error { return t.follow(ctx, nodes[position].Port, nodes[sh.primary]) })
	})
	if err != nil {
		return err
	}
	// The last node meets every other, and gossip does the rest. It has the
	// highest epoch, so each of the others learns, and saves, just that one.
	hub, others := nodes[len(nodes)-1], nodes[:len(nodes)-1]
	if err := t.meet(ctx, hub.Port, others); err != nil {
		return err
	}
	return t.await(ctx, (*survey.Survey).Ready)
}

// ShowPlan says what Create would do.
func (o *Operator) ShowPlan(to report.Audience) error {
	sv := o.Fleet.Survey()
	shards, err := o.planFor(sv)
	if err != nil {
		return err
	}
	for _, sh := range shards {
		to.Say("%d  primary  slots %v (%d)", sv.Nodes[sh.primary].Port, sh.slots, sh.slots.Len())
		for _, r := range sh.replicas {
			to.Say("%d  replica  of %d", sv.Nodes[r].Port, sv.Nodes[sh.primary].Port)
		}
	}
	for _, notice := range planNotices(shards) {
		to.Say("note: %s", notice)
	}
	return nil
}

// planFor returns the plan, if the nodes are fit to be formed.
func (o *Operator) planFor(sv *survey.Survey) ([]shard, error) {
	if o.Life.Err() != nil {
		return nil, failure.ErrNotRunning
	}
	if sv.Formed() && !o.halfFormed(sv) {
		return nil, errors.New("the cluster is already formed: to form a new one, stop it and run clean")
	}
	for _, n := range sv.Nodes {
		if err := n.Unavailable(); err != nil {
			return nil, err
		}
	}
	shards, err := plan(len(sv.Nodes), o.Replicas)
	for _, sh := range shards {
		for _, r := range sh.replicas {
			if n := sv.Nodes[r]; n.Keys > 0 && n.Role == node.Primary {
				return nil, fmt.Errorf("%d holds %s, so it cannot become a replica", n.Port, input.Plural(n.Keys, "key"))
			}
		}
	}
	return shards, err
}

// halfFormed reports whether a create was cut short, and nothing has departed from its plan since.
func (o *Operator) halfFormed(sv *survey.Survey) bool {
	if !o.pending.read().Forming {
		return false
	}
	shards, err := plan(len(sv.Nodes), o.Replicas)
	if err != nil {
		return false
	}
	for _, sh := range shards {
		primary := sv.Nodes[sh.primary]
		if primary.Role != node.Primary || len(primary.Slots) > 0 && !slices.Equal(primary.Slots, []slot.Range{sh.slots}) {
			return false
		}
		for _, r := range sh.replicas {
			if n := sv.Nodes[r]; len(n.Slots) > 0 || n.Role == node.Replica && n.PrimaryID != primary.ID {
				return false
			}
		}
	}
	return true
}

// assign gives a primary its slots, and every node an epoch of its own.
func (t task) assign(ctx context.Context, n *survey.Node, position int, shards []shard) error {
	var commands [][]string
	if position < len(shards) && len(n.Slots) == 0 {
		slots := shards[position].slots
		commands = append(commands, []string{"CLUSTER", "ADDSLOTSRANGE", strconv.Itoa(slots[0]), strconv.Itoa(slots[1])})
	}
	// After CLUSTER RESET SOFT a node still has one, and may not be given another.
	if n.ConfigEpoch == 0 && n.KnownNodes <= 1 {
		commands = append(commands, []string{"CLUSTER", "SET-CONFIG-EPOCH", strconv.Itoa(position + 1)})
	}
	_, err := t.pipeline(ctx, n.Port, commands)
	return err
}

// follow has a node meet a primary and become its replica.
func (t task) follow(ctx context.Context, port int, primary *survey.Node) error {
	if err := t.meet(ctx, port, []*survey.Node{primary}); err != nil || t.Fleet.Look(port).PrimaryID == primary.ID {
		return err
	}
	_, err := t.do(ctx, port, "CLUSTER", "REPLICATE", primary.ID)
	return err
}

// meet has a node meet some others, and waits until it knows them.
func (t task) meet(ctx context.Context, port int, peers []*survey.Node) error {
	return t.keepMeeting(ctx, port, peers, func(n, peer *survey.Node) bool { return n.Knows(peer.ID) })
}

// keepMeeting has a node meet some others until met holds for each. A handshake
// that a fault has swallowed is not made again by the nodes, so it asks again.
func (t task) keepMeeting(ctx context.Context, port int, peers []*survey.Node, met func(n, peer *survey.Node) bool) error {
	var askAgain time.Time
	return t.wait.Until(ctx, t.to, func() error {
		n := t.Fleet.Look(port)
		if n.State == status.Down {
			return wait.Hopeless(n.Unavailable())
		}
		// The first time it meets them all, as one that it knows may have lost the news in a crash.
		if !askAgain.IsZero() {
			peers = slices.DeleteFunc(slices.Clone(peers), func(peer *survey.Node) bool { return met(n, peer) })
		}
		if len(peers) == 0 {
			return nil
		}
		if n.Running() && !t.Clock.Now().Before(askAgain) {
			askAgain = t.Clock.Now().Add(max(t.NodeTimeout, time.Second))
			var commands [][]string
			for _, peer := range peers {
				commands = append(commands, []string{"CLUSTER", "MEET", t.Network.Loopback().String(), strconv.Itoa(peer.Port), strconv.Itoa(peer.BusPort)})
			}
			if _, err := t.pipeline(ctx, port, commands); err != nil {
				return wait.Hopeless(err)
			}
		}
		if peer := t.Fleet.Look(peers[0].Port); peer.State == status.Down {
			return failure.Lasting("%d has not met %d: %w", port, peer.Port, peer.Unavailable())
		}
		return fmt.Errorf("%d has not met %d", port, peers[0].Port)
	})
}
