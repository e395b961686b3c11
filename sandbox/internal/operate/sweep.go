package operate

import (
	"context"
	"slices"
	"strconv"
	"time"

	"github.com/shardlab/shardlab/sandbox/internal/survey"
	"github.com/shardlab/shardlab/sandbox/internal/together"
)

const (
	// sweepPause keeps a busy cluster's changes from causing a sweep each.
	sweepPause = 10 * time.Millisecond
	// sweepAgain bounds how long a replica's catching up, which nothing announces, is missed.
	sweepAgain = 250 * time.Millisecond
)

// Sweep ties up loose ends as the nodes that have them come back, until the sandbox stops.
func (o *Operator) Sweep() {
	t := task{Operator: o}
	defer t.callOff() // A stop leaves no atomic migration running.
	for o.Life.Err() == nil {
		edited := o.pending.changed.Next()
		var changed <-chan struct{}
		var again <-chan time.Time
		if left := o.pending.read(); left.Forming || len(left.Closed)+len(left.Removed) > 0 || o.flights.pending.Load() {
			changed, again = o.History.Changed.Next(), time.After(sweepAgain)
			ctx, leave := o.Verbs.Enter(o.Life)
			t.sweep(ctx)
			leave()
		}
		select {
		case <-edited:
		case <-again:
		case <-changed:
			time.Sleep(sweepPause)
		case <-o.Life.Done():
		}
	}
}

// sweep makes one try at each loose end. What fails is tried again by the next.
func (t task) sweep(ctx context.Context) {
	if t.forming.Load() {
		return
	}
	if t.flights.pending.Load() {
		t.sweepFlights()
	}
	sv := t.Survey()
	if sv.HalfFormed && !slices.ContainsFunc(sv.Nodes, func(n *survey.Node) bool { return n.KnownNodes < len(sv.Nodes) }) && sv.Ready() == nil {
		// The create had done enough, and the nodes have done the rest.
		_ = t.pending.edit(func(p *pending) { p.Forming = t.forming.Load() })
	}
	for port := range sv.LooseEnds.Closed {
		t.closeLeftOpen(ctx, sv, sv.At(port))
	}
	for _, id := range sv.LooseEnds.Removed {
		t.forget(ctx, sv, id)
	}
}

func (t task) closeLeftOpen(ctx context.Context, sv *survey.Survey, n *survey.Node) {
	// A replica takes SETSLOT only from its primary.
	leader := leader(sv, n.Port)
	if !n.Running() || leader == nil || !leader.Running() || leader.Busy || sv.Successor(leader) != nil || n != leader && !n.LinkUp {
		return
	}
	// No job may open a slot between this check and the closing of it.
	t.moves.opening.Lock()
	defer t.moves.opening.Unlock()
	if !slices.Equal(t.pending.read().Closed[n.Port], sv.LooseEnds.Closed[n.Port]) {
		return
	}
	var commands [][]string
	for _, slot := range sv.LeftOpen(n) {
		commands = append(commands, []string{"CLUSTER", "SETSLOT", strconv.Itoa(slot), "STABLE"})
	}
	if commands != nil {
		ctx, cancel := context.WithTimeout(ctx, chorePatience)
		defer cancel()
		_, _ = t.pipeline(ctx, leader.Port, commands)
	} else if n.ReplicationOffset >= leader.ReplicationOffset {
		_ = t.pending.edit(func(p *pending) { delete(p.Closed, n.Port) })
	}
}

// chorePatience bounds how long one node holds up the sweep. It is more than
// the two seconds for which SETSLOT waits for replicas.
const chorePatience = 3 * time.Second

// forget has the running nodes forget a removed one. One that follows it is given another primary first.
func (t task) forget(ctx context.Context, sv *survey.Survey, id string) {
	if sv.WithID(id) != nil {
		return // It is still being removed.
	}
	listing := sv.Listing(id)
	if len(listing) == 0 && !slices.ContainsFunc(sv.Nodes, func(n *survey.Node) bool { return !n.Running() || n.Busy }) {
		_ = t.pending.edit(func(p *pending) {
			p.Removed = slices.DeleteFunc(p.Removed, func(other string) bool { return other == id })
		})
		return
	}
	ctx, cancel := context.WithTimeout(ctx, chorePatience)
	defer cancel()
	for _, n := range listing {
		if n.PrimaryID != id || n.Busy {
			continue
		}
		if adopter := fewestReplicas(t.Fleet.Survey(), id); adopter != nil {
			_, _ = t.do(ctx, n.Port, "CLUSTER", "REPLICATE", adopter.ID)
		}
	}
	_ = together.Each(listing, func(n *survey.Node) error {
		_, err := t.do(ctx, n.Port, "CLUSTER", "FORGET", id)
		return err
	})
}

// fewestReplicas returns the running primary with slots that has fewest, but
// for the one with an ID. It returns nil if there is none.
func fewestReplicas(sv *survey.Survey, except string) (best *survey.Node) {
	for _, n := range sv.Running() {
		if n.ID != except && len(n.Slots) > 0 && sv.Successor(n) == nil && (best == nil || len(sv.ReplicasOf(n)) < len(sv.ReplicasOf(best))) {
			best = n
		}
	}
	return best
}
