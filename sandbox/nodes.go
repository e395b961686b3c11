package sandbox

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Kill crashes nodes, as kill -9 would: their sockets close, their ports refuse
// connections, and only what reached their disks can come back. It does not
// wait for the failover that may follow; [Sandbox.WaitReady] does.
func (s *Sandbox) Kill(ctx context.Context, names ...string) error {
	if len(names) == 0 {
		return usageErrorf("name a node to kill, such as key:foo")
	}
	members, err := s.resolveAll(names)
	if err != nil {
		return err
	}
	members = s.begin(ctx, "kill", members, Running, Paused)
	killTogether(members)
	announce(ctx, members, "is down")
	return nil
}

// Revive starts nodes again from their disks: all that are down, if none is
// named. It returns once they answer.
func (s *Sandbox) Revive(ctx context.Context, names ...string) error {
	members, err := s.resolveOr(ctx, names, Down)
	if err != nil {
		return err
	}
	members = s.begin(ctx, "revive", members, Down)
	if err := s.launchTogether(members); err != nil {
		return err
	}
	announce(ctx, members, "is running")
	return nil
}

// Pause freezes nodes, as SIGSTOP would: connections are accepted and nothing is answered.
func (s *Sandbox) Pause(ctx context.Context, names ...string) error {
	if len(names) == 0 {
		return usageErrorf("name a node to pause, such as key:foo")
	}
	return s.setPaused(ctx, "pause", names, Running, Paused)
}

// Resume thaws nodes: all that are paused, if none is named.
func (s *Sandbox) Resume(ctx context.Context, names ...string) error {
	if len(names) == 0 {
		paused, err := s.resolveOr(ctx, nil, Paused)
		if err != nil {
			return err
		}
		names = portNames(paused)
	}
	return s.setPaused(ctx, "resume", names, Paused, Running)
}

func (s *Sandbox) setPaused(ctx context.Context, verb string, names []string, from, to State) error {
	members, err := s.resolveAll(names)
	if err != nil {
		return err
	}
	for _, m := range members {
		if m.state() == Down {
			return m.unavailable(Down)
		}
	}
	members = s.begin(ctx, verb, members, from)
	for _, m := range members {
		m.setPaused(to == Paused)
	}
	announce(ctx, members, "is "+string(to))
	return nil
}

// Restart shuts nodes down cleanly and starts them again: all of them, if none
// is named. If the cluster was ready, it waits until it is again.
func (s *Sandbox) Restart(ctx context.Context, names ...string) error {
	members, err := s.resolveAll(names)
	if err != nil {
		return err
	}
	if len(names) == 0 {
		members = s.allMembers()
	}
	wait := s.readyAgain()
	s.begin(ctx, "restart", members, Running, Paused, Down)
	stopErr := each(members, func(m *member) error { return m.shutDown(ctx) })
	// One that would not stop is no reason to leave the others down.
	if err := cmp.Or(s.launchTogether(members), stopErr); err != nil {
		return err
	}
	if err := wait(ctx); err != nil {
		return err
	}
	announce(ctx, members, "has restarted")
	return nil
}

// begin journals an action on those of the members that are in a state that it
// applies to, and returns them. The others have its effect already.
func (s *Sandbox) begin(ctx context.Context, verb string, members []*member, appliesTo ...State) []*member {
	var targets []*member
	for _, m := range members {
		if state := m.state(); slices.Contains(appliesTo, state) {
			targets = append(targets, m)
		} else {
			say(ctx, "%d is already %s", m.port, state)
		}
	}
	switch len(targets) {
	case 0:
	case 1:
		s.record(targets[0].port, "%s %d", verb, targets[0].port)
	default:
		s.record(0, "%s %s", verb, strings.Join(portNames(targets), " "))
	}
	return targets
}

func announce(ctx context.Context, members []*member, outcome string) {
	for _, m := range members {
		say(ctx, "%d %s", m.port, outcome)
	}
}

func portNames(members []*member) []string {
	names := make([]string, len(members))
	for i, m := range members {
		names[i] = strconv.Itoa(m.port)
	}
	return names
}

// unavailable is the error for asking something of a node that is not running.
func (m *member) unavailable(state State) error {
	if state == Paused {
		return fmt.Errorf("%d is paused: resume it first", m.port)
	}
	return fmt.Errorf("%d is down: revive it first", m.port)
}
