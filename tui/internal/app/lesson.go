package app

import (
	"github.com/shardlab/shardlab/tui/internal/render"
)

// Told is a message from whoever plays a lesson.
type Told struct {
	// Passage is added to the pane, unless its text is empty.
	Passage render.Passage
	// Step is the step that the lesson has come to, unless it is 0.
	Step int
	// GoOn, unless it is nil, is closed when the learner presses Enter.
	GoOn     chan<- struct{}
	Finished bool
}

type lesson struct {
	render.Lesson
	goOn chan<- struct{}
}

// Teach gives the app a lesson pane, which [Told] messages fill.
func (a *App) Teach(title string, steps int) {
	a.lesson = &lesson{Lesson: render.Lesson{Title: title, Steps: steps}}
}

func (l *lesson) take(told Told) {
	if told.Passage.Text != "" {
		l.Passages, l.Back = append(l.Passages, told.Passage), 0
	}
	l.Step = max(l.Step, told.Step)
	switch {
	case told.Finished:
		l.State = render.Finished
	case told.GoOn != nil:
		l.State, l.goOn = render.AwaitingLearner, told.GoOn
	}
}

func (l *lesson) proceed() {
	close(l.goOn)
	l.State, l.goOn, l.Fresh, l.Back = render.Playing, nil, len(l.Passages), 0
}

func lessonKeys() []binding {
	return []binding{
		{keys: one("enter"), name: "enter", long: "Go on",
			when: func(a *App) bool {
				return a.lesson != nil && a.lesson.State != render.Finished && a.scene.Page == render.NoPage
			},
			do: just(func(a *App) {
				if a.lesson.goOn != nil {
					a.lesson.proceed()
				}
			})},
		{keys: []string{"<", ">"}, name: "< >", long: "Read back, and forward again",
			when: func(a *App) bool { return a.lesson != nil },
			do:   by(3, func(a *App, by int) { a.lesson.Back = max(a.lesson.Back-by, 0) })},
	}
}
