package render

import (
	"strings"

	"github.com/shardlab/shardlab/presets"
	"github.com/shardlab/shardlab/tui/internal/ink"
	"github.com/shardlab/shardlab/tui/internal/screen"
	"github.com/shardlab/shardlab/tui/internal/view"
)

const (
	// lessonBesideFrom is the width from which the pane stands beside the view, and not under it.
	lessonBesideFrom = 128
	lessonWidth      = 72

	// ChoiceKeys are the keys of a question's choices, in order.
	ChoiceKeys = "abcdef"
)

// Lesson is the pane in which a lesson is told.
type Lesson struct {
	Title string
	// Next names the lesson that follows, if one does. InCourse reports whether the cluster can be put back.
	Next     string
	InCourse bool
	// Page counts the narrations, questions and tasks, from 1 up to Pages.
	Page, Pages int
	Passages    []presets.Passage
	// Fresh is the index of the first passage since the learner last went on.
	Fresh int
	State LessonState
	// Failure is why the lesson ended early, if it did.
	Failure string
	// Back is how many rows the pane is scrolled up.
	Back int
}

// LessonState is what a lesson is waiting for.
type LessonState int

// The states.
const (
	Playing LessonState = iota
	AwaitingLearner
	Choosing
	Working
	Finished
)

// Choices counts those that the last passages offer.
func (l *Lesson) Choices() int { return l.choicesBefore(len(l.Passages)) }

func (l *Lesson) choicesBefore(end int) (n int) {
	for n < end && l.Passages[end-1-n].Kind == presets.Choice {
		n++
	}
	return n
}

// OffersNext reports whether Enter leads to another lesson.
func (l *Lesson) OffersNext() bool { return l.State == Finished && l.Failure == "" && l.Next != "" }

// LessonMeasure is a lesson's pane in rows.
type LessonMeasure struct {
	// Room is how many the pane shows, and Unread by how many the fresh passages exceed that.
	Room, Unread int
	// MostBack is how far Lesson.Back can usefully go.
	MostBack int
}

// MeasureLesson measures the pane of a scene that has a lesson.
func MeasureLesson(w Window, size screen.Size) LessonMeasure {
	l := w.layOut(size)
	room := max(l.lessonRoom(), 1)
	beyond := func(from int) int { return max(len(w.passages(from, l.lesson.Width))-room, 0) }
	return LessonMeasure{Room: room, Unread: beyond(w.Lesson.Fresh), MostBack: beyond(0)}
}

// lessonRoom leaves out the heading and, beside the view, the cue. Under the view that is in the footer.
func (l layout) lessonRoom() int {
	if l.lessonBeside {
		return l.lesson.Height - 3
	}
	return l.lesson.Height - 1
}

// lessonHeight gives the pane what its fresh passages need, but leaves the view half.
func (w Window) lessonHeight(body screen.Size) int {
	most := body.Height/2 + 1
	if w.Lesson.State == Working && w.Prompt != nil {
		return 1 // A node's reply needs the room.
	} else if w.Lesson.Back > 0 {
		return most
	}
	return min(max(len(w.passages(w.Lesson.Fresh, body.Width)), 1)+1, most)
}

func (w Window) lessonPane(in layout) screen.Block {
	l, room := w.Lesson, in.lessonRoom()
	var page screen.Line
	if l.Pages > 0 {
		page = ink.Muted.Textf("%d/%d ", l.Page, l.Pages)
	}
	rows := w.passages(0, in.lesson.Width)
	rows = rows.Head(max(len(rows)-l.Back, room))
	pane := screen.Stack(screen.Block{ink.Heading(screen.Join(page, ink.Accent.Text(l.Title)), in.lesson.Width)}, rows.Tail(room))
	if in.lessonBeside {
		pane = append(pane, nil, l.cue())
	}
	return pane.Clip(in.lesson)
}

func (l *Lesson) cue() screen.Line {
	button := func(text string) screen.Line {
		return screen.Style{Color: screen.Accent, Bold: true, Reverse: true}.Text(text).On(screen.Target{Key: "enter"})
	}
	switch {
	case l.Back > 0:
		return button(" Enter: read on ")
	case l.State == AwaitingLearner:
		return button(" Enter: go on ")
	case l.State == Choosing:
		return ink.Accent.Textf("Choose: a to %c", ChoiceKeys[l.Choices()-1])
	case l.State == Working:
		return screen.Join(ink.Accent.Text("Your turn  "), keyRow([]view.Key{{Name: "c", Does: "console", Press: "c"}, {Name: "H", Does: "hint", Press: "H"}}))
	case l.OffersNext():
		return screen.Join(ink.Accent.Text("The end. "), button(" Enter: "+l.Next+" "))
	case l.Failure != "" && l.InCourse:
		return ink.Alarm.Text("Stopped. R puts the cluster back.")
	case l.Failure != "":
		return ink.Alarm.Text("Stopped. q quits.")
	case l.State == Finished:
		return ink.Accent.Text("The end. Explore, or q quits.")
	}
	return ink.Muted.Text("playing…")
}

// passages sets the lesson from a passage on. What has been read already is dim.
func (w Window) passages(from, width int) (rows screen.Block) {
	l := w.Lesson
	for i := from; i < len(l.Passages); i++ {
		p := l.Passages[i]
		prefix, style := w.passageStyle(p)
		var target screen.Target
		if p.Kind == presets.Choice {
			key := ChoiceKeys[l.choicesBefore(i):][:1]
			if prefix = ink.Accent.Textf(" %s  ", key); i >= l.Fresh {
				target.Key = key
			}
		}
		if i < l.Fresh {
			style = ink.Muted
		}
		if i > from && l.Passages[i-1].Kind == presets.Narration {
			rows = append(rows, nil)
		}
		// A short answer shares the row of its command.
		if answer := screen.Join(ink.Muted.Text(" → "), w.Prose(style, p.Text)); p.Kind == presets.Output && len(rows) > 0 &&
			!strings.Contains(p.Text, "\n") && rows[len(rows)-1].Width()+answer.Width() <= width {
			rows[len(rows)-1] = screen.Join(rows[len(rows)-1], answer)
			continue
		}
		for line := range strings.Lines(p.Text) {
			text := w.Prose(style, strings.TrimRight(line, "\r\n"))
			if target.Key != "" {
				text = text.On(target)
			}
			rows = append(rows, text.Hang(prefix, width)...)
		}
	}
	if l.Failure != "" {
		rows = screen.Stack(rows, ink.Bad.Text("The lesson cannot go on: "+l.Failure).Hang(ink.Alarm.Text("✗ "), width))
	}
	return rows
}

func (w Window) passageStyle(p presets.Passage) (prefix screen.Line, style screen.Style) {
	switch p.Kind {
	case presets.Action:
		return ink.Accent.Text("» "), ink.Strong
	case presets.Command:
		return screen.Join(w.Name(p.Node), ink.Muted.Text("> ")), ink.Strong
	case presets.Output:
		if strings.HasPrefix(p.Text, "(error)") {
			return ink.Gap, ink.Warn
		}
		return ink.Gap, ink.Good
	case presets.Event:
		return ink.Accent.Text("◆ "), ink.Strong
	case presets.Passed:
		return ink.Good.Text("✓ "), ink.Strong
	case presets.Question:
		return ink.Accent.Text("? "), ink.Strong
	case presets.Answer:
		return ink.Good.Text("✓ "), ink.Good
	case presets.Mistake:
		return ink.Warn.Text("✗ "), ink.Warn
	case presets.Task:
		return ink.Accent.Text("▶ "), ink.Strong
	case presets.Aside:
		return nil, ink.Warn
	}
	return nil, ink.Plain
}
