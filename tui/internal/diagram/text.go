package diagram

import (
	"fmt"
	"strings"

	"github.com/shardlab/shardlab/tui/internal/explain"
	"github.com/shardlab/shardlab/tui/internal/ink"
	"github.com/shardlab/shardlab/tui/internal/panel"
)

// Text tells every node's steps, a line for each decision and each broadcast, and then how the cluster ended.
func (d Diagram) Text() string {
	var out strings.Builder
	line := func(format string, args ...any) { out.WriteString(printable(fmt.Sprintf(format, args...)) + "\n") }
	for _, s := range d.steps {
		when := panel.Elapsed(s.Elapsed)
		switch {
		case s.IsAction():
			line("")
			line("%s  %s", s.Time.Local().Format("15:04:05.000"), s.Event.Text)
		case len(s.Nodes) > 1:
			line("%12s  %s (so too %s)", when, s.Event.Text, ink.PortList(s.Nodes[1:]))
		case s.Event != nil:
			line("%12s  %s", when, s.Event.Text)
		}
		if s.Frames == nil {
			continue
		}
		var lost string
		if ports := s.Recipients(true); ports != nil {
			lost = " (lost on the way to " + ink.PortList(ports) + ")"
		}
		line("%12s      %s %d -> %s: %s%s", when, typeOf(s), s.Nodes[0], ink.PortList(s.Recipients(false)), explain.Says(s.Frames[0]), lost)
	}
	line("")
	if d.after.Ready {
		line("At the end the cluster is ready.")
	} else {
		line("At the end the cluster is not ready: %s.", d.after.NotReady)
	}
	for _, m := range d.after.Members {
		_, state := panel.Condition(m)
		holds := ink.Ranges(m.Slots)
		if m.ReplicaOf != nil {
			holds = fmt.Sprint("of ", *m.ReplicaOf)
		}
		line("%s", strings.TrimRight(fmt.Sprintf("  %-5d  %-10s %s %s", m.Port, state, m.Role, holds), " "))
	}
	for _, f := range d.after.Faults {
		line("  in force: %s", f.Text)
	}
	return out.String()
}
