// Package diagram draws a recording's sequence for use outside a terminal: as
// Mermaid, as SVG, or as plain text.
package diagram

import (
	"slices"
	"strconv"
	"strings"

	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/tui/internal/ink"
	"github.com/shardlab/shardlab/tui/internal/model"
)

// maxLanes is as many as a slide has room for.
const maxLanes = 12

// Diagram is a stretch of a recording, on lanes.
type Diagram struct {
	steps []*model.Step
	lanes []int
	// before is the cluster as the stretch begins, and after as it ends.
	before, after model.Cluster
}

// New takes a recording from the nth action before its end on, or whole for 0.
func New(r *sandbox.Recording, actions int) Diagram {
	w := model.World{Sequence: model.Sequence{Unbounded: true}}
	clusters := map[*model.Step]model.Cluster{}
	for i, e := range r.Entries {
		w.Apply(model.Update{Entries: r.Entries[i : i+1], WithoutBeliefs: true})
		if step := w.Sequence.Latest; step != nil && step.IsAction() && step.Event == e.Event {
			clusters[step] = w.Cluster
		}
	}
	d := Diagram{steps: w.Sequence.SinceAction(actions), after: w.Cluster}
	if len(d.steps) > 0 && clusters[d.steps[0]].Formed {
		d.before = clusters[d.steps[0]]
	}
	d.lanes = model.Lanes(w.Cluster, d.steps, maxLanes)
	return d
}

// onLanes returns the steps of the nodes that have a lane, and a note on the rest, if there are any.
func (d Diagram) onLanes() (steps []*model.Step, note string) {
	steps = slices.DeleteFunc(slices.Clone(d.steps), func(s *model.Step) bool {
		return !s.IsAction() && !slices.ContainsFunc(s.Nodes, func(port int) bool { return slices.Contains(d.lanes, port) })
	})
	if rest := len(d.steps) - len(steps); rest > 0 {
		note = "Not shown: " + input.Plural(rest, "step") + " by the other nodes"
	}
	return steps, note
}

// heading names a lane, and gives its node's role at the start, if it had one.
func (d Diagram) heading(port int) (name, role string) {
	m, present := d.before.Member(port)
	switch {
	case port == model.Others:
		return "others", ""
	case present && m.ReplicaOf != nil:
		role = "replica of " + strconv.Itoa(*m.ReplicaOf)
	case present:
		role = string(m.Role)
	}
	return strconv.Itoa(port), role
}

// arrow is the frames of a step that go to one lane.
type arrow struct {
	lane, frames int
	// lost says that all were.
	lost bool
}

func (d Diagram) arrows(s *model.Step) (arrows []arrow) {
	for _, f := range s.Frames {
		lane := model.LaneOf(d.lanes, f.To)
		at, known := slices.BinarySearchFunc(arrows, lane, func(a arrow, lane int) int { return a.lane - lane })
		if !known {
			arrows = slices.Insert(arrows, at, arrow{lane: lane, lost: true})
		}
		arrows[at].frames++
		arrows[at].lost = arrows[at].lost && f.Lost()
	}
	return arrows
}

func typeOf(s *model.Step) string { return strings.ToUpper(s.Frames[0].Type) }

// printable spells out what is not, as a recording may come from anywhere.
func printable(text string) string { return ink.Plain.Text(text).String() }
