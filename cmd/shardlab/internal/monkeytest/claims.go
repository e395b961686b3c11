package monkeytest

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/sandbox"
)

// outcome is what followed a call that exited 0.
//
// Verbs overlap, so a claim rests on events where it can, which no other verb
// takes back. One that rests on the status is judged only if nothing that
// touches the same aspect ran between the two looks.
type outcome struct {
	*call
	run   *run
	after sandbox.Status
	// events are those since the call began.
	events []event.Event
	// disturbed is what other calls may have changed meanwhile.
	disturbed aspect
}

var errUndecided = errors.New("another verb may have undone it")

// unless returns the verdict of a claim about the status.
func (o *outcome) unless(a aspect, holds bool, format string, args ...any) error {
	switch {
	case o.disturbed&a != 0:
		return errUndecided
	case !holds:
		return fmt.Errorf(format, args...)
	}
	return nil
}

func (o *outcome) saw(kind event.Kind, match func(event.Event) bool) bool {
	return slices.ContainsFunc(o.events, func(e event.Event) bool { return e.Kind == kind && match(e) })
}

// failedLater reports whether a verb that was left running has said that it failed.
func (o *outcome) failedLater() bool {
	return o.saw(event.Action, func(e event.Event) bool { return e.Rule == event.Failed && e.Verb == o.line[0] })
}

func leaves(state sandbox.State) func(*outcome) error {
	return func(o *outcome) error {
		n, _ := o.after.Node(o.subject.Port)
		return o.unless(lives, n.State == state, "%d is %s", n.Port, n.State)
	}
}

func leavesNone(state sandbox.State) func(*outcome) error {
	return func(o *outcome) error { return o.unless(lives, !anyNodeIs(o.after, state), "a node is %s", state) }
}

func anyNodeIs(status sandbox.Status, state sandbox.State) bool {
	return slices.ContainsFunc(status.Nodes, func(n sandbox.NodeStatus) bool { return n.State == state })
}

func restarted(o *outcome) error {
	for _, n := range o.status.Nodes {
		_, stays := o.after.Node(n.Port)
		meant := o.subject.Port == n.Port || o.subject.Port == 0 && stays
		if meant && !o.saw(event.Started, func(e event.Event) bool { return e.Node == n.Port }) {
			return fmt.Errorf("%d has not started", n.Port)
		}
	}
	return nil
}

func promoted(o *outcome) error {
	if !o.saw(event.Promoted, func(e event.Event) bool { return e.Node == o.subject.Port || e.Peer == o.subject.Port }) {
		return errors.New("nobody was promoted")
	}
	return nil
}

func inForce(o *outcome) error {
	listed := slices.ContainsFunc(o.after.Faults, func(f sandbox.Fault) bool {
		return f.Kind == o.verb.name && (o.subject.Port == 0 || slices.Contains(slices.Concat(f.Nodes, slices.Concat(f.Groups...)), o.subject.Port))
	})
	return o.unless(faults, listed, "the fault is not in force")
}

func healed(o *outcome) error {
	return o.unless(faults, len(o.after.Faults) == 0, "%v is in force", o.after.Faults)
}

func disconnected(o *outcome) error {
	if o.bystander == nil {
		return errUndecided
	}
	if answers(o.run.ctx, o.bystander) {
		return errors.New("a client is still connected")
	}
	return nil
}

func clockPaused(want bool) func(*outcome) error {
	return func(o *outcome) error {
		return o.unless(clock, o.after.Clock.Paused == want, "the clock is %+v", o.after.Clock)
	}
}

func added(o *outcome) error {
	joined := slices.ContainsFunc(o.after.Nodes, func(n sandbox.NodeStatus) bool {
		isNew := !slices.ContainsFunc(o.status.Nodes, func(old sandbox.NodeStatus) bool { return old.ID == n.ID })
		met := o.saw(event.Met, func(e event.Event) bool { return e.Peer == n.Port })
		follows := isReplica(n) || o.saw(event.Promoted, func(e event.Event) bool { return e.Node == n.Port })
		return isNew && met && (o.subject.Port == 0 || follows)
	})
	return o.unless(members, joined, "no new node has joined in that role")
}

func removed(o *outcome) error {
	if n, _ := o.after.Node(o.subject.Port); n.ID == o.subject.ID {
		return fmt.Errorf("%d is still there", n.Port)
	}
	left, err := filepath.Glob(filepath.Join(o.after.Dir, fmt.Sprintf("*%d*", o.subject.Port)))
	return errors.Join(err, o.unless(members, len(left) == 0, "it has left %v", left))
}

func formed(o *outcome) error {
	return o.unless(slots|roles, !slices.Contains(owners(o.after), 0), "a slot has no owner")
}

// served is the claim of wait, as far as it lasts: a fault in force may be
// noticed at any moment.
func served(o *outcome) error {
	down := slices.ContainsFunc(owners(o.after), func(port int) bool {
		n, _ := o.after.Node(port)
		return n.State != sandbox.Running
	})
	return o.unless(lives|slots|roles, !down, "a slot has no running primary")
}

func loaded(o *outcome) error {
	var stats sandbox.LoadStats
	if err := json.Unmarshal([]byte(strings.Join(o.output, "")), &stats); err != nil {
		return err
	}
	if stats.Reads+stats.Writes == 0 && stats.ReadErrors+stats.WriteErrors > 0 {
		return errors.New("every request failed")
	}
	return nil
}

// exported looks for the name of each key in the files, where it stands as it is.
func exported(o *outcome) error {
	var data []byte
	var tables int
	folder := os.DirFS(o.folder)
	err := fs.WalkDir(folder, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		if entry.Name() == "nodes.conf" {
			tables++
		}
		text, err := fs.ReadFile(folder, name)
		data = append(data, text...)
		return err
	})
	if err != nil {
		return err
	}
	for _, w := range o.run.ledger.all() {
		if w.acknowledged.Before(o.began) && o.run.plan.temper.forbidsLosing(w) && !bytes.Contains(data, []byte(w.key)) {
			return fmt.Errorf("no file has %s", w.key)
		}
	}
	return o.unless(members, tables == len(o.after.Nodes), "it has %d of %d nodes", tables, len(o.after.Nodes))
}

// owners returns the port of each slot's primary, or 0. Of two claims, that with the greater epoch counts.
func owners(status sandbox.Status) []int {
	ports, epochs := make([]int, slot.Count), make([]uint64, slot.Count)
	for _, n := range status.Nodes {
		for _, r := range n.Slots {
			for i := r[0]; i <= r[1]; i++ {
				if n.ConfigEpoch >= epochs[i] {
					ports[i], epochs[i] = n.Port, n.ConfigEpoch
				}
			}
		}
	}
	return ports
}

func slotCount(n sandbox.NodeStatus) (count int) {
	for _, r := range n.Slots {
		count += r.Len()
	}
	return count
}
