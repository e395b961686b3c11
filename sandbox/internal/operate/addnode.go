package operate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/record"
	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/survey"
	"github.com/shardlab/shardlab/sandbox/internal/wait"
)

// AddNode starts a primary with no slots, joins it to the cluster, and returns its port.
// Without a version it has that of most nodes.
func (o *Operator) AddNode(ctx context.Context, to report.Audience, version string) (port int, err error) {
	return task{o, to}.addNode(ctx, 0, version)
}

// AddReplica is AddNode for a replica of a primary, whose version it has unless it is given one.
func (o *Operator) AddReplica(ctx context.Context, to report.Audience, primary, version string) (port int, err error) {
	t := task{o, to}
	of, err := o.Fleet.ResolveOne(primary)
	if err != nil {
		return 0, err
	}
	// A new node is on the side of the rest in any partition.
	const newNode = 65536
	if o.severed(of, newNode) {
		return 0, fmt.Errorf("a partition would keep a new node from %d: heal it first", of)
	}
	if err := t.awaitSettled(ctx, of); err != nil {
		return 0, err
	}
	n := o.Fleet.Look(of)
	if err := cmp.Or(requirePrimary(n), n.Unavailable()); err != nil {
		return 0, err
	}
	return t.addNode(ctx, of, cmp.Or(version, n.As))
}

func requirePrimary(n *survey.Node) error {
	switch {
	case n.Role != node.Primary:
		return fmt.Errorf("%d is a replica: name a primary", n.Port)
	case n.Alone():
		return fmt.Errorf("%d has not joined the cluster", n.Port)
	}
	return nil
}

func (t task) addNode(ctx context.Context, primary int, version string) (port int, err error) {
	if err := t.requireFormed(); err != nil {
		return 0, err
	}
	if t.Clock.Paused() {
		return 0, failure.ErrClockPaused
	}
	finish := t.readyAgain()
	if port, err = t.enlist(primary, version); err != nil {
		return 0, err
	}
	n := newcomer{Port: port, ReplicaOf: primary}
	line, role := []string{"add-node"}, "a primary with no slots"
	if primary != 0 {
		line, role = append(line, "--replica-of", strconv.Itoa(primary)), fmt.Sprint("a replica of ", primary)
	}
	if version != "" && (primary == 0 || version != t.Fleet.Look(primary).As) {
		line = append(line, "--as", version)
	}
	t.History.Act(record.Action{Line: line, Node: port, Text: fmt.Sprintf("add-node %d as %s", port, role)})
	if err := t.join(ctx, n); err != nil {
		return port, fmt.Errorf("%w; %d has started, and del-node %[2]d takes it away", err, port)
	}
	return port, finish(ctx, fmt.Sprintf("%d has joined as %s", port, role))
}

// enlist starts a node. That it is to join is written down first, so that no
// crash leaves one that nothing accounts for.
func (t task) enlist(primary int, version string) (port int, err error) {
	t.enlisting.Lock()
	defer t.enlisting.Unlock()
	if err := t.pending.edit(func(p *pending) { p.Joining = append(p.Joining, newcomer{ReplicaOf: primary}) }); err != nil {
		return 0, err
	}
	port, err = t.Fleet.Add(t.to, t.zoneFor(primary), version)
	if noteErr := t.pending.edit(func(p *pending) { p.name(port) }); noteErr != nil && err == nil {
		return 0, errors.Join(noteErr, t.Fleet.Remove(port))
	}
	return port, err
}

// name gives a port to the newcomer that has none yet, or strikes it off if that is 0.
func (p *pending) name(port int) {
	if i := slices.IndexFunc(p.Joining, func(n newcomer) bool { return n.Port == 0 }); i >= 0 {
		p.Joining[i].Port = port
	}
	p.Joining = slices.DeleteFunc(p.Joining, func(n newcomer) bool { return n.Port == 0 })
}

// join puts a new node in its place. It stays pending only if the sandbox stops meanwhile.
func (t task) join(ctx context.Context, n newcomer) error {
	err := t.shareLogins(ctx, n.Port)
	if err == nil {
		err = t.meetEveryone(ctx, n.Port)
	}
	if err == nil && n.ReplicaOf != 0 {
		err = t.followShard(ctx, n)
	}
	if t.Life.Err() != nil {
		return err
	}
	return cmp.Or(err, t.pending.edit(func(p *pending) {
		p.Joining = slices.DeleteFunc(p.Joining, func(other newcomer) bool { return other == n })
	}))
}

func (o *Operator) isJoining(port int) bool {
	return slices.ContainsFunc(o.pending.read().Joining, func(n newcomer) bool { return n.Port == port })
}

// meetEveryone has a new node meet every node of the cluster that it can reach.
func (t task) meetEveryone(ctx context.Context, port int) error {
	outOfReach := func(n *survey.Node) bool {
		return !n.Running() || n.Busy || n.Port == port || n.Alone() || t.severed(n.Port, port)
	}
	peers := slices.DeleteFunc(t.Fleet.Survey().Running(), outOfReach)
	if len(peers) == 0 {
		return fmt.Errorf("%d can reach no node of the cluster", port)
	}
	return t.keepMeeting(ctx, port, peers, func(n, peer *survey.Node) bool {
		peer = t.Fleet.Look(peer.Port)
		if outOfReach(peer) {
			// Gossip will do, once there is somebody to pass it on.
			return slices.ContainsFunc(peers, func(other *survey.Node) bool { return n.Knows(other.ID) })
		}
		return n.Knows(peer.ID) && peer.Knows(n.ID)
	})
}

// followShard makes a new node a replica of whichever node leads the shard by now.
func (t task) followShard(ctx context.Context, n newcomer) error {
	return t.await(ctx, func(sv *survey.Survey) error {
		leader := leader(sv, n.ReplicaOf)
		if leader == nil || leader.ID == "" {
			return wait.Hopeless(fmt.Errorf("%d no longer leads a shard", n.ReplicaOf))
		}
		if sv.At(n.Port).PrimaryID == leader.ID {
			return nil
		}
		if b, known := sv.At(n.Port).Belief(leader.ID); sv.At(n.Port).Running() && (!known || b.Role != node.Primary) {
			return fmt.Errorf("%d does not know %d as a primary", n.Port, leader.Port)
		}
		_, err := t.do(ctx, n.Port, "CLUSTER", "REPLICATE", leader.ID)
		return wait.Hopeless(err)
	})
}
