package view

import (
	"fmt"
	"strings"

	"github.com/shardlab/shardlab/tui/internal/explain"
	"github.com/shardlab/shardlab/tui/internal/ink"
	"github.com/shardlab/shardlab/tui/internal/model"
	"github.com/shardlab/shardlab/tui/internal/panel"
	"github.com/shardlab/shardlab/tui/internal/screen"
)

const opensFrame = "open a frame field by field"

// framePage opens a frame field by field. Of a broadcast it opens one copy at a time, as each has gossip of its own.
type framePage struct {
	copies []model.Frame
	shown  int
}

func (p *framePage) Keys() []Binding {
	return []Binding{{Keys: Keys("left", "right"), Name: "←→", Short: "recipient", Off: len(p.copies) < 2,
		Do: By(1, func(by int) { p.shown = Step(p.shown, by, len(p.copies)) })}}
}

func (p *framePage) Text(s panel.Scene, width int) screen.Block {
	const nameColumn, valueColumn = 14, 18
	f, width := p.copies[p.shown], min(width, ink.Wide)
	title := screen.Join(frameName(f.Type), ink.Plain.Text(" from "), s.Name(f.From), ink.Plain.Text(" to "), recipient(s, f.To),
		ink.Muted.Text(" at "+ink.ClockTime(f.Time, s.Zone, "15:04:05.000")))
	if len(p.copies) > 1 {
		title = screen.Join(title, ink.Muted.Textf(", copy %d of %d", p.shown+1, len(p.copies)))
	}
	rows := screen.Stack(screen.Block{ink.Heading(title, width)},
		screen.Join(s.Prose(ink.Strong, "“"+explain.Says(f)+"” "), ink.Plain.Text(explain.Purpose(f.Type))).Hang(screen.Space(1), width))
	if f.Lost() {
		rows = append(rows, ink.Alarm.Text(" ✗ It did not arrive: "+whyLost(f)+"."))
	}
	for _, part := range explain.Frame(f) {
		rows = append(rows, ink.Heading(ink.Plain.Text(part.Title), width))
		if part.Meaning != "" {
			rows = append(rows, ink.Muted.Text(part.Meaning).Hang(screen.Space(1), width)...)
		}
		for _, field := range part.Fields {
			label := screen.Join(s.Prose(ink.Accent, " "+field.Name).Fit(nameColumn), s.Prose(ink.Strong, field.Value))
			if label.Width() >= nameColumn+valueColumn {
				rows, label = append(rows, label), nil
			}
			rows = append(rows, ink.Plain.Text(field.Meaning).Hang(label.Fit(nameColumn+valueColumn), width)...)
		}
	}
	return rows
}

func whyLost(f model.Frame) string {
	if f.Dropped {
		return "it was dropped"
	}
	return fmt.Sprintf("a partition cuts %d from %d", f.From, f.To)
}

func recipient(s panel.Scene, port int) screen.Line {
	if port == 0 {
		return ink.Muted.Text("stranger")
	}
	return s.Name(port)
}

func frameName(frameType string) screen.Line {
	return panel.FrameStyle(frameType).Text(strings.ToUpper(frameType))
}
