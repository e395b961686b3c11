package sandbox

import (
	"context"
	"fmt"
	"slices"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox/internal/reshard"
)

// AddNode starts a primary with no slots on the next free port, joins it to the
// cluster, and returns its port. [Sandbox.Rebalance] gives it slots.
func (s *Sandbox) AddNode(ctx context.Context) (port int, err error) {
	return s.addNode(ctx, nil)
}

// AddReplica is [Sandbox.AddNode] for a replica of a primary.
func (s *Sandbox) AddReplica(ctx context.Context, primary string) (port int, err error) {
	of, err := s.resolvePrimary(primary)
	if err != nil {
		return 0, err
	}
	// A new node is on the side of the rest in any partition.
	const newNode = 65536
	switch state := of.state(); {
	case state != Running:
		return 0, of.unavailable(state)
	case s.network.Cut(of.port, newNode):
		return 0, fmt.Errorf("a partition would keep a new node from %d: heal it first", of.port)
	}
	return s.addNode(ctx, of)
}

func (s *Sandbox) addNode(ctx context.Context, primary *member) (port int, err error) {
	switch {
	case s.ctx.Err() != nil:
		return 0, ErrNotRunning
	case !s.survey().formed():
		return 0, errUnformed
	case s.clock.Paused():
		return 0, errClockPaused
	}
	waitReady := s.readyAgain()
	m, err := s.addMember()
	if err != nil {
		return 0, err
	}
	role := "a primary with no slots"
	if primary != nil {
		role = fmt.Sprint("a replica of ", primary.port)
	}
	s.record(m.port, "add-node %d as %s", m.port, role)
	if err := s.join(ctx, m); err != nil {
		return m.port, err
	}
	if primary != nil {
		if _, err := s.do(ctx, m, "CLUSTER", "REPLICATE", primary.look().ID); err != nil {
			return m.port, err
		}
	}
	if err := waitReady(ctx); err != nil {
		return m.port, err
	}
	say(ctx, "%d has joined as %s", m.port, role)
	return m.port, nil
}

// join has a new node meet every node of the cluster that it can reach.
func (s *Sandbox) join(ctx context.Context, m *member) error {
	reachable := func(n *sighting) bool {
		return n.state == Running && n.member != m && !n.alone() && !s.network.Cut(n.port, m.port)
	}
	var peers []*member
	var commands [][]string
	for _, n := range s.survey().nodes {
		if reachable(n) {
			peers, commands = append(peers, n.member), append(commands, s.meet(n.member))
		}
	}
	if peers == nil {
		return fmt.Errorf("%d can reach no node of the cluster", m.port)
	}
	if _, err := s.pipeline(ctx, m, commands); err != nil {
		return err
	}
	return s.await(ctx, func(sv *survey) error {
		newcomer := sv.of(m)
		if newcomer.state != Running {
			return hopeless{m.unavailable(newcomer.state)}
		}
		for _, n := range sv.nodes {
			if !slices.Contains(peers, n.member) || !reachable(n) {
				continue
			}
			_, known := n.belief(newcomer.ID)
			if _, knows := newcomer.belief(n.ID); !known || !knows {
				return fmt.Errorf("%d and %d have not met", m.port, n.port)
			}
		}
		return nil
	})
}

// DelNode removes a node for good, and deletes its files. A primary's slots go
// to the other primaries first, and so do its replicas.
func (s *Sandbox) DelNode(ctx context.Context, name string) error {
	m, err := s.resolve(name)
	if err != nil {
		return err
	}
	if len(s.allMembers()) == 1 {
		return fmt.Errorf("%d is the last node: stop the sandbox instead", m.port)
	}
	for _, n := range s.survey().nodes {
		if n.state == Paused {
			return n.member.unavailable(Paused)
		}
	}
	waitReady := s.readyAgain()
	if n := m.look(); n.Role == node.Primary && !n.alone() {
		if err := s.drain(ctx, m); err != nil {
			return err
		}
	}
	s.record(m.port, "del-node %d", m.port)
	if err := s.forget(ctx, m); err != nil {
		return err
	}
	if err := s.removeMember(m); err != nil {
		return err
	}
	if err := waitReady(ctx); err != nil {
		return err
	}
	say(ctx, "%d has been removed", m.port)
	return nil
}

func (s *Sandbox) drain(ctx context.Context, m *member) error {
	return s.moveSlots(ctx, func(sv *reshard.Survey) (slotJob, error) {
		others := slices.DeleteFunc(s.primaries(sv), func(port int) bool { return port == m.port })
		if len(others) == 0 && len(sv.SlotsOf(m.port)) > 0 {
			return slotJob{}, fmt.Errorf("%d is the only primary: add a node, or fail it over, first", m.port)
		}
		return slotJob{verb: fmt.Sprint("drain ", m.port), moves: sv.Drain(m.port, others)}, nil
	})
}

// forget has every running node forget a member. One that follows it is given
// another primary first.
func (s *Sandbox) forget(ctx context.Context, m *member) error {
	id := m.look().ID
	for _, n := range s.survey().running() {
		if n.Role == node.Replica && n.PrimaryID == id {
			adopter := s.status().fewestReplicas(m.port)
			if adopter == nil {
				return fmt.Errorf("%d follows %d, and no other primary is running", n.port, m.port)
			}
			if _, err := s.do(ctx, n.member, "CLUSTER", "REPLICATE", adopter.ID); err != nil {
				return err
			}
		}
	}
	sv := s.survey()
	for _, n := range sv.nodes {
		if n.state == Down && n.member != m {
			say(ctx, "note: %d is down, so it may still list %d when it is back", n.port, m.port)
		}
	}
	for _, g := range s.status().Guests {
		say(ctx, "note: if %s is older than Redis 7.2, send it CLUSTER FORGET %s within a minute", g.Addr, id)
	}
	return each(sv.running(), func(n *sighting) error {
		if n.member == m {
			return nil
		}
		_, err := s.do(ctx, n.member, "CLUSTER", "FORGET", id)
		if _, known := n.member.look().belief(id); !known {
			return nil // It may have heard from another node first.
		}
		return err
	})
}

// fewestReplicas returns the running primary with slots that has fewest, but
// for the one with a port. It returns nil if there is none.
func (s Status) fewestReplicas(except int) (best *NodeStatus) {
	for i, n := range s.Nodes {
		if n.Port != except && n.State == Running && len(n.Slots) > 0 &&
			(best == nil || len(s.replicasOf(n.Port)) < len(s.replicasOf(best.Port))) {
			best = &s.Nodes[i]
		}
	}
	return best
}
