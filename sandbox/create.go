package sandbox

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
)

// Create forms a cluster from the nodes of a sandbox that was started
// [Unformed], and waits until it is ready. It sends the commands that a person
// would: ADDSLOTSRANGE, SET-CONFIG-EPOCH, MEET and REPLICATE.
func (s *Sandbox) Create(ctx context.Context) error {
	s.reshaping.Lock()
	members := s.allMembers()
	shards, err := s.planFor(members)
	if err == nil {
		s.record(0, "create: %s with %s", plural(len(members), "node"), plural(len(shards), "shard"))
		err = s.assign(ctx, members, shards)
	}
	s.reshaping.Unlock()
	if err != nil {
		return err
	}
	// Shards come first, so that the nodes' first words to each other already
	// carry their final roles.
	if err := s.replicate(ctx, members, shards); err != nil {
		return err
	}
	if err := s.introduce(ctx, members); err != nil {
		return err
	}
	if err := s.WaitReady(ctx); err != nil {
		return err
	}
	say(ctx, "the cluster is ready: %s in %s", plural(len(members), "node"), plural(len(shards), "shard"))
	return nil
}

// showPlan says what Create would do.
func (s *Sandbox) showPlan(ctx context.Context) error {
	members := s.allMembers()
	shards, err := s.planFor(members)
	if err != nil {
		return err
	}
	for _, sh := range shards {
		say(ctx, "%d  primary  slots %v (%d)", members[sh.primary].port, sh.slots, sh.slots.Len())
		for _, r := range sh.replicas {
			say(ctx, "%d  replica  of %d", members[r].port, members[sh.primary].port)
		}
	}
	for _, notice := range planNotices(shards) {
		say(ctx, "note: %s", notice)
	}
	return nil
}

// planFor returns the plan, if the members are fit to be formed.
func (s *Sandbox) planFor(members []*member) ([]shard, error) {
	if s.ctx.Err() != nil {
		return nil, ErrNotRunning
	}
	sv := s.survey()
	if sv.formed() {
		return nil, errors.New("the cluster is already formed: to form a new one, stop it and run clean")
	}
	for _, n := range sv.nodes {
		if n.state != Running {
			return nil, n.member.unavailable(n.state)
		}
	}
	shards, err := plan(len(members), s.settings.Replicas)
	for _, sh := range shards {
		for _, r := range sh.replicas {
			if n := sv.of(members[r]); n.Keys > 0 {
				return nil, fmt.Errorf("%d holds %s, so it cannot become a replica", n.port, plural(n.Keys, "key"))
			}
		}
	}
	return shards, err
}

// assign gives the primaries their slots, and every node an epoch of its own.
func (s *Sandbox) assign(ctx context.Context, members []*member, shards []shard) error {
	return each(members, func(m *member) error {
		var commands [][]string
		position := slices.Index(members, m)
		if position < len(shards) {
			slots := shards[position].slots
			commands = append(commands, []string{"CLUSTER", "ADDSLOTSRANGE", strconv.Itoa(slots[0]), strconv.Itoa(slots[1])})
		}
		// After CLUSTER RESET SOFT a node still has one, and may not be given another.
		if m.look().ConfigEpoch == 0 {
			commands = append(commands, []string{"CLUSTER", "SET-CONFIG-EPOCH", strconv.Itoa(position + 1)})
		}
		_, err := s.pipeline(ctx, m, commands)
		return err
	})
}

// replicate has each replica meet its primary and follow it.
func (s *Sandbox) replicate(ctx context.Context, members []*member, shards []shard) error {
	return each(shards, func(sh shard) error {
		primary := members[sh.primary].look()
		return each(sh.replicas, func(position int) error {
			m := members[position]
			if _, err := s.do(ctx, m, s.meet(primary.member)...); err != nil {
				return err
			}
			err := s.waitFor(ctx, func() error {
				if _, known := m.look().belief(primary.ID); !known {
					return fmt.Errorf("%d has not met %d", m.port, primary.port)
				}
				return nil
			})
			if err == nil {
				_, err = s.do(ctx, m, "CLUSTER", "REPLICATE", primary.ID)
			}
			return err
		})
	})
}

// introduce has the last node meet every other, and gossip does the rest. It has
// the highest epoch, so each of the others learns, and saves, just that one.
func (s *Sandbox) introduce(ctx context.Context, members []*member) error {
	hub, others := members[len(members)-1], members[:len(members)-1]
	var commands [][]string
	for _, m := range others {
		commands = append(commands, s.meet(m))
	}
	_, err := s.pipeline(ctx, hub, commands)
	return err
}

// meet returns the command that makes a node meet a member.
func (s *Sandbox) meet(m *member) []string {
	return []string{"CLUSTER", "MEET", s.network.Loopback().String(), strconv.Itoa(m.port), strconv.Itoa(m.host.BusPort())}
}
