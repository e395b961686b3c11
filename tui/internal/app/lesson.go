package app

import (
	"github.com/shardlab/shardlab/presets"
	"github.com/shardlab/shardlab/tui/internal/render"
	"github.com/shardlab/shardlab/tui/internal/view"
)

// Told is a message with a lesson's next passage.
type Told struct {
	presets.Passage
	// GoOn, unless it is nil, is closed when the learner presses Enter.
	GoOn chan<- struct{}
}

// Ended is a message that a lesson is over, with the error of the step that failed, if one did.
type Ended struct{ Err error }

type lesson struct {
	render.Lesson
	goOn chan<- struct{}
	// toSelect is a node that the lesson points at before the screen knows it, or 0.
	toSelect int
}

// Teach gives the app a lesson pane, which [Told] messages fill.
func (a *App) Teach(title string) { a.lesson = &lesson{Lesson: render.Lesson{Title: title}} }

func (a *App) learn(told Told) {
	l := a.lesson
	defer a.look() // The step may have changed what no event tells of.
	if told.Kind == presets.Look {
		a.Show(told.Text)
		l.toSelect = told.Node
		a.followLesson()
		return
	}
	l.Passages, l.Back = append(l.Passages, told.Passage), 0
	if told.Kind == presets.Narration {
		l.Page, l.Pages = told.Page, told.Pages
		a.turnToFresh()
	}
	if told.GoOn != nil {
		l.State, l.goOn = render.AwaitingLearner, told.GoOn
	}
}

// turnToFresh scrolls the pane to the start of what has not been read.
func (a *App) turnToFresh() {
	a.lesson.Back = 0
	a.lesson.Back = render.MeasureLesson(a.compose(), a.size).Unread
}

func (a *App) followLesson() {
	if _, present := a.scene.Cluster.Member(a.lesson.toSelect); present {
		a.choose(a.lesson.toSelect)
		a.lesson.toSelect = 0
	}
}

func (l *lesson) end(err error) {
	if l.State = render.Finished; err != nil {
		l.Failure, l.Back = err.Error(), 0
	}
}

// goOn shows the rest of a page that is longer than the pane, and only then the next.
func (a *App) goOn() {
	switch l := a.lesson; {
	case l.Back > 0:
		l.Back = max(l.Back-render.MeasureLesson(a.compose(), a.size).Room, 0)
	case l.goOn != nil:
		close(l.goOn)
		l.State, l.goOn, l.Fresh = render.Playing, nil, len(l.Passages)
	}
}

func (a *App) lessonKeys() []view.Binding {
	l := a.lesson
	return []view.Binding{
		{Keys: view.Keys("enter"), Name: "enter", Long: "Go on", Do: view.Just(a.goOn),
			Off: l == nil || l.State == render.Finished && l.Back == 0 || a.page != nil},
		{Keys: view.Keys("<", ">"), Name: "< >", Short: "reread", Long: "Read back, and forward again", Off: l == nil,
			Do: view.By(3, func(by int) {
				l.Back = max(l.Back-by, 0)
				l.Back = min(l.Back, render.MeasureLesson(a.compose(), a.size).MostBack)
			})},
	}
}
