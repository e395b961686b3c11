// Package app is the bubbletea program: it turns keys and clicks into changes
// of the scene and into actions on the sandbox.
package app

import (
	"context"
	"errors"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/tui/internal/feed"
	"github.com/shardlab/shardlab/tui/internal/model"
	"github.com/shardlab/shardlab/tui/internal/render"
	"github.com/shardlab/shardlab/tui/internal/screen"
)

// Source is where updates come from. A [feed.Feed] is one.
type Source interface {
	Updates() <-chan model.Update
	Look(feed.Focus)
}

// App is a [tea.Model].
type App struct {
	ctx     context.Context
	control sandbox.Control
	source  Source
	painter *screen.Painter

	scene render.Scene
	size  screen.Size
	// shown is what was last drawn, for a click to be looked up in.
	shown screen.Block

	prompt prompt
	jobs   jobs
	lesson *lesson
}

// New returns an app whose actions end with ctx.
func New(ctx context.Context, control sandbox.Control, source Source, painter *screen.Painter) *App {
	return &App{
		ctx: ctx, control: control, source: source, painter: painter,
		scene:  render.Scene{World: new(model.World), Zone: time.Local, Help: help()},
		prompt: newPrompt(),
	}
}

// Init implements [tea.Model].
func (a *App) Init() tea.Cmd { return receive(a.source.Updates()) }

// receive delivers a channel's next value as a message.
func receive[T any](from <-chan T) tea.Cmd {
	return func() tea.Msg {
		if value, open := <-from; open {
			return value
		}
		return nil
	}
}

// Update implements [tea.Model].
func (a *App) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	var cmd tea.Cmd
	switch msg := msg.(type) {
	case tea.WindowSizeMsg:
		a.size = screen.Size{Width: msg.Width, Height: msg.Height}
		if a.lesson != nil {
			a.turnToFresh()
		}
	case model.Update:
		a.apply(msg)
		cmd = receive(a.source.Updates())
	case jobNews:
		cmd = a.hear(msg)
	case Told:
		a.learn(msg)
	case Ended:
		a.lesson.end(msg.Err)
		a.look()
	case tea.KeyMsg:
		cmd = a.onKey(msg)
		a.look()
	case tea.MouseMsg:
		cmd = a.onMouse(msg)
	}
	return a, cmd
}

// View implements [tea.Model].
func (a *App) View() string {
	a.shown = render.Screen(a.compose(), a.size)
	return a.painter.Paint(a.shown)
}

// compose completes the scene with the parts that follow from the app's state.
func (a *App) compose() render.Scene {
	s := a.scene
	s.Prompt = a.prompt.shown(s.Cluster.Status, s.Selected)
	s.Notice = a.jobs.notice
	s.ViewKeys, s.Keys = a.shownKeys()
	if a.lesson != nil {
		s.Lesson = &a.lesson.Lesson
	}
	return s
}

func (a *App) apply(u model.Update) {
	a.scene.Apply(u)
	a.jobs.fade(u.At)
	if a.lesson != nil {
		a.followLesson()
	}
	if _, present := a.scene.Cluster.Member(a.scene.Selected); !present && len(a.scene.Cluster.Members) > 0 {
		a.scene.Selected = a.scene.Cluster.Members[0].Port
		a.look()
	}
}

// look tells the source what is on the screen.
func (a *App) look() {
	focus := feed.Focus{Views: a.scene.View == render.BeliefsView, Frames: a.scene.View == render.BusView}
	if a.scene.View == render.NodeView {
		focus.LogOf = a.scene.Selected
	}
	a.source.Look(focus)
}

func (a *App) gone() bool { return errors.Is(a.scene.Err, sandbox.ErrNotRunning) }

func (a *App) onKey(msg tea.KeyMsg) tea.Cmd {
	switch {
	case msg.Type == tea.KeyRunes && len(msg.Runes) > 1 && !msg.Paste:
		// Keys that were typed faster than they were read come as one message.
		var cmds []tea.Cmd
		for _, r := range msg.Runes {
			cmds = append(cmds, a.onKey(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune{r}}))
		}
		return tea.Batch(cmds...)
	case a.prompt.mode != closed:
		return a.onPromptKey(msg)
	case msg.Paste:
		return nil // Its letters would kill and partition.
	}
	return a.press(msg.String())
}

func (a *App) onMouse(msg tea.MouseMsg) tea.Cmd {
	if msg.Action != tea.MouseActionPress {
		return nil
	}
	defer a.look()
	switch msg.Button {
	case tea.MouseButtonWheelUp:
		a.move(-1)
	case tea.MouseButtonWheelDown:
		a.move(1)
	case tea.MouseButtonLeft:
		return a.click(a.shown.TargetAt(msg.X, msg.Y))
	}
	return nil
}

func (a *App) click(target screen.Target) tea.Cmd {
	switch {
	case target.Node != 0:
		a.choose(target.Node)
	case a.prompt.mode != closed:
	case target.Entry != 0:
		a.show(render.EventsView)
		a.scene.Cursor = target.Entry
		if a.scene.Filter != "" && !a.cursorIsListed() {
			a.scene.Filter = ""
		}
		a.explain()
	case target.Key != "":
		return a.press(target.Key)
	}
	return nil
}
