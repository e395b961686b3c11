package sandbox

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/shardlab/shardlab/node"
)

// resolve returns the member that a name stands for.
func (s *Sandbox) resolve(name string) (*member, error) {
	members, err := s.resolveAll([]string{name})
	if err != nil {
		return nil, err
	}
	return members[0], nil
}

// resolveAll returns the members that names stand for, each once. It reads all
// the names at one moment, so that acting on one does not change another.
func (s *Sandbox) resolveAll(names []string) ([]*member, error) {
	if s.ctx.Err() != nil {
		return nil, ErrNotRunning
	}
	var found []*member
	var status *Status
	for _, name := range names {
		// A port, the usual name, needs no look at the nodes.
		port, _ := strconv.Atoi(name)
		if s.member(port) == nil {
			if status == nil {
				status = new(s.status())
			}
			n, err := status.Find(name)
			if err != nil {
				return nil, err
			}
			port = n.Port
		}
		if m := s.member(port); m == nil {
			return nil, fmt.Errorf("%d has been removed", port)
		} else if !slices.Contains(found, m) {
			found = append(found, m)
		}
	}
	return found, nil
}

// resolvePorts returns the sorted ports that names stand for.
func (s *Sandbox) resolvePorts(names []string) ([]int, error) {
	members, err := s.resolveAll(names)
	return slices.Sorted(slices.Values(portsOf(members))), err
}

// resolveOr returns the members that are named, or else all that are in a state.
func (s *Sandbox) resolveOr(ctx context.Context, names []string, state State) ([]*member, error) {
	members, err := s.resolveAll(names)
	if err == nil && len(names) == 0 {
		if members = s.membersIn(state); len(members) == 0 {
			say(ctx, "no node is %s", state)
		}
	}
	return members, err
}

func (s *Sandbox) resolvePrimary(name string) (*member, error) {
	m, err := s.resolve(name)
	if err != nil {
		return nil, err
	}
	switch n := m.look(); {
	case n.Role != node.Primary:
		return nil, fmt.Errorf("%d is a replica: name a primary", m.port)
	case n.alone():
		return nil, fmt.Errorf("%d has not joined the cluster", m.port)
	}
	return m, nil
}
