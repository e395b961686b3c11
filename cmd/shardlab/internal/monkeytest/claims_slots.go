package monkeytest

import (
	"errors"
	"slices"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/sandbox"
)

// aboutSlots is unless for a claim about who serves what. A replica that is
// promoted without its primary's consent may not have heard of the last move.
func (o *outcome) aboutSlots(holds bool, format string, args ...any) error {
	if o.run.plan.temper != planned && o.saw(event.Promoted, func(event.Event) bool { return true }) {
		return errUndecided
	}
	return o.unless(slots, holds, format, args...)
}

// shard returns a primary, and those that could have taken its place since the call began.
func (o *outcome) shard(primary int) []int {
	ports := []int{primary}
	if n, _ := o.status.Node(primary); n.ReplicaOf != nil {
		ports = append(ports, *n.ReplicaOf)
	}
	for _, n := range o.status.Nodes {
		if n.ReplicaOf != nil && slices.Contains(ports, *n.ReplicaOf) {
			ports = append(ports, n.Port)
		}
	}
	for _, e := range o.events {
		if e.Kind == event.Promoted && slices.Contains(ports, e.Peer) {
			ports = append(ports, e.Node)
		}
	}
	return ports
}

// gain returns how many more slots the subject's shard has than when the call began.
func (o *outcome) gain() (count int) {
	shard, before := o.shard(o.subject.Port), owners(o.status)
	for n, owner := range owners(o.after) {
		if slices.Contains(shard, owner) && !slices.Contains(shard, before[n]) {
			count++
		}
	}
	return count
}

func arrived(o *outcome) error {
	if o.key == "" {
		return o.aboutSlots(o.gain() == o.count, "%d has gained %d slots of %d", o.subject.Port, o.gain(), o.count)
	}
	owner := owners(o.after)[slot.Of(o.key)]
	return o.aboutSlots(slices.Contains(o.shard(o.subject.Port), owner), "%d serves slot %d", owner, slot.Of(o.key))
}

func held(o *outcome) error {
	n := slot.Of(o.key)
	if slices.Contains(o.shard(o.subject.Port), owners(o.status)[n]) {
		return arrived(o)
	}
	if o.disturbed&(holds|lives) != 0 {
		return errUndecided
	}
	if o.atomic {
		return heldWhole(o, n)
	}
	open := slices.ContainsFunc(o.after.Nodes, func(source sandbox.NodeStatus) bool {
		return slices.ContainsFunc(source.Migrating, func(s sandbox.OpenSlot) bool { return s.Slot == n })
	})
	return o.aboutSlots(open && o.after.Reshard != nil && o.after.Reshard.Held, "slot %d is not held", n)
}

// heldWhole is held for an atomic reshard, which a failover or a broken link may interrupt at any moment.
func heldWhole(o *outcome, n int) error {
	if o.disturbed&(roles|faults) != 0 || len(o.after.Faults) > 0 {
		return errUndecided
	}
	waits := slices.ContainsFunc(o.after.Migrations, func(m sandbox.Migration) bool { return m.Held && slices.Contains(m.Slots, slot.Range{n, n}) })
	return o.aboutSlots(waits && o.after.Reshard != nil && o.after.Reshard.Held, "no migration of slot %d is held", n)
}

// ended is the claim that --finish and --abort share. It returns the outcome so
// far of the reshard that the call took up, or nil if it is not sure which that was.
func ended(o *outcome) (*outcome, error) {
	if err := o.unless(holds, o.after.Reshard == nil, "a reshard is left"); err != nil && !errors.Is(err, errUndecided) {
		return nil, err
	}
	last := o.run.journal.lastBefore(o.call, slots)
	if last == nil || last.key == "" && last.count == 0 {
		return nil, nil
	}
	// One that failed has left a job behind only if status says so.
	if last.err != nil && (last.status.Reshard != nil || o.status.Reshard == nil) {
		return nil, nil
	}
	return o.run.outcome(last, o.after, o.call), nil
}

func finished(o *outcome) error {
	reshard, err := ended(o)
	if reshard == nil || reshard.failedLater() && o.status.Reshard == nil {
		return err
	}
	return arrived(reshard)
}

func aborted(o *outcome) error {
	reshard, err := ended(o)
	if reshard == nil {
		return err
	}
	// Unless it was held, it may have been over before the abort came.
	if wasHeld := o.status.Reshard != nil && o.status.Reshard.Held && o.disturbed&holds == 0; !wasHeld && arrived(reshard) == nil {
		return nil
	}
	return reshard.aboutSlots(reshard.gain() == 0, "%d has kept %d slots", reshard.subject.Port, reshard.gain())
}

func balanced(o *outcome) error {
	shares := map[int]int{}
	for _, owner := range owners(o.after) {
		shares[owner]++
	}
	even := true
	for _, share := range shares {
		even = even && share >= slot.Count/len(shares) && share <= slot.Count/len(shares)+1
	}
	if o.disturbed&roles != 0 {
		return errUndecided
	}
	return o.aboutSlots(even, "the shares are %v", shares)
}
