package sandbox

import (
	"errors"
	"fmt"
	"slices"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/slot"
)

var errUnformed = errors.New("the cluster is not formed; create forms it")

// ready returns why the cluster is not ready, or nil. See [Sandbox.WaitReady].
//
// The sandbox cannot look inside a guest, so it takes its own nodes' word: a
// guest runs unless they suspect it.
func (sv *survey) ready() error {
	if !sv.formed() {
		return errUnformed
	}
	// A node that has been taken out of the cluster by hand, or has yet to be
	// put in, has no say.
	running := slices.DeleteFunc(sv.running(), sv.spare)
	if len(running) == 0 {
		return errors.New("no node is running")
	}
	slotMap := servingPrimaries(running[0].view())
	if err := sv.everySlotServed(slotMap); err != nil {
		return err
	}
	for _, n := range running {
		if err := sv.settled(n); err != nil {
			return err
		}
	}
	for _, n := range running {
		if !sameSlotMap(slotMap, servingPrimaries(n.view())) {
			return fmt.Errorf("%d and %d have different slot maps", running[0].port, n.port)
		}
		if err := sv.listsReplicas(n, running); err != nil {
			return err
		}
	}
	return nil
}

// spare reports whether a node knows no other and is known to none.
func (sv *survey) spare(n *sighting) bool {
	return n.alone() && !slices.ContainsFunc(sv.running(), func(other *sighting) bool {
		if other.alone() {
			return false
		}
		_, known := other.belief(n.ID)
		return known
	})
}

// servingPrimaries returns the slot map in a view, in the order of the slots.
func servingPrimaries(view []node.Belief) []*node.Belief {
	var primaries []*node.Belief
	for i := range view {
		if len(view[i].Slots) > 0 {
			primaries = append(primaries, &view[i])
		}
	}
	slices.SortFunc(primaries, func(a, b *node.Belief) int { return a.Slots[0][0] - b.Slots[0][0] })
	return primaries
}

func sameSlotMap(a, b []*node.Belief) bool {
	return slices.EqualFunc(a, b, func(a, b *node.Belief) bool { return a.ID == b.ID && slices.Equal(a.Slots, b.Slots) })
}

func (sv *survey) everySlotServed(slotMap []*node.Belief) error {
	unserved := slot.Count
	for _, p := range slotMap {
		switch owner := sv.byID[p.ID]; {
		case owner == nil && (p.PFail || p.Fail):
			return fmt.Errorf("%d, the primary of slots %v, does not answer", p.Port, p.Slots[0])
		case owner == nil:
		case owner.state != Running:
			return fmt.Errorf("%d, the primary of slots %v, is %s", p.Port, p.Slots[0], owner.state)
		case !slices.Equal(owner.Slots, p.Slots):
			return fmt.Errorf("not every node knows which slots %d serves", p.Port)
		}
		for _, r := range p.Slots {
			unserved -= r.Len()
		}
	}
	if unserved > 0 {
		return fmt.Errorf("no primary is known for %s", plural(unserved, "slot"))
	}
	return nil
}

// settled returns what keeps one running node from doing its own part, or nil.
func (sv *survey) settled(n *sighting) error {
	primary := sv.byID[n.PrimaryID]
	switch {
	case !n.ClusterOK:
		return fmt.Errorf("%d says cluster_state:fail", n.port)
	case len(n.Slots) > 0 && !n.Writable:
		return fmt.Errorf("%d takes no writes", n.port)
	case n.Role != node.Replica:
		return nil
	case !n.LinkUp:
		return fmt.Errorf("replica %d is not in sync", n.port)
	case primary != nil && (primary.state != Running || primary.Role != node.Primary):
		return fmt.Errorf("replica %d follows %d, which is not a running primary", n.port, primary.port)
	}
	return nil
}

// listsReplicas returns an error unless a node has every running replica
// online under its primary, and takes no primary for a replica.
func (sv *survey) listsReplicas(observer *sighting, running []*sighting) error {
	listed := make(map[string]bool, len(running))
	for _, b := range observer.view() {
		subject := sv.byID[b.ID]
		switch {
		case b.Handshake, subject != nil && subject.state != Running, subject == nil && (b.PFail || b.Fail):
			continue
		case subject != nil && (b.Role != subject.Role || b.PrimaryID != subject.PrimaryID):
			return fmt.Errorf("%d has not heard of the new role of %d", observer.port, subject.port)
		case subject == nil && b.PrimaryID != sv.guests()[b.ID].PrimaryID:
			return fmt.Errorf("the nodes do not agree on the role of %d", b.Port)
		case b.Role == node.Replica && !b.Online:
			return fmt.Errorf("%d does not list replica %d as online", observer.port, b.Port)
		}
		listed[b.ID] = true
	}
	for _, n := range running {
		if n.Role == node.Replica && !listed[n.ID] {
			return fmt.Errorf("%d does not know replica %d", observer.port, n.port)
		}
	}
	for id, guest := range sv.guests() {
		if guest.Role == node.Replica && !guest.PFail && !guest.Fail && !listed[id] {
			return fmt.Errorf("%d does not list replica %d", observer.port, guest.Port)
		}
	}
	return nil
}
