package diagram

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/shardlab/shardlab/tui/internal/explain"
	"github.com/shardlab/shardlab/tui/internal/ink"
	"github.com/shardlab/shardlab/tui/internal/model"
	"github.com/shardlab/shardlab/tui/internal/panel"
)

// mermaidSyntax is what would end a line of Mermaid, or be taken for markup or a directive.
var mermaidSyntax = regexp.MustCompile("[#;<>&%$`{}]")

func mermaidText(text string) string {
	return mermaidSyntax.ReplaceAllStringFunc(printable(text), func(sign string) string { return fmt.Sprintf("#%d;", sign[0]) })
}

// Mermaid returns the source of a sequence diagram.
func (d Diagram) Mermaid() string {
	var out strings.Builder
	line := func(format string, args ...any) { fmt.Fprintf(&out, "    "+format+"\n", args...) }
	id := func(lane int) string { return fmt.Sprint("n", d.lanes[lane]) }
	note := func(first, last int, text string) {
		line("Note over %s: %s", strings.Join(slices.Compact([]string{id(first), id(last)}), ","), mermaidText(text))
	}
	out.WriteString("sequenceDiagram\n")
	for lane, port := range d.lanes {
		name, role := d.heading(port)
		if role != "" {
			name += "<br>" + mermaidText(role)
		}
		line("participant %s as %s", id(lane), name)
	}
	steps, rest := d.onLanes()
	for _, s := range steps {
		when, from := panel.Elapsed(s.Elapsed)+" ", model.LaneOf(d.lanes, s.Nodes[0])
		switch {
		case s.IsAction():
			note(0, len(d.lanes)-1, "» "+s.Event.Text)
		case len(s.Nodes) > 1:
			first, last := from, from
			for _, port := range s.Nodes {
				first, last = min(first, model.LaneOf(d.lanes, port)), max(last, model.LaneOf(d.lanes, port))
			}
			note(first, last, when+ink.PortList(s.Nodes)+": "+explain.Step(s))
		case s.Event != nil:
			note(from, from, when+explain.Step(s))
		}
		if s.Event != nil {
			when = ""
		}
		for i, a := range d.arrows(s) {
			shaft, label := "->>", typeOf(s)
			if i == 0 {
				label = when + label + ": " + explain.Says(s.Frames[0])
			}
			if a.frames > 1 {
				label += fmt.Sprint(" ×", a.frames)
			}
			if a.lost {
				shaft, label = "--x", label+" (lost)"
			}
			line("%s%s%s: %s", id(from), shaft, id(a.lane), mermaidText(label))
		}
	}
	if rest != "" {
		note(0, len(d.lanes)-1, rest)
	}
	return out.String()
}
