package render

import (
	"errors"
	"strconv"

	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/tui/internal/screen"
)

func (s Scene) header(width int) screen.Line {
	c := s.Cluster
	left := screen.JoinWith(gap, accent.Text("shardlab"), s.health())
	if s.Err != nil || len(c.Nodes) == 0 {
		return left
	}
	running := s.countNodes(func(n sandbox.NodeStatus) bool { return n.State == sandbox.Running })
	nodes := plain.Text(plural(len(c.Nodes), "node"))
	if running < len(c.Nodes) {
		nodes = warn.Textf("%d/%d up", running, len(c.Nodes))
	}
	right := screen.JoinWith(gap,
		screen.Join(muted.Text("currentEpoch "), strong.Textf("%d", c.CurrentEpoch)),
		nodes,
		screen.Join(plain.Text(count(s.Traffic.Total())), muted.Text(" ops/s")))
	if reason := screen.Join(left, gap, muted.Text(c.NotReady)); width >= wide {
		left = reason.Cut(width - right.Width() - gap.Width())
	}
	return screen.Spread(left, right, width)
}

func (s Scene) health() screen.Line {
	badge := func(color screen.Color, text string) screen.Line {
		return screen.Style{Color: color, Bold: true, Reverse: true}.Text(" " + text + " ")
	}
	c := s.Cluster
	running := s.countNodes(func(n sandbox.NodeStatus) bool { return n.State == sandbox.Running })
	refusing := s.countNodes(func(n sandbox.NodeStatus) bool { return n.State == sandbox.Running && !n.ClusterOK })
	switch {
	case errors.Is(s.Err, sandbox.ErrNotRunning):
		return screen.Join(badge(screen.Bad, "✗ GONE"), bad.Text(" The sandbox has stopped. This was its last state."))
	case s.Err != nil:
		return screen.Join(badge(screen.Warn, "! NO ANSWER"), warn.Textf(" The sandbox does not answer: %v", s.Err))
	case len(c.Nodes) == 0:
		return nil
	case !c.Formed:
		return badge(screen.Warn, "○ UNFORMED")
	case refusing == running:
		return badge(screen.Bad, "✗ CLUSTERDOWN")
	case refusing > 0:
		return screen.Join(badge(screen.Bad, "✗ CLUSTERDOWN"), bad.Textf(" on %d of %d", refusing, running))
	case !c.Ready:
		return badge(screen.Warn, "! NOT READY")
	case len(c.Faults) > 0:
		return screen.Join(badge(screen.Good, "✓ READY"), warn.Textf(" with %s", plural(len(c.Faults), "fault")))
	}
	return badge(screen.Good, "✓ READY")
}

func (s Scene) countNodes(match func(sandbox.NodeStatus) bool) (n int) {
	for _, node := range s.Cluster.Nodes {
		if match(node) {
			n++
		}
	}
	return n
}

func (s Scene) tabs(width int) screen.Line {
	var tabs screen.Line
	for v := range Views {
		key := strconv.Itoa(int(v) + 1)
		tab := screen.Join(muted.Textf(" %s ", key), plain.Textf("%s ", v))
		switch {
		case v == s.View:
			tab = accent.Textf("[%s %s]", key, v)
		case width < 62:
			tab = muted.Textf(" %s ", key)
		}
		tabs = screen.Join(tabs, tab.On(screen.Target{Key: key}))
	}
	return screen.Spread(tabs, s.clock().On(screen.Target{Key: " "}), width)
}

func (s Scene) clock() screen.Line {
	clock := s.Cluster.Clock
	speed := "×" + strconv.FormatFloat(clock.Speed, 'f', -1, 64)
	switch {
	case len(s.Cluster.Nodes) == 0:
		return nil
	case clock.Paused:
		return screen.Style{Color: screen.Warn, Bold: true, Reverse: true}.Text(" clock paused ")
	case clock.Speed != 1:
		return warn.Text("clock " + speed).Bold()
	}
	return muted.Text("clock " + speed)
}
