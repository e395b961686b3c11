package record

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/sandbox/internal/status"
	"github.com/shardlab/shardlab/sandbox/internal/survey"
)

const (
	// beatLength is the time between two readings of the counters while any
	// moves. The nodes have the start of it, gathering, to report theirs.
	beatLength, gathering = time.Second, 100 * time.Millisecond
	// backlog is how many items wait before they are worth waking for.
	backlog = 1024
)

// Source is the sandbox, as its history needs it.
type Source struct {
	// Survey looks at every node. Only a reader calls it.
	Survey func() *survey.Survey
	// Describe returns the status that some nodes make, and asks no node.
	Describe func(*survey.Survey) status.Status
}

// item is something that the history has been told, and has yet to work through.
// A node's turn does no more than post one.
type item struct {
	// place and then rank give its order. arrived is the latest place at which it was true.
	place, arrived uint64
	rank           rank
	// Entry has its time, and an event or a frame. The other items have one of the fields below.
	Entry
	node *survey.Node
	// step marks a node's report that makes a moment of its own.
	step  bool
	pause *pause
	ports []int
	look  []*survey.Node
}

type rank int

const (
	ofEvent rank = iota
	ofState
	ofFrame
)

type pause struct {
	port  int
	state status.State
}

// scribe turns items into entries. It never asks a node anything.
type scribe struct {
	sync.Mutex
	kept            Recording
	last, lastEvent uint64
	ports           []int
	// nodes has each node as it last reported.
	nodes  map[int]sighting
	moment Moment
	// reported says that a node has done so since the beat before.
	reported bool
}

type sighting struct {
	*survey.Node
	place uint64
}

// nextPlace and post need the lock.
func (h *History) nextPlace() uint64 {
	h.places++
	return h.places
}

func (h *History) post(it item) {
	h.pending = append(h.pending, it)
	// Nothing is in force as a cluster is created, so that need not be slowed.
	if e := it.Event; len(h.pending) == backlog || e != nil && e.Kind == event.Action && e.Verb != "create" {
		nudge(h.urgent)
	} else if it.rank == ofState {
		nudge(h.stirred)
	}
}

func nudge(waiter chan<- struct{}) {
	select {
	case waiter <- struct{}{}:
	default:
	}
}

// note posts an item that belongs to no turn.
func (h *History) note(it item) {
	it.Time, it.rank = h.now().UTC(), ofState
	h.mu.Lock()
	defer h.mu.Unlock()
	it.place = h.nextPlace()
	it.arrived = cmp.Or(it.arrived, it.place)
	h.post(it)
}

// Members takes the ports of the sandbox's nodes, in order, whenever they change.
func (h *History) Members(ports []int) {
	h.size.Store(int64(len(ports)))
	h.note(item{ports: ports, step: true})
}

// Ended takes the last look at a node that has gone down.
func (h *History) Ended(n *survey.Node) { h.note(item{node: n, step: true}) }

// Froze takes word that a node is paused, or is about to run again.
func (h *History) Froze(port int, state status.State) {
	h.note(item{pause: &pause{port, state}, step: true})
}

// Keep works through what the history is told until ctx ends. It sleeps while
// the nodes do no more than exchange heartbeats, and so as not to slow a start,
// until a beat after started is closed.
func (h *History) Keep(ctx context.Context, started <-chan struct{}) {
	var due <-chan time.Time
	var stirred <-chan struct{}
	for gathered := false; ; {
		select {
		case <-ctx.Done():
			return
		case <-started:
			started, due = nil, time.After(beatLength)
		case <-h.urgent:
			h.Settle()
		case <-stirred:
			stirred, due = nil, time.After(gathering)
		case <-due:
			if gathered = !gathered; !gathered {
				h.beat.Add(1)
				due = time.After(gathering)
			} else if h.count() {
				due = time.After(beatLength - gathering)
			} else {
				// A node that reports now has not done so in this beat, so the next need not begin.
				stirred, due, gathered = h.stirred, nil, false
			}
		}
	}
}

// Settle works through what the history has been told. Faults and clocks are
// read as it does, so whoever changes them calls it next, with no lock held.
func (h *History) Settle() {
	h.scribe.Lock()
	defer h.scribe.Unlock()
	h.settle()
}

// count ends a beat's gathering, and reports whether any node took part.
func (h *History) count() (active bool) {
	s := &h.scribe
	s.Lock()
	defer s.Unlock()
	h.settle()
	if active, s.reported = s.reported, false; len(s.ports) <= mindfulUpTo {
		h.describe(h.now().UTC(), time.Now(), false)
	}
	return active
}

// Read returns the entries whose Seq is greater than after. While the sandbox
// runs they end with the present, for which the reader looks at every node.
func (h *History) Read(after uint64, running bool) *Recording {
	if running {
		h.look()
	}
	h.scribe.Lock()
	defer h.scribe.Unlock()
	h.settle()
	entries := append([]Entry{}, h.scribe.kept.after(after)...)
	return &Recording{Entries: slices.DeleteFunc(entries, func(e Entry) bool { return e.Event != nil && h.Journal.isSecret(e.Event.Seq) })}
}

func (h *History) look() {
	h.mu.Lock()
	began := h.nextPlace()
	h.mu.Unlock()
	sv := h.Source.Survey()
	sv.Detach()
	h.note(item{look: sv.Nodes, arrived: began})
}

func (h *History) settle() {
	h.mu.Lock()
	items := h.pending
	h.pending = nil
	h.mu.Unlock()
	slices.SortStableFunc(items, func(a, b item) int { return cmp.Or(cmp.Compare(a.place, b.place), cmp.Compare(a.rank, b.rank)) })

	lastAction := -1
	for i := range items {
		if e := items[i].Event; e != nil && e.Kind == event.Action {
			lastAction = i
		}
	}
	s := &h.scribe
	for i := range items {
		it := &items[i]
		if s.take(it); it.look != nil {
			h.describe(it.Time, time.Now(), i < lastAction)
		} else if (it.step || i == lastAction) && len(s.ports) <= exactUpTo {
			h.describe(it.Time, time.Time{}, i < lastAction)
		}
		if len(s.ports) > mindfulUpTo {
			clear(s.nodes)
		}
	}
}

func (s *scribe) take(it *item) {
	switch {
	case it.Event != nil:
		s.lastEvent = it.Event.Seq
		s.keep(it.Entry)
	case it.Frame != nil:
		// A drop that the status does not own up to is a puzzle's secret.
		it.Frame.Dropped = it.Frame.Dropped && (len(s.ports) > exactUpTo || slices.ContainsFunc(s.moment.Status.Faults, isDrop))
		s.keep(it.Entry)
	case it.node != nil:
		if it.node.Running() && s.nodes[it.node.Port].paused() {
			it.node.State = status.Paused // A look at a paused node takes a turn too.
		}
		s.see(it.node, it.arrived)
		s.reported = true
	case it.pause != nil:
		if seen := s.nodes[it.pause.port]; seen.Node != nil && seen.State != status.Down {
			n := *seen.Node
			n.State = it.pause.state
			s.see(&n, it.arrived)
		}
	case it.ports != nil:
		maps.DeleteFunc(s.nodes, func(port int, _ sighting) bool {
			return slices.Contains(s.ports, port) && !slices.Contains(it.ports, port)
		})
		s.ports = it.ports
	}
	for _, n := range it.look {
		s.see(n, it.arrived)
	}
}

func isDrop(f status.Fault) bool { return f.Kind == "drop" }

func (n sighting) paused() bool { return n.Node != nil && n.State == status.Paused }

// see keeps the newer of two sightings: a node may report while a reader is looking at it.
func (s *scribe) see(n *survey.Node, place uint64) {
	if s.nodes[n.Port].place <= place {
		s.nodes[n.Port] = sighting{n, place}
	}
}

func (s *scribe) keep(e Entry) {
	s.last++
	e.Seq = s.last
	s.kept.Append(e)
}

// describe keeps the moment that the nodes' last reports make. If it is
// overtaken, a later action may have changed what is in force since.
func (h *History) describe(at, counted time.Time, overtaken bool) {
	s := &h.scribe
	if len(s.ports) == 0 || h.Concealed() && counted.IsZero() {
		return
	}
	nodes := make([]*survey.Node, len(s.ports))
	for i, port := range s.ports {
		nodes[i] = cmp.Or(s.nodes[port].Node, &survey.Node{Port: port, State: status.Down, Cause: "still loading", Snapshot: node.Snapshot{Loading: true}})
	}
	sv := survey.New(nodes)
	next := Moment{Status: h.Source.Describe(sv)}
	next.Status.Clock.Now, next.Status.LastEvent = at, s.lastEvent
	if overtaken {
		next.Status = underTheFaultsOf(s.moment.Status, next.Status)
	}
	if h.Concealed() {
		next.Views = s.moment.Views
	} else if len(nodes) <= mindfulUpTo {
		next.Views = sv.Views()
	}
	change, differs := s.moment.changeTo(next)
	if s.moment, change.Counted = next, counted; differs || !counted.IsZero() {
		s.keep(Entry{Time: at, Routine: !differs, Change: change})
	}
}

func underTheFaultsOf(before, s status.Status) status.Status {
	if before.Nodes != nil {
		s.Clock.Paused, s.Clock.Speed = before.Clock.Paused, before.Clock.Speed
	}
	s.Faults, s.Reshard, s.Nodes = append([]status.Fault{}, before.Faults...), before.Reshard, slices.Clone(s.Nodes)
	for i := range s.Nodes {
		was, _ := before.Node(s.Nodes[i].Port)
		s.Nodes[i].CutFrom = was.CutFrom
	}
	return s
}
