// Package app is the bubbletea program: it turns keys and clicks into changes
// of the screen and into actions on the sandbox.
package app

import (
	"context"
	"errors"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/tui/internal/model"
	"github.com/shardlab/shardlab/tui/internal/panel"
	"github.com/shardlab/shardlab/tui/internal/render"
	"github.com/shardlab/shardlab/tui/internal/screen"
	"github.com/shardlab/shardlab/tui/internal/view"
)

// Source is where updates come from. A poll.Poller is one.
type Source interface {
	Updates() <-chan model.Update
	Look(model.Focus)
}

// App is a [tea.Model], and the views' [view.Host].
type App struct {
	ctx     context.Context
	control sandbox.Control
	source  Source
	painter *screen.Painter

	scene panel.Scene
	tabs  []view.Tab
	// current is an index in tabs.
	current int
	// page covers the view, unless it is nil. scroll is how many rows it has been moved.
	page   view.Page
	scroll int

	// search narrows the page.
	search view.Search
	rewind rewind

	size screen.Size
	// shown is what was last drawn, for a click to be looked up in.
	shown screen.Block

	prompt prompt
	jobs   jobs
	lesson *lesson
	// commands are what the message in hand has given bubbletea to do.
	commands []tea.Cmd
}

// New returns an app whose actions end with ctx. For [App.Replay] it needs no control or source.
func New(ctx context.Context, control sandbox.Control, source Source, painter *screen.Painter) *App {
	a := &App{
		ctx: ctx, control: control, source: source, painter: painter,
		scene:  panel.Scene{World: new(model.World), Zone: time.Local},
		prompt: newPrompt(),
	}
	a.tabs, a.rewind.present = view.All(a), a.scene.World
	return a
}

// Init implements [tea.Model].
func (a *App) Init() tea.Cmd {
	if a.rewind.recorded {
		return nil
	}
	return receive(a.source.Updates())
}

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
	a.commands = nil
	switch msg := msg.(type) {
	case tea.WindowSizeMsg:
		a.size = screen.Size{Width: msg.Width, Height: msg.Height}
		if a.lesson != nil {
			a.turnToFresh()
		}
	case model.Update:
		a.apply(msg)
		a.later(receive(a.source.Updates()))
	case jobNews:
		a.hear(msg)
	case *playback:
		a.playOn(msg)
	case Told:
		a.toPresent()
		a.learn(msg)
	case Awaiting:
		a.lesson.await(msg.Answer)
	case Ended:
		a.lesson.end(msg.Err)
		a.look()
	case tea.KeyMsg:
		a.onKey(msg)
		a.look()
	case tea.MouseMsg:
		a.onMouse(msg)
	}
	return a, tea.Batch(a.commands...)
}

func (a *App) later(command tea.Cmd) { a.commands = append(a.commands, command) }

func (a *App) quit() { a.later(tea.Quit) }

// View implements [tea.Model].
func (a *App) View() string {
	a.shown = render.Screen(a.compose(), a.size)
	return a.painter.Paint(a.shown)
}

// Scene implements [view.Host].
func (a *App) Scene() panel.Scene { return a.scene }

// Room implements [view.Host].
func (a *App) Room() screen.Size { return render.Room(a.compose(), a.size) }

// CanAct implements [view.Host].
func (a *App) CanAct() bool {
	return a.scene.Selected != 0 && !a.scene.Past && !errors.Is(a.scene.Err, sandbox.ErrNotRunning)
}

func (a *App) compose() render.Window {
	w := render.Window{
		Scene: a.scene, Tabs: a.tabs, Current: a.current, Page: a.shownPage(), Scroll: a.scroll, Rewound: a.rewind.shown(),
		Prompt: a.prompt.shown(a.scene.Cluster.Status), Notice: a.jobs.notice,
	}
	w.ViewKeys, w.Keys = a.shownKeys()
	if a.lesson != nil {
		w.Lesson = &a.lesson.Lesson
	}
	return w
}

func (a *App) apply(u model.Update) {
	a.rewind.present.Apply(u)
	a.rewind.tape.Append(u.Entries...)
	a.jobs.fade(u.At)
	if a.lesson != nil {
		a.followLesson()
	}
	a.keepSelection()
}

// keepSelection selects a node if the moment has none with the selected port.
func (a *App) keepSelection() {
	if _, present := a.scene.Cluster.Member(a.scene.Selected); !present && len(a.scene.Cluster.Members) > 0 {
		a.scene.Selected = a.scene.Cluster.Members[0].Port
		a.look()
	}
}

// look tells the source what is on the screen.
func (a *App) look() {
	if !a.rewind.recorded {
		a.source.Look(a.tab().Needs(a.scene))
	}
}

func (a *App) onKey(msg tea.KeyMsg) {
	switch {
	case msg.Type == tea.KeyRunes && len(msg.Runes) > 1 && !msg.Paste:
		// Keys that were typed faster than they were read come as one message.
		for _, r := range msg.Runes {
			a.onKey(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune{r}})
		}
	case a.prompt.isOpen():
		a.onPromptKey(msg)
	case !msg.Paste: // The letters of a paste would kill and partition.
		a.press(msg.String())
	}
}

func (a *App) onMouse(msg tea.MouseMsg) {
	if msg.Action != tea.MouseActionPress {
		return
	}
	switch msg.Button {
	case tea.MouseButtonWheelUp:
		a.move(-1)
	case tea.MouseButtonWheelDown:
		a.move(1)
	case tea.MouseButtonLeft:
		a.click(a.shown.TargetAt(msg.X, msg.Y))
	}
	a.look()
}

func (a *App) click(target screen.Target) {
	switch {
	case target.Node != 0:
		a.choose(target.Node)
	case a.prompt.isOpen():
	case target.Moment != 0:
		a.windTo(target.Moment)
	case target.Key != "":
		a.press(target.Key)
	default:
		for _, t := range a.tabs {
			t.Click(target)
		}
	}
}
