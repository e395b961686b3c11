package render

import (
	"errors"
	"strconv"
	"strings"

	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/tui/internal/ink"
	"github.com/shardlab/shardlab/tui/internal/screen"
)

func (w Window) header(width int) screen.Line {
	c := w.Cluster
	left := screen.JoinWith(ink.Gap, w.title(), w.health())
	if w.Err != nil || len(c.Nodes) == 0 {
		return left
	}
	running := w.countNodes(func(n sandbox.NodeStatus) bool { return n.State == sandbox.Running })
	nodes := ink.Plain.Text(input.Plural(len(c.Nodes), "node"))
	if running < len(c.Nodes) {
		nodes = ink.Warn.Textf("%d/%d up", running, len(c.Nodes))
	}
	right := screen.JoinWith(ink.Gap,
		screen.Join(ink.Muted.Text("currentEpoch "), ink.Strong.Textf("%d", c.CurrentEpoch)),
		nodes,
		screen.Join(ink.Plain.Text(ink.Count(w.Traffic.Total())), ink.Muted.Text(" ops/s")))
	if versions := ink.Muted.Text(strings.Join(c.Versions(), " + ")); versions.Width() > 0 {
		if wider := screen.JoinWith(ink.Gap, right, versions); left.Width()+ink.Gap.Width()+wider.Width() <= width {
			right = wider
		}
	}
	if reason := screen.Join(left, ink.Gap, ink.Muted.Text(c.NotReady)); width >= ink.Wide {
		left = reason.Cut(width - right.Width() - ink.Gap.Width())
	}
	return screen.Spread(left, right, width)
}

func (w Window) health() screen.Line {
	badge := func(color screen.Color, text string) screen.Line {
		return screen.Style{Color: color, Bold: true, Reverse: true}.Text(" " + text + " ")
	}
	c := w.Cluster
	running := w.countNodes(func(n sandbox.NodeStatus) bool { return n.State == sandbox.Running })
	refusing := w.countNodes(func(n sandbox.NodeStatus) bool { return n.State == sandbox.Running && !n.ClusterOK })
	switch {
	case errors.Is(w.Err, sandbox.ErrNotRunning):
		return screen.Join(badge(screen.Bad, "✗ GONE"), ink.Bad.Text(" The sandbox has stopped. This was its last state."))
	case w.Err != nil:
		return screen.Join(badge(screen.Warn, "! NO ANSWER"), ink.Warn.Textf(" The sandbox does not answer: %v", w.Err))
	case len(c.Nodes) == 0:
		return nil
	case !c.Formed:
		return badge(screen.Warn, "○ UNFORMED")
	case refusing == running:
		return badge(screen.Bad, "✗ CLUSTERDOWN")
	case refusing > 0:
		return screen.Join(badge(screen.Bad, "✗ CLUSTERDOWN"), ink.Bad.Textf(" on %d of %d", refusing, running))
	case !c.Ready:
		return badge(screen.Warn, "! NOT READY")
	case len(c.Faults) > 0:
		return screen.Join(badge(screen.Good, "✓ READY"), ink.Warn.Textf(" with %s", input.Plural(len(c.Faults), "fault")))
	}
	return badge(screen.Good, "✓ READY")
}

func (w Window) countNodes(match func(sandbox.NodeStatus) bool) (n int) {
	for _, node := range w.Cluster.Nodes {
		if match(node) {
			n++
		}
	}
	return n
}

func (w Window) tabs(width int) screen.Line {
	clock := w.clock().On(screen.Target{Key: " "})
	tabs := w.tabRow(true)
	if tabs.Width()+clock.Width() >= width {
		tabs = w.tabRow(false)
	}
	return screen.Spread(tabs, clock, width)
}

// tabRow always has the current view's title, and the others' if asked.
func (w Window) tabRow(titles bool) screen.Line {
	tabs := make([]screen.Line, len(w.Tabs))
	for i, t := range w.Tabs {
		key := strconv.Itoa(i + 1)
		tab := ink.Muted.Text(key)
		if i == w.Current {
			tab = ink.Accent.Textf("[%s %s]", key, t.Title())
		} else if titles {
			tab = screen.Join(tab, ink.Plain.Text(" "+t.Title()))
		}
		tabs[i] = tab.On(screen.Target{Key: key})
	}
	return screen.JoinWith(screen.Space(1), tabs...)
}

func (w Window) clock() screen.Line {
	clock := w.Cluster.Clock
	speed := "×" + strconv.FormatFloat(clock.Speed, 'f', -1, 64)
	switch {
	case len(w.Cluster.Nodes) == 0:
		return nil
	case clock.Paused:
		return screen.Style{Color: screen.Warn, Bold: true, Reverse: true}.Text("clock paused")
	case clock.Speed != 1:
		return ink.Warn.Text("clock " + speed).Bold()
	}
	return ink.Muted.Text("clock " + speed)
}
