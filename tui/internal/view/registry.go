package view

import (
	"strings"

	"github.com/shardlab/shardlab/presets/viewname"
)

// Tab is a view with its name.
type Tab struct {
	Name string
	View
}

// Title returns the name as the screen shows it.
func (t Tab) Title() string { return strings.ToUpper(t.Name[:1]) + t.Name[1:] }

// All returns a new set of the views, in the order of their number keys.
func All(host Host) []Tab {
	b := basic{host: host}
	return []Tab{
		{viewname.Cluster, &clusterView{basic: b}},
		{viewname.Election, &electionView{basic: b}},
		{viewname.Beliefs, &beliefsView{basic: b}},
		{viewname.Bus, &busView{basic: b}},
		{viewname.Events, &eventsView{basic: b}},
		{viewname.Node, &nodeView{basic: b, console: consolePane{host: host}}},
		{viewname.Sequence, &sequenceView{basic: b}},
	}
}
