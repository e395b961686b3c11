package survey

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/ranges"
	"github.com/shardlab/shardlab/sandbox/internal/status"
	"github.com/shardlab/shardlab/sandbox/internal/words"
)

// Ready returns why clients cannot yet count on the whole cluster, or nil. This
// is the one definition of ready, which docs/api.md puts into words.
//
// The sandbox cannot look inside a guest, so it takes its own nodes' word: a
// guest runs unless they suspect it.
func (sv *Survey) Ready() error {
	if i := slices.IndexFunc(sv.Nodes, func(n *Node) bool { return n.Loading }); i >= 0 {
		return sv.Nodes[i].Unavailable()
	}
	err := sv.serves()
	if err != nil && sv.HalfFormed && sv.Formed() {
		return failure.Lasting("%w, as create was cut short: run it again", err)
	}
	return err
}

func (sv *Survey) serves() error {
	if !sv.Formed() {
		return failure.Lasting("%w", failure.ErrUnformed)
	}
	// A node that has been taken out of the cluster by hand, or has yet to be
	// put in, has no say.
	running := slices.DeleteFunc(sv.Running(), sv.spare)
	if len(running) == 0 {
		return failure.Lasting("no node is running")
	}
	if i := slices.IndexFunc(running, func(n *Node) bool { return n.Busy }); i >= 0 {
		return fmt.Errorf("%d is busy with one command", running[i].Port)
	}
	slotMap := servingPrimaries(sv.speaker(running[0]).View())
	if err := sv.everySlotServed(slotMap); err != nil {
		return err
	}
	for _, n := range running {
		if err := sv.doesItsPart(n); err != nil {
			return err
		}
	}
	for n, view := range sv.distinctViews(running) {
		if !sameSlotMap(slotMap, servingPrimaries(view)) {
			return fmt.Errorf("%d and %d have different slot maps", running[0].Port, n.Port)
		}
		if err := sv.listsReplicas(n, view, running); err != nil {
			return err
		}
	}
	return sv.Tidy()
}

// spare reports whether a node knows no other and is known to none.
func (sv *Survey) spare(n *Node) bool {
	return n.Alone() && !slices.ContainsFunc(sv.Running(), func(other *Node) bool { return !other.Alone() && other.Knows(n.ID) })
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

func (sv *Survey) everySlotServed(slotMap []*node.Belief) error {
	unserved := slot.Count
	for _, p := range slotMap {
		switch owner := sv.byID[p.ID]; {
		case owner == nil && sv.isGhost(p.ID):
			return fmt.Errorf("the primary of slots %v has lost its ID, %.8s", p.Slots[0], p.ID)
		case owner == nil && (p.PFail || p.Fail):
			return fmt.Errorf("%d, the primary of slots %v, does not answer", p.Port, p.Slots[0])
		case owner == nil:
		case !owner.Running():
			return sv.absent(owner, p.Slots[0])
		case !slices.Equal(owner.Slots, p.Slots):
			return sv.orUnclaimed(fmt.Errorf("not every node knows which slots %d serves", p.Port))
		}
		unserved -= ranges.Count(p.Slots)
	}
	if unserved > 0 {
		return sv.orUnclaimed(fmt.Errorf("no primary is known for %s", input.Plural(unserved, "slot")))
	}
	return nil
}

// absent explains a primary that does not run.
func (sv *Survey) absent(primary *Node, slots slot.Range) error {
	err := fmt.Errorf("%d, the primary of slots %v, is %s", primary.Port, slots, primary.State)
	heir := slices.ContainsFunc(sv.ReplicasOf(primary), func(n *Node) bool { return n.State != status.Down })
	if heir || primary.State == status.Paused || len(sv.Guests()) > 0 || sv.Successor(primary) != nil {
		return err
	}
	return failure.Lasting("%w, with no replica to replace it: run revive", err)
}

// orUnclaimed adds the cause to a gap in the slot map, if no news can fill it.
func (sv *Survey) orUnclaimed(gap error) error {
	free := sv.unclaimed()
	if len(free) == 0 {
		return gap
	}
	return failure.Lasting("%w, as no node claims %s: run call --node NODE cluster addslotsrange %d %d",
		gap, words.Slots(free), free[0][0], free[0][1])
}

// doesItsPart returns what keeps one running node from doing so, or nil.
func (sv *Survey) doesItsPart(n *Node) error {
	primary := sv.byID[n.PrimaryID]
	switch {
	case !n.ClusterOK && n.Alone():
		return failure.Lasting("%d says cluster_state:fail, as it knows none of the nodes that list it: have it meet one, or run del-node %[1]d", n.Port)
	case !n.ClusterOK:
		return fmt.Errorf("%d says cluster_state:fail", n.Port)
	case len(n.Slots) > 0 && !n.Writable:
		return errors.New(strings.TrimRight(fmt.Sprintf("%d takes no writes: %s", n.Port, n.WriteRefusal), ":. "))
	case n.Role != node.Replica:
		return nil
	case n.LoginRefused():
		return failure.Lasting("replica %d is not in sync, as its primary answers %q: give it a masteruser and masterauth that may replicate", n.Port, n.LinkError)
	case !n.LinkUp && n.LinkError != "":
		return fmt.Errorf("replica %d is not in sync: %s", n.Port, n.LinkError)
	case !n.LinkUp:
		return failure.Slow("replica %d is not in sync", n.Port)
	case primary != nil && (!primary.Running() || primary.Role != node.Primary):
		return fmt.Errorf("replica %d follows %d, which is not a running primary", n.Port, primary.Port)
	}
	return nil
}

// LoginRefused reports whether a replica's primary will not let it in.
func (n *Node) LoginRefused() bool {
	return !n.LinkUp && slices.ContainsFunc([]string{"NOAUTH", "WRONGPASS", "NOPERM", "ERR AUTH"}, func(code string) bool {
		return strings.HasPrefix(n.LinkError, code)
	})
}

// hasLeft reports whether a node no longer announces a port as its own.
func (n *Node) hasLeft(port int) bool {
	own, known := n.Belief(n.ID)
	return known && own.Port != port
}

// listsReplicas returns an error unless a node has every running replica
// online under its primary, and takes no primary for a replica.
func (sv *Survey) listsReplicas(observer *Node, view []node.Belief, running []*Node) error {
	listed := make(map[string]bool, len(running))
	for _, b := range view {
		subject := sv.byID[b.ID]
		switch {
		case b.Handshake, subject != nil && !subject.Running(), subject == nil && (b.PFail || b.Fail || sv.isGhost(b.ID)):
			continue
		case subject != nil && (b.Role != subject.Role || b.PrimaryID != subject.PrimaryID):
			return fmt.Errorf("%d has not heard of the new role of %d", observer.Port, subject.Port)
		case subject != nil && b.Port != subject.Port && subject.hasLeft(b.Port):
			return fmt.Errorf("%d has not heard that %d has moved from port %d", observer.Port, subject.Port, b.Port)
		case subject == nil && b.PrimaryID != sv.Guests()[b.ID].PrimaryID:
			return fmt.Errorf("the nodes do not agree on the role of %d", b.Port)
		case b.Role == node.Replica && !b.Online:
			return fmt.Errorf("%d does not list replica %d as online", observer.Port, b.Port)
		}
		listed[b.ID] = true
	}
	for _, n := range running {
		if n.Role == node.Replica && !listed[n.ID] {
			return fmt.Errorf("%d does not know replica %d", observer.Port, n.Port)
		}
	}
	for id, guest := range sv.Guests() {
		if guest.Role == node.Replica && !guest.PFail && !guest.Fail && !listed[id] {
			return fmt.Errorf("%d does not list replica %d", observer.Port, guest.Port)
		}
	}
	return nil
}
