package monkeytest

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/sandbox"
)

// endFaults ends every fault, and waits until every verb has returned but for
// wait, which has no reason to give up.
func (r *run) endFaults() error {
	return r.eventually(func() error {
		running := slices.DeleteFunc(r.journal.unreturned(), func(c *call) bool { return c.verb.name == "wait" })
		if err := r.follow(faultEnders); err != nil || len(running) == 0 {
			return err
		}
		return fmt.Errorf("%s has not returned, though no fault is in force", strings.Join(running[0].line, " "))
	})
}

// mend does what status says until the cluster is whole, and passes some more checks.
func (r *run) mend(checks ...func() error) error {
	return r.eventually(func() error {
		if err := errors.Join(r.follow(faultEnders), r.follow(r.remedies)); err != nil {
			return err
		}
		for _, check := range append([]func() error{r.whole}, checks...) {
			if err := check(); err != nil {
				return err
			}
		}
		return nil
	})
}

// follow starts the verbs that the status calls for. It returns nil only if there are none.
func (r *run) follow(advice func(sandbox.Status) []string) error {
	if err := r.refresh(); err != nil {
		return err
	}
	needed := advice(r.latest)
	for _, name := range needed {
		if slices.ContainsFunc(r.journal.unreturned(), func(c *call) bool { return c.verb.name == name }) {
			continue
		}
		v := verb{name: name, touches: everything}
		if i := slices.IndexFunc(verbs(), func(v verb) bool { return v.name == name }); i >= 0 {
			v = verbs()[i]
		}
		if err := r.step(step{verb: v}); err != nil {
			return err
		}
	}
	if len(needed) > 0 {
		return fmt.Errorf("the status still calls for %q", needed)
	}
	return nil
}

func faultEnders(s sandbox.Status) (names []string) {
	for name, needed := range map[string]bool{
		"heal": len(s.Faults) > 0, "clock resume": s.Clock.Paused,
		"resume": anyNodeIs(s, sandbox.Paused), "revive": anyNodeIs(s, sandbox.Down),
	} {
		if needed {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

// remedies returns the next verb that the status, or an error, has said to run.
func (r *run) remedies(s sandbox.Status) []string {
	if strings.Contains(s.NotReady, "create") {
		return []string{"create"}
	}
	const finish = "reshard --finish"
	if s.Reshard != nil && s.Reshard.Held || slices.ContainsFunc(s.Problems, func(p sandbox.Problem) bool { return strings.Contains(p.Text, finish) }) {
		return []string{finish}
	}
	// A node that add-node could not put in its place has never had an epoch.
	for _, n := range s.Nodes {
		remove := fmt.Sprint("del-node ", n.Port)
		if n.CurrentEpoch == 0 && slices.ContainsFunc(r.journal.complaints(), func(text string) bool { return strings.Contains(text, remove) }) {
			return []string{remove}
		}
	}
	return nil
}

// whole returns what is wrong with the cluster. It does not take the status's word for that.
func (r *run) whole() error {
	s := r.latest
	switch running := r.journal.unreturned(); {
	case !s.Ready:
		return errors.New("the cluster is not ready, and status names no way out: " + s.NotReady)
	case len(running) > 0:
		return fmt.Errorf("%v has not returned", running[0].line)
	case len(s.Problems) > 0:
		return errors.New(s.Problems[0].Text)
	case s.Reshard != nil:
		return errors.New("a reshard has not ended")
	}
	views, err := r.daemon.Views(r.ctx)
	if err != nil {
		return err
	}
	for _, n := range s.Nodes {
		if len(n.Migrating)+len(n.Importing) > 0 {
			return fmt.Errorf("%d has an open slot", n.Port)
		}
		for _, b := range views[n.Port] {
			if member, _ := s.Node(b.Port); member.ID != b.ID {
				return fmt.Errorf("%d lists %.8s on port %d, which is no node of the sandbox", n.Port, b.ID, b.Port)
			}
		}
		if len(views[n.Port]) != len(s.Nodes) {
			return fmt.Errorf("%d knows %d nodes of %d", n.Port, len(views[n.Port]), len(s.Nodes))
		}
	}
	return nil
}

// promisesKept judges the verbs that were left running. Only a reshard is
// expected to outlast its process.
func (r *run) promisesKept() error {
	for _, c := range r.journal.allCalls() {
		if !c.noWait || c.err != nil || c.daemon != r.daemon && c.verb.name != "reshard" {
			continue
		}
		o := r.outcome(c, r.latest)
		if o.failedLater() {
			continue
		}
		if err := c.verb.claim(o); err == nil {
			r.journal.change(func() { c.verdict = "true" })
		} else if !errors.Is(err, errUndecided) {
			return fmt.Errorf("%s has neither failed nor done its job: %w", strings.Join(c.line, " "), err)
		}
	}
	return nil
}

// keysKept reads every primary's keys, and holds them against the ledger.
func (r *run) keysKept() error {
	before, owner := r.latest, owners(r.latest)
	found := map[string][]string{}
	for _, n := range before.Nodes {
		if !isPrimary(n) {
			continue
		}
		keys, err := r.contents(n.Port, func(key string) bool { return owner[slot.Of(key)] == n.Port })
		if err != nil {
			return err
		}
		for key, values := range keys {
			found[key] = values
		}
	}
	if err := r.refresh(); err != nil {
		return err
	}
	if r.latest.LastEvent != before.LastEvent || r.latest.Reshard != nil {
		return errors.New("the cluster does not come to rest")
	}
	if err := r.accountFor(r.ledger.missing(found)); err != nil {
		return final{err}
	}
	return nil
}
