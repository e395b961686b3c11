package render

import (
	"time"

	"github.com/shardlab/shardlab/tui/internal/explain"
	"github.com/shardlab/shardlab/tui/internal/ink"
	"github.com/shardlab/shardlab/tui/internal/model"
	"github.com/shardlab/shardlab/tui/internal/panel"
	"github.com/shardlab/shardlab/tui/internal/screen"
)

// Past is where the tape stands, while the present is not shown.
type Past struct {
	Tape     *model.Tape
	Position uint64
	// Recorded says that it comes from a file.
	Recorded bool
}

// title is the program's name, or in its place a badge that this is not the present.
func (w Window) title() screen.Line {
	badge := screen.Style{Color: screen.Warn, Bold: true, Reverse: true}
	switch {
	case w.Rewound == nil:
		return ink.Accent.Text("shardlab")
	case w.Rewound.Recorded:
		return badge.Text(" REPLAY ")
	}
	return badge.Text(" ◄ PAST ")
}

// slider shows the whole history, with a tick where anything happened.
func (w Window) slider(width int) screen.Line {
	const labels = len("15:04:05.000  -1234.56s")
	s := w.Rewound.Tape.Slider(w.Rewound.Position, max(width-labels, 1))
	row := ink.Warn.Text(ink.ClockTime(w.Cluster.Clock.Now, w.Zone, "15:04:05.000 ")).Bold()
	for i, cell := range s.Cells {
		style, marks := ink.Warn, []string{"━", "╋"}
		if i > s.At {
			style, marks = ink.Muted, []string{"─", "┼"}
		}
		mark := style.Text(marks[min(cell.Position, 1)])
		if i == s.At {
			mark = ink.Warn.Text("●").Bold()
		} else if cell.Action {
			mark = ink.Accent.Text("»")
		}
		row = append(row, mark.On(screen.Target{Moment: cell.Position})...)
	}
	return screen.Join(row, ink.Muted.Text(" -"+panel.Elapsed(s.Behind.Round(time.Millisecond))[1:]))
}

// latestStep says in the rule what has just happened, for the views that do not.
func (w Window) latestStep(width int) screen.Line {
	step := w.Sequence.Latest
	if step == nil {
		return nil
	}
	who := ink.Accent.Text("»")
	if !step.IsAction() {
		who = screen.Join(w.Name(step.Nodes[len(step.Nodes)-1]), ink.Muted.Text(":"))
	}
	says := explain.Step(step)
	if step.Frames != nil {
		says = "“" + explain.Says(step.Frames[0]) + "”"
	}
	return screen.Join(who, w.Prose(ink.Plain, " "+says)).Cut(width)
}
