package render

import (
	"strings"

	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/tui/internal/ink"
	"github.com/shardlab/shardlab/tui/internal/panel"
	"github.com/shardlab/shardlab/tui/internal/screen"
	"github.com/shardlab/shardlab/tui/internal/view"
)

// Help is the page that lists every key, word and action.
type Help []KeyGroup

// KeyGroup is keys that belong together in the help.
type KeyGroup struct {
	Title string
	Keys  []view.Key
}

var glossary = []view.Key{
	{Name: "slot", Does: "Every key hashes to one of 16384 slots, and each slot belongs to one primary."},
	{Name: "shard", Does: "A primary and the replicas that copy it."},
	{Name: "currentEpoch", Does: "The cluster's logical clock. Each election adds one."},
	{Name: "configEpoch", Does: "The age of a primary's claim to its slots, EPOCH in the table. The greater one wins."},
	{Name: "PFAIL, FAIL", Does: "One node suspects that another is dead; most primaries agree that it is."},
	{Name: "offset, LAG", Does: "How many bytes of writes a node has seen; how many a replica is behind."},
	{Name: "refusing", Does: "The node's cluster_state is fail, so it answers CLUSTERDOWN."},
	{Name: "(+4)", Does: "Four more nodes did the same. Enter on the event lists them."},
	{Name: "█ ░ ⇄ ·", Does: "Slots that are served, not served, being moved, and without an owner."},
}

// Keys implements [view.Page].
func (h Help) Keys() []view.Binding { return nil }

// Text implements [view.Page].
func (h Help) Text(_ panel.Scene, width int) screen.Block {
	column := width
	if width >= ink.Wide {
		column = (width - ink.Divider.Width()) / 2
	}
	var keys screen.Block
	for _, group := range h {
		keys = screen.Stack(keys, definitions(group, column), ink.Blank)
	}
	actions := KeyGroup{Title: "Actions, at the : prompt"}
	for _, a := range sandbox.Actions() {
		actions.Keys = append(actions.Keys, view.Key{Name: a.Name, Does: a.Summary + ", as in: " + strings.TrimSpace(a.Examples[0])})
	}
	actions.Keys = append(actions.Keys, view.Key{Name: "NODE", Does: "A port, a position, an ID, key:foo, slot:866 or replica-of:NODE"})
	rest := screen.Stack(definitions(KeyGroup{"Words and signs", glossary}, column), ink.Blank, definitions(actions, column))
	if width >= ink.Wide {
		return screen.Beside(keys, column, ink.Divider, rest)
	}
	return screen.Stack(keys, rest)
}

func definitions(group KeyGroup, width int) screen.Block {
	rows := screen.Block{ink.Heading(ink.Plain.Text(group.Title), width)}
	for _, k := range group.Keys {
		rows = append(rows, ink.Plain.Text(k.Does).Hang(ink.Accent.Text(" "+k.Name).Fit(15), width)...)
	}
	return rows
}
