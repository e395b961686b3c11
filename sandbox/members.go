package sandbox

import (
	"errors"
	"fmt"
	"slices"

	"github.com/shardlab/shardlab/sandbox/internal/folder"
	"github.com/shardlab/shardlab/sandbox/internal/home"
	"github.com/shardlab/shardlab/sandbox/internal/network"
)

// allMembers returns the members in the order of their ports. The caller must not change the slice.
func (s *Sandbox) allMembers() []*member {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.members
}

func (s *Sandbox) setMembers(members []*member) {
	s.mu.Lock()
	s.members = members
	s.mu.Unlock()
	s.changed.Fire()
}

// member returns the member with a port, or nil.
func (s *Sandbox) member(port int) *member {
	for _, m := range s.allMembers() {
		if m.port == port {
			return m
		}
	}
	return nil
}

func (s *Sandbox) membersIn(state State) []*member {
	return slices.DeleteFunc(slices.Clone(s.allMembers()), func(m *member) bool { return m.state() != state })
}

func portsOf(members []*member) []int {
	ports := make([]int, len(members))
	for i, m := range members {
		ports[i] = m.port
	}
	return ports
}

// launchTogether starts nodes at once. If they are the whole cluster, none can
// have been replaced while it was away, so they skip the start-up delay.
func (s *Sandbox) launchTogether(members []*member) error {
	wholeCluster := len(members) == len(s.allMembers())
	first := s.launches.Add(uint64(len(members))) - uint64(len(members))
	return each(members, func(m *member) error {
		return m.launch(first+uint64(slices.Index(members, m)), wholeCluster)
	})
}

func killTogether(members []*member) {
	_ = each(members, func(m *member) error { m.kill(); return nil })
}

// addMember starts an empty node on the next port that is free. It is not yet
// part of the cluster.
func (s *Sandbox) addMember() (*member, error) {
	s.reshaping.Lock()
	defer s.reshaping.Unlock()
	before := s.allMembers()
	if len(before) >= maxNodes {
		return nil, fmt.Errorf("a sandbox has at most %d nodes", maxNodes)
	}
	h, err := s.reserveAfter(before[len(before)-1].port)
	if err != nil {
		return nil, err
	}
	if s.settings.Folders {
		err = folder.Make(s.home.Dir, h.Port(), before[0].port)
	}
	var m *member
	if err == nil {
		m, err = s.newMember(h)
	}
	if err != nil {
		h.Release()
		return nil, err
	}
	// An empty node has no slots that it could have lost.
	if err = m.launch(s.launches.Add(1)-1, true); err == nil {
		s.setMembers(append(slices.Clone(before), m))
		s.updateTraces()
		err = s.saveShape()
	}
	if err != nil {
		s.setMembers(before)
		return nil, errors.Join(err, m.retire())
	}
	return m, nil
}

// reserveAfter passes over ports that are busy, or whose files are not the sandbox's.
func (s *Sandbox) reserveAfter(last int) (*network.Host, error) {
	for port := last + 1; ; port++ {
		place := network.Place{Port: port}
		if s.home != nil && s.home.HasAny(home.FilesOf(port).All()...) || s.settings.Folders && !folder.Vacant(s.home, port) {
			continue
		}
		if own, err := s.blueprint.of(port); err == nil { // A folder may have yet to be made.
			place = own.place
		}
		hosts, err := s.network.ReserveAt([]network.Place{place})
		if err == nil {
			return hosts[0], nil
		}
		if !errors.Is(err, network.ErrPortBusy) {
			return nil, err
		}
	}
}

// removeMember ends a node for good, and deletes its files.
func (s *Sandbox) removeMember(m *member) error {
	s.reshaping.Lock()
	defer s.reshaping.Unlock()
	before := s.allMembers()
	rest := slices.DeleteFunc(slices.Clone(before), func(other *member) bool { return other == m })
	switch {
	case s.ctx.Err() != nil:
		return ErrNotRunning
	case len(rest) == len(before):
		return nil
	case len(rest) == 0:
		return fmt.Errorf("%d is the last node: stop the sandbox instead", m.port)
	}
	s.setMembers(rest)
	if err := s.saveShape(); err != nil {
		s.setMembers(before)
		return err
	}
	return m.retire()
}

func (s *Sandbox) saveShape() error {
	if s.home == nil {
		return nil
	}
	saved := s.settings
	saved.Ports = portsOf(s.allMembers())
	return saved.save(s.home)
}
