package record

import (
	"maps"
	"reflect"
	"slices"
	"time"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/sandbox/internal/status"
)

// Entry is one thing in a history: an Event, a Frame with its Fields, or a
// Change. It is shared between readers, who must not change it.
type Entry struct {
	// Seq is its place in the history, from 1. It is not an event's own Seq.
	Seq uint64 `json:"seq"`
	// Time is protocol time.
	Time time.Time `json:"time"`
	// Routine marks what is forgotten first: a heartbeat with no news, a Pub/Sub
	// frame, or a change of nothing but the time.
	Routine bool `json:"routine,omitempty"`

	Event *event.Event `json:"event,omitempty"`

	Frame  *Frame            `json:"frame,omitempty"`
	Fields *node.FrameFields `json:"fields,omitempty"`
	// Skipped counts the frames of this type from this sender that were not kept since the last that was.
	Skipped int `json:"skipped,omitempty"`

	Change *Change `json:"change,omitempty"`
}

// Change is how one moment differs from the one before.
type Change struct {
	// Whole says that it follows from no earlier moment.
	Whole bool `json:"whole,omitempty"`
	// Counted is the real time at which every node's counters were read, and is
	// zero if only some were.
	Counted time.Time `json:"counted,omitzero"`
	// Status has only the nodes that differ. Removed are those that have gone.
	Status  status.Status `json:"status"`
	Removed []int         `json:"removed,omitempty"`
	// Views has an entry for each node whose beliefs differ, which is nil if they are no longer known.
	Views map[int]*ViewChange `json:"views,omitempty"`
}

// ViewChange is how a node has changed its mind.
type ViewChange struct {
	// Beliefs replace those about the same IDs, and Forgotten are the IDs of which it has none now.
	Beliefs   []node.Belief `json:"beliefs,omitempty"`
	Forgotten []string      `json:"forgotten,omitempty"`
}

// Moment is every node's state and beliefs. The zero value comes before a history's first change.
type Moment struct {
	Status status.Status
	// Views has what each node that is not down believes, by port. A large cluster keeps none.
	Views map[int][]node.Belief
}

// Apply moves on to the next moment. A copy of the Status stays as it was, and one of Views does not.
func (m *Moment) Apply(c *Change) {
	if c.Whole {
		*m = Moment{}
	}
	nodes := slices.DeleteFunc(slices.Clone(m.Status.Nodes), func(n status.NodeStatus) bool { return slices.Contains(c.Removed, n.Port) })
	for _, n := range c.Status.Nodes {
		if at, known := findNode(nodes, n.Port); known {
			nodes[at] = n
		} else {
			nodes = slices.Insert(nodes, at, n)
		}
	}
	m.Status = c.Status
	m.Status.Nodes = nodes
	if m.Views == nil {
		m.Views = map[int][]node.Belief{}
	}
	for port, change := range c.Views {
		if change == nil {
			delete(m.Views, port)
		} else {
			m.Views[port] = change.appliedTo(m.Views[port])
		}
	}
}

func findNode(nodes []status.NodeStatus, port int) (at int, found bool) {
	return slices.BinarySearchFunc(nodes, port, func(n status.NodeStatus, port int) int { return n.Port - port })
}

func (c *ViewChange) appliedTo(view []node.Belief) []node.Belief {
	view = slices.DeleteFunc(view, func(b node.Belief) bool { return slices.Contains(c.Forgotten, b.ID) })
	for _, b := range c.Beliefs {
		if at := indexOf(view, b.ID); at >= 0 {
			view[at] = b
		} else {
			view = append(view, b)
		}
	}
	return view
}

func indexOf(view []node.Belief, id string) int {
	for i := range view {
		if view[i].ID == id {
			return i
		}
	}
	return -1
}

// changeTo returns what leads from this moment to another, and whether that is more than time passing.
func (m *Moment) changeTo(next Moment) (c *Change, differs bool) {
	c = &Change{Whole: m.Status.Nodes == nil, Status: next.Status, Views: map[int]*ViewChange{}}
	c.Status.Nodes = nil
	for i, n := range next.Status.Nodes {
		if at, known := findNode(m.Status.Nodes, n.Port); !known || !reflect.DeepEqual(&m.Status.Nodes[at], &next.Status.Nodes[i]) {
			c.Status.Nodes = append(c.Status.Nodes, n)
		}
	}
	for _, n := range m.Status.Nodes {
		if _, stays := findNode(next.Status.Nodes, n.Port); !stays {
			c.Removed = append(c.Removed, n.Port)
		}
	}
	for port := range maps.Keys(m.Views) {
		if _, stays := next.Views[port]; !stays {
			c.Views[port] = nil
		}
	}
	for port, view := range next.Views {
		if change := viewChange(m.Views[port], view); change.Beliefs != nil || change.Forgotten != nil {
			c.Views[port] = &change
		}
	}
	before := m.Status
	before.Nodes, before.Clock.Now, before.LastEvent = nil, next.Status.Clock.Now, next.Status.LastEvent
	return c, len(c.Removed)+len(c.Views) > 0 || !reflect.DeepEqual(before, c.Status)
}

func viewChange(before, after []node.Belief) (c ViewChange) {
	if len(before) == len(after) && (len(after) == 0 || &before[0] == &after[0]) {
		return c
	}
	// A node's table keeps its order, so most are found where they were.
	find := func(view []node.Belief, id string, likely int) int {
		if likely < len(view) && view[likely].ID == id {
			return likely
		}
		return indexOf(view, id)
	}
	for i := range after {
		if at := find(before, after[i].ID, i); at < 0 || !reflect.DeepEqual(&before[at], &after[i]) {
			c.Beliefs = append(c.Beliefs, after[i])
		}
	}
	for i := range before {
		if find(after, before[i].ID, i) < 0 {
			c.Forgotten = append(c.Forgotten, before[i].ID)
		}
	}
	return c
}
