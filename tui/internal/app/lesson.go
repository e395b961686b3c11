package app

import (
	"strings"

	"github.com/shardlab/shardlab/presets"
	"github.com/shardlab/shardlab/tui/internal/render"
	"github.com/shardlab/shardlab/tui/internal/view"
)

// Told is a message with a lesson's next passage.
type Told struct{ presets.Passage }

// Awaiting is a message that a lesson waits. Answer, which must have room, is sent
// the index of a choice if the last passages are choices, and else 0 for Enter.
type Awaiting struct{ Answer chan<- int }

// Ended is a message that a lesson is over, with the error of the step that failed, if one did.
type Ended struct{ Err error }

// Teaching describes a lesson.
type Teaching struct {
	Title string
	// Help is sent a value for each hint that is asked for, if it has room.
	Help chan<- struct{}
	// InCourse offers the ways out that need a new cluster.
	InCourse bool
	// Next names the lesson that follows, if one does.
	Next string
}

// Exit is where the learner wants to go from a lesson.
type Exit int

// The exits.
const (
	Quit Exit = iota
	PutBack
	ToNext
	ToMenu
)

type lesson struct {
	render.Lesson
	teaching Teaching
	answer   chan<- int
	exit     Exit
	// toSelect is a node that the lesson points at before the screen knows it, or 0.
	toSelect int
}

// Teach gives the app a lesson pane, which [Told] messages fill.
func (a *App) Teach(t Teaching) {
	a.lesson = &lesson{Lesson: render.Lesson{Title: t.Title, Next: t.Next, InCourse: t.InCourse}, teaching: t}
}

// Outcome returns, once the program has ended, where the learner wants to go and the page that they were on.
func (a *App) Outcome() (exit Exit, page int) { return a.lesson.exit, a.lesson.Page }

func (a *App) learn(told Told) {
	l := a.lesson
	defer a.look() // The step may have changed what no event tells of.
	switch {
	case told.Kind == presets.Look:
		a.Show(told.Text)
		l.toSelect = told.Node
		a.followLesson()
		return
	case told.Kind == presets.Task:
		l.State = render.Working
	case told.Kind == presets.Passed && l.State == render.Working:
		l.State, l.Fresh = render.Playing, len(l.Passages)
	}
	l.Passages, l.Back = append(l.Passages, told.Passage), 0
	if told.Page > 0 {
		l.Page, l.Pages = told.Page, told.Pages
	}
	if told.Page > 0 || told.Kind == presets.Choice {
		a.turnToFresh()
	}
}

func (l *lesson) await(answer chan<- int) {
	if l.State, l.answer = render.AwaitingLearner, answer; l.Choices() > 0 {
		l.State = render.Choosing
	}
}

func (l *lesson) reply(choice int) {
	l.answer <- choice
	l.State, l.Fresh, l.Back = render.Playing, len(l.Passages), 0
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
	case l.State == render.AwaitingLearner:
		l.reply(0)
	case l.OffersNext():
		a.leave(ToNext)
	}
}

func (a *App) leave(exit Exit) {
	a.lesson.exit = exit
	a.quit()
}

func (l *lesson) askForHelp() {
	select {
	case l.teaching.Help <- struct{}{}:
	default:
	}
}

func (a *App) lessonKeys() []view.Binding {
	l := a.lesson
	if l == nil {
		l = &lesson{Lesson: render.Lesson{State: render.Finished}}
	}
	// During a task and after the end, Enter is the view's.
	hasEnter := l.Back > 0 || l.OffersNext() || l.State != render.Working && l.State != render.Finished
	menu := view.Binding{Keys: view.Keys("M"), Name: "M", Long: "Leave for the menu of lessons", Off: !l.InCourse, Do: view.Just(func() { a.leave(ToMenu) })}
	if l.State == render.Finished {
		menu.Short = "menu"
	}
	return []view.Binding{
		{Keys: view.Keys("enter"), Name: "enter", Long: "Go on", Do: view.Just(a.goOn), Off: !hasEnter || a.page != nil},
		{Keys: strings.Split(render.ChoiceKeys[:max(l.Choices(), 1)], ""), Name: "a b c", Long: "Answer a question",
			Off: l.State != render.Choosing || a.page != nil, Do: l.reply},
		{Keys: view.Keys("H"), Name: "H", Long: "In a task, the next hint, and at last a solution", Off: l.State != render.Working, Do: view.Just(l.askForHelp)},
		{Keys: view.Keys("R"), Name: "R", Long: "Put the cluster back as it was on this page", Off: !l.InCourse, Do: view.Just(func() { a.leave(PutBack) })},
		{Keys: view.Keys("<", ">"), Name: "< >", Short: "reread", Long: "Read back, and forward again", Off: a.lesson == nil,
			Do: view.By(3, func(by int) {
				l.Back = max(l.Back-by, 0)
				l.Back = min(l.Back, render.MeasureLesson(a.compose(), a.size).MostBack)
			})},
		menu,
	}
}
