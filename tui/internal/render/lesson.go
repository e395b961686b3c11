package render

import (
	"strings"

	"github.com/shardlab/shardlab/tui/internal/screen"
)

const (
	// lessonBesideFrom is the width from which the pane stands beside the view, and not under it.
	lessonBesideFrom = 120
	lessonWidth      = 60
)

// Lesson is the pane in which a lesson is told.
type Lesson struct {
	Title string
	// Step counts from 1 up to Steps.
	Step, Steps int
	Passages    []Passage
	// Fresh is the index of the first passage since the learner last went on.
	Fresh int
	State LessonState
	// Back is how many rows the learner has scrolled up.
	Back int
}

// Passage is one thing that a lesson says or does.
type Passage struct {
	Kind PassageKind
	Text string
}

// PassageKind says how a passage is set.
type PassageKind int

// The kinds of passage.
const (
	Narration PassageKind = iota
	Command
	Output
	Passed
	Missed
)

// LessonState is what a lesson is waiting for.
type LessonState int

// The states.
const (
	Playing LessonState = iota
	AwaitingLearner
	Finished
)

// lessonHeight gives the pane what its fresh passages need, but leaves the view half.
func (s Scene) lessonHeight(body screen.Size) int {
	const frame, fewest = 2, 5
	return min(max(len(s.passages(s.Lesson.Fresh, body.Width))+frame, fewest), body.Height/2+1)
}

func (s Scene) lessonPane(size screen.Size) screen.Block {
	l := s.Lesson
	title := accent.Text(l.Title)
	if l.Steps > 0 {
		title = screen.Join(title, muted.Textf(" %d/%d", l.Step, l.Steps))
	}
	rows, room := s.passages(0, size.Width), size.Height-2
	rows = rows[:max(len(rows)-l.Back, min(room, len(rows)), 0)]
	return screen.Stack(screen.Block{heading(title, size.Width)}, rows.Tail(room), screen.Block{l.cue()})
}

func (l *Lesson) cue() screen.Line {
	switch l.State {
	case AwaitingLearner:
		return screen.Style{Color: screen.Accent, Bold: true, Reverse: true}.Text(" Press Enter to go on ").On(screen.Target{Key: "enter"})
	case Finished:
		return accent.Text("The end. The cluster is yours to try things on; q quits.")
	}
	return muted.Text("…")
}

// passages sets the lesson from a passage on. What has been read already is dim.
func (s Scene) passages(from, width int) (rows screen.Block) {
	l := s.Lesson
	for i := from; i < len(l.Passages); i++ {
		p := l.Passages[i]
		prefix, style := screen.Line(nil), plain
		switch p.Kind {
		case Narration:
			if i > from {
				rows = append(rows, nil)
			}
		case Command:
			prefix, style = accent.Text("» "), strong
		case Output:
			prefix = gap
		case Passed:
			prefix = good.Text("✓ ")
		case Missed:
			prefix, style = alarm.Text("✗ "), bad
		}
		if i < l.Fresh {
			style = muted
		}
		for line := range strings.Lines(p.Text) {
			rows = append(rows, s.prose(style, strings.TrimRight(line, "\r\n")).Hang(prefix, width)...)
		}
	}
	return rows
}
