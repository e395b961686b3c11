package sandbox

import (
	"context"
	"maps"
	"net"
	"os"
	"slices"
	"strconv"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/slot"
)

// Status implements [Control].
func (s *Sandbox) Status(context.Context) (Status, error) {
	if s.ctx.Err() != nil {
		return Status{}, ErrNotRunning
	}
	return s.status(), nil
}

// Views implements [Control].
func (s *Sandbox) Views(context.Context) (map[int][]node.Belief, error) {
	if s.ctx.Err() != nil {
		return nil, ErrNotRunning
	}
	views := map[int][]node.Belief{}
	for _, n := range s.survey().nodes {
		if n.state != Down {
			views[n.port] = n.view()
		}
	}
	return views, nil
}

func (s *Sandbox) status() Status {
	lastEvent := s.journal.Last()
	status := s.survey().describe(s.settings.clientHost())
	status.PID = os.Getpid()
	status.Dir = s.dir()
	status.LastEvent = lastEvent
	status.NodeTimeoutMillis = s.nodeTimeout().Milliseconds()
	status.Clock = ClockStatus{
		Now:           s.clock.Now(),
		Paused:        s.clock.Paused(),
		Speed:         s.clock.Speed(),
		SkippedMillis: s.keyClock.Skipped().Milliseconds(),
	}
	s.describeFaults(&status)
	s.describeReshard(&status)
	s.describeLoad(&status)
	return status
}

// describe returns the part of the status that the nodes tell.
func (sv *survey) describe(host string) Status {
	status := Status{Formed: sv.formed(), Ready: true, Faults: []Fault{}, Nodes: make([]NodeStatus, len(sv.nodes))}
	if err := sv.ready(); err != nil {
		status.Ready, status.NotReady = false, err.Error()
	}
	guests := sv.guests()
	portOf := func(id string) int {
		if n := sv.byID[id]; n != nil {
			return n.port
		}
		return guests[id].Port
	}
	byID := map[string]*NodeStatus{}
	for i, n := range sv.nodes {
		status.Nodes[i] = sv.describeNode(n, host, portOf)
		status.CurrentEpoch = max(status.CurrentEpoch, n.CurrentEpoch)
		byID[n.ID] = &status.Nodes[i]
	}
	for _, observer := range sv.running() {
		for _, b := range observer.view() {
			if subject := byID[b.ID]; subject != nil && b.Fail {
				subject.FailBy = append(subject.FailBy, observer.port)
			} else if subject != nil && b.PFail {
				subject.PFailBy = append(subject.PFailBy, observer.port)
			}
		}
	}
	for _, b := range guests {
		status.Guests = append(status.Guests, describeGuest(b, portOf))
	}
	slices.SortFunc(status.Guests, func(a, b Guest) int { return a.Port - b.Port })
	return status
}

// guests returns the most recent belief about each member that the sandbox does not run, by ID.
func (sv *survey) guests() map[string]node.Belief {
	if sv.knownGuests != nil {
		return sv.knownGuests
	}
	guests := map[string]node.Belief{}
	for _, observer := range sv.running() {
		for _, b := range observer.view() {
			if sv.byID[b.ID] != nil || b.Handshake {
				continue
			}
			if known, seen := guests[b.ID]; !seen || b.ConfigEpoch > known.ConfigEpoch {
				guests[b.ID] = b
			}
		}
	}
	sv.knownGuests = guests
	return guests
}

func (sv *survey) describeNode(n *sighting, host string, portOf func(id string) int) NodeStatus {
	status := NodeStatus{
		Port: n.port, BusPort: n.member.host.BusPort(), Addr: joinAddr(host, n.port),
		ID: n.ID, State: n.state, Cause: n.cause, Role: n.Role,
		ConfigEpoch: n.ConfigEpoch, CurrentEpoch: n.CurrentEpoch, LastVoteEpoch: n.LastVoteEpoch,
		Slots: append([]slot.Range{}, n.Slots...), Keys: n.Keys, ReplicationOffset: n.ReplicationOffset,
	}
	if n.Role == node.Replica {
		status.ReplicaOf = new(portOf(n.PrimaryID))
	}
	if n.state == Down {
		status.Slots = sv.slotsLeftTo(n)
		return status
	}
	status.ClusterOK, status.LinkUp = n.ClusterOK, n.LinkUp
	status.Clients, status.Commands, status.Refusals = n.Clients, n.Commands, n.Refusals
	status.Migrating, status.Importing = openSlots(n.Migrating, portOf), openSlots(n.Importing, portOf)
	if primary := sv.byID[n.PrimaryID]; primary != nil && n.Role == node.Replica {
		status.Lag = max(primary.ReplicationOffset-n.ReplicationOffset, 0)
	}
	if e := n.Election; e != nil {
		status.Election = &Election{
			Rank: e.Rank, StartsAt: e.StartsAt, ExpiresAt: e.ExpiresAt, Epoch: e.Epoch,
			Voters: []int{}, Quorum: e.Quorum, Manual: e.Manual,
		}
		for _, id := range e.Voters {
			status.Election.Voters = append(status.Election.Voters, portOf(id))
		}
	}
	return status
}

// slotsLeftTo returns a dead node's slots, less those that a newer claim has taken.
func (sv *survey) slotsLeftTo(dead *sighting) []slot.Range {
	var taken [slot.Count]bool
	take := func(id string, epoch uint64, ranges []slot.Range) {
		if id != dead.ID && epoch > dead.ConfigEpoch {
			for _, r := range ranges {
				for n := r[0]; n <= r[1]; n++ {
					taken[n] = true
				}
			}
		}
	}
	for _, n := range sv.nodes {
		take(n.ID, n.ConfigEpoch, n.Slots)
	}
	for _, g := range sv.guests() {
		take(g.ID, g.ConfigEpoch, g.Slots)
	}
	var left []int
	for _, r := range dead.Slots {
		for n := r[0]; n <= r[1]; n++ {
			if !taken[n] {
				left = append(left, n)
			}
		}
	}
	return toRanges(left)
}

func openSlots(peers map[int]string, portOf func(id string) int) []OpenSlot {
	var open []OpenSlot
	for _, n := range slices.Sorted(maps.Keys(peers)) {
		open = append(open, OpenSlot{Slot: n, Peer: portOf(peers[n])})
	}
	return open
}

func describeGuest(b node.Belief, portOf func(id string) int) Guest {
	g := Guest{
		Port: b.Port, Addr: joinAddr(b.Host, b.Port), ID: b.ID, Role: b.Role,
		ConfigEpoch: b.ConfigEpoch, Slots: append([]slot.Range{}, b.Slots...), Failed: b.Fail,
	}
	if b.Role == node.Replica {
		g.ReplicaOf = new(portOf(b.PrimaryID))
	}
	return g
}

func joinAddr(host string, port int) string { return net.JoinHostPort(host, strconv.Itoa(port)) }
