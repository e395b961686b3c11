package operate

import (
	"context"
	"errors"

	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/survey"
	"github.com/shardlab/shardlab/sandbox/internal/together"
)

// BringUp brings nodes that have just started to a ready cluster. It forms a new
// one only if form is set. A saved one that cannot become ready is left
// running, so that it can be repaired, and its status says why.
func (o *Operator) BringUp(ctx context.Context, to report.Audience, form bool) error {
	t := task{o, report.Audience{Hear: func(r report.Report) {
		if r.Progress && to.Hear != nil {
			to.Hear(r)
		}
	}}}
	if !o.Fleet.Survey().Formed() {
		if !form {
			return nil
		}
		return t.create(ctx)
	}
	if err := t.resume(ctx); ctx.Err() != nil || errors.Is(err, failure.ErrNotRunning) {
		return err
	} else if err != nil {
		to.Say("the cluster is not ready, and runs all the same so that it can be repaired: %v", err)
	}
	return nil
}

// resume finishes the verbs that a stop or a crash cut short, but for a reshard,
// which is the user's to finish or abort.
func (t task) resume(ctx context.Context) error {
	if err := t.findNewcomer(); err != nil {
		return err
	}
	left := t.pending.read()
	for _, id := range left.Removed {
		if n := t.Fleet.Survey().WithID(id); n != nil {
			if err := t.Fleet.Remove(n.Port); err != nil {
				return err
			}
		}
	}
	if t.halfFormed(t.Fleet.Survey()) {
		return t.create(ctx)
	}
	if err := together.Each(left.Joining, func(n newcomer) error { return t.join(ctx, n) }); err != nil {
		return err
	}
	return t.await(ctx, (*survey.Survey).Ready)
}

// findNewcomer looks for a node that add-node was starting at the time of a crash. It would be the last.
func (t task) findNewcomer() error {
	t.enlisting.Lock()
	defer t.enlisting.Unlock()
	if !t.isJoining(0) {
		return nil
	}
	nodes, port := t.Fleet.Survey().Nodes, 0
	if last := nodes[len(nodes)-1]; last.Alone() && !t.isJoining(last.Port) {
		port = last.Port
	}
	return t.pending.edit(func(p *pending) { p.name(port) })
}
