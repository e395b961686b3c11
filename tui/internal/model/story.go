package model

import (
	"cmp"
	"slices"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/slot"
)

const (
	maxEntries = 2000
	// maxEchoes bounds the events that an entry keeps. The rest are only counted.
	maxEchoes = 100
	// foldWindow is the longest gap between two events of one entry.
	foldWindow = 3 * time.Second
)

// Story is the journal, with the same event from many nodes folded into one entry.
type Story struct {
	Entries []*Entry

	// open has the entries since the last action, which later events may join.
	open   map[topic]*Entry
	origin time.Time
}

// Entry is an event and its echoes. Its Seq identifies it.
type Entry struct {
	event.Event
	// Elapsed is the protocol time since the last action on the cluster.
	Elapsed time.Duration
	// Nodes are all that took this decision, and Peers all that it concerned.
	Nodes, Peers []int
	// Echoes are the first of the later events, and Total counts all the events.
	Echoes []event.Event
	Total  int
	// AllSlots is the union of the events' slots.
	AllSlots []slot.Range

	latest time.Time
}

// topic is what events share if they tell the same thing.
type topic struct {
	kind       event.Kind
	rule       event.Rule
	node, peer int
	epoch      uint64
	injection  int
	// repeats allows a node to say the same about the same peer again.
	repeats bool
}

// topicsOf returns the topics under which an event may be folded, the best first.
func topicsOf(e event.Event) []topic {
	t := topic{kind: e.Kind, rule: e.Rule}
	switch e.Kind {
	case event.Action:
		return nil
	case event.Injected:
		t.repeats = true
		if e.Injection != nil {
			t.injection = e.Injection.ID
		}
	case event.Met:
		t.rule, t.repeats = "", true
	case event.SlotsMoved:
		t.rule, t.peer, t.repeats = "", e.Peer, true
		if e.Node == e.Peer {
			t.node = e.Node
		}
	case event.UpdateSent:
		t.peer, t.epoch, t.repeats = e.Peer, e.Epoch, true
	case event.Started, event.Stopped, event.Synced, event.StateChanged, event.WritesRefused, event.WritesResumed:
	case event.FullSyncStarted:
		t.repeats = true
	case event.ReplicaDropped:
		t.node = e.Node
	case event.PFail, event.Fail, event.FailCleared, event.Forgot:
		// Many nodes lose sight of one, or one of many.
		return []topic{{kind: e.Kind, rule: e.Rule, peer: e.Peer}, {kind: e.Kind, rule: e.Rule, node: e.Node}}
	case event.VoteGranted, event.VoteDenied:
		t.peer, t.epoch = e.Peer, e.Epoch
	default:
		return nil
	}
	return []topic{t}
}

func (s *Story) add(e event.Event) {
	if movesClock(e) {
		return
	}
	if s.open == nil || e.Kind == event.Action {
		s.open, s.origin = map[topic]*Entry{}, e.Time
	}
	topics := topicsOf(e)
	for _, t := range topics {
		if entry := s.open[t]; entry != nil && entry.takes(e, t) {
			entry.join(e)
			return
		}
	}
	entry := &Entry{
		Event: e, Elapsed: e.Time.Sub(s.origin), Nodes: []int{e.Node}, Peers: []int{e.Peer},
		Total: 1, AllSlots: e.Slots, latest: e.Time,
	}
	if len(s.open) > maxEntries {
		clear(s.open)
	}
	for _, t := range topics {
		s.open[t] = entry
	}
	s.Entries = keepLast(s.Entries, entry, maxEntries)
}

// movesClock reports whether an action only changed the pace of the story,
// which the screen shows in its own way. A skip moves key time, and is told.
func movesClock(e event.Event) bool {
	return e.Verb == "clock" && e.Rule != event.Failed && !slices.Contains(e.Args, "skip")
}

func (e *Entry) takes(echo event.Event, t topic) bool {
	switch {
	case echo.Time.Sub(e.latest) > foldWindow, t.peer != 0 && len(e.Peers) > 1, t.node != 0 && len(e.Nodes) > 1:
		return false
	case t.repeats:
		return true
	case t.node != 0:
		return !slices.Contains(e.Peers, echo.Peer)
	}
	return !slices.Contains(e.Nodes, echo.Node)
}

func (e *Entry) join(echo event.Event) {
	if !slices.Contains(e.Nodes, echo.Node) {
		e.Nodes = append(e.Nodes, echo.Node)
	}
	if !slices.Contains(e.Peers, echo.Peer) {
		e.Peers = append(e.Peers, echo.Peer)
	}
	if len(e.Echoes) < maxEchoes {
		e.Echoes = append(e.Echoes, echo)
	}
	if len(echo.Slots) > 0 {
		e.AllSlots = Merge(slices.Concat(e.AllSlots, echo.Slots))
	}
	e.Total++
	e.latest = echo.Time
}

// Matching returns the entries that have the words in the text, kind or rule of one of their events.
func (s *Story) Matching(words Words) []*Entry {
	if words == "" {
		return s.Entries
	}
	matches := func(e event.Event) bool { return words.Match(e.Text, string(e.Kind), string(e.Rule)) }
	var found []*Entry
	for _, e := range s.Entries {
		if matches(e.Event) || slices.ContainsFunc(e.Echoes, matches) {
			found = append(found, e)
		}
	}
	return found
}

// Locate returns the index of the entry with a Seq, or of the next after it.
// A Seq of 0 stands for the newest. It is -1 if there are no entries.
func Locate(entries []*Entry, seq uint64) int {
	i, _ := slices.BinarySearchFunc(entries, seq, func(e *Entry, seq uint64) int { return cmp.Compare(e.Seq, seq) })
	if seq == 0 || i == len(entries) {
		return len(entries) - 1
	}
	return i
}
