package app_test

import (
	"context"
	"io"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/lipgloss"
	"github.com/charmbracelet/x/ansi"
	"github.com/muesli/termenv"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/tui/internal/app"
	"github.com/shardlab/shardlab/tui/internal/model"
	"github.com/shardlab/shardlab/tui/internal/model/modeltest"
	"github.com/shardlab/shardlab/tui/internal/screen"
)

// user sits at an app whose sandbox is a stage.
type user struct {
	*modeltest.Stage
	t       testing.TB
	app     *app.App
	backend *backend
	hasQuit bool
}

// backend records what the app asks for, and answers as it is told to.
type backend struct {
	sandbox.Control
	asked []string
	focus model.Focus
	reply node.Reply
	err   error
	// real sends commands on to the Control.
	real bool
}

func (b *backend) Run(_ context.Context, args []string, _ func(sandbox.Report)) error {
	b.asked = append(b.asked, strings.Join(args, " "))
	return b.err
}

func (b *backend) Do(ctx context.Context, name string, args ...string) (node.Reply, error) {
	if b.real {
		return b.Control.Do(ctx, name, args...)
	}
	b.asked = append(b.asked, name+"> "+strings.Join(args, "|"))
	return b.reply, b.err
}

func (b *backend) Updates() <-chan model.Update { return nil }
func (b *backend) Look(focus model.Focus)       { b.focus = focus }

// noColor is the profile that NO_COLOR gives.
const noColor = termenv.Ascii

func sitDown(t testing.TB, nodes int, profile termenv.Profile, dark bool) *user {
	u := sitDownUnheard(t, profile, dark)
	u.Stage = modeltest.New(nodes)
	u.refresh()
	return u
}

// sitDownAtNothing returns a user with no stage, who has yet to hear of a sandbox.
func sitDownAtNothing(t testing.TB) *user { return sitDownUnheard(t, noColor, true) }

func sitDownUnheard(t testing.TB, profile termenv.Profile, dark bool) *user {
	renderer := lipgloss.NewRenderer(io.Discard)
	renderer.SetColorProfile(profile)
	renderer.SetHasDarkBackground(dark)
	b := new(backend)
	u := &user{t: t, backend: b, app: app.New(t.Context(), b, b, screen.NewPainter(renderer))}
	u.resize(80, 24)
	return u
}

func newUser(t *testing.T) *user { return sitDown(t, 6, noColor, true) }

func (u *user) resize(width, height int) { u.send(tea.WindowSizeMsg{Width: width, Height: height}) }

func (u *user) refresh() { u.app.Update(u.Update()) }

// send delivers a message, and then those of the work that it starts.
func (u *user) send(msg tea.Msg) {
	switch msg := msg.(type) {
	case nil:
	case tea.QuitMsg:
		u.hasQuit = true
	case tea.BatchMsg:
		for _, cmd := range msg {
			u.send(cmd())
		}
	default:
		if _, cmd := u.app.Update(msg); cmd != nil {
			u.send(cmd())
		}
	}
}

var namedKeys = map[string]tea.KeyType{
	"enter": tea.KeyEnter, "esc": tea.KeyEsc, "tab": tea.KeyTab, "space": tea.KeySpace, "ctrl+c": tea.KeyCtrlC,
	"up": tea.KeyUp, "down": tea.KeyDown, "left": tea.KeyLeft, "right": tea.KeyRight, "home": tea.KeyHome, "end": tea.KeyEnd,
	"pgup": tea.KeyPgUp, "pgdown": tea.KeyPgDown, "ctrl+r": tea.KeyCtrlR,
}

// press takes the names of keys, and text to type.
func (u *user) press(keys ...string) {
	for _, key := range keys {
		if named, ok := namedKeys[key]; ok {
			u.send(tea.KeyMsg{Type: named})
		} else {
			u.send(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(key)})
		}
	}
}

// click clicks on the first place that shows a text.
func (u *user) click(text string) {
	u.t.Helper()
	for y, row := range strings.Split(u.screen(), "\n") {
		if before, _, found := strings.Cut(row, text); found {
			u.send(tea.MouseMsg{X: ansi.StringWidth(before), Y: y, Action: tea.MouseActionPress, Button: tea.MouseButtonLeft})
			return
		}
	}
	u.t.Fatalf("there is no %q to click on:\n%s", text, u.screen())
}

func (u *user) screen() string {
	rows := strings.Split(ansi.Strip(u.app.View()), "\n")
	for i, row := range rows {
		rows[i] = strings.TrimRight(row, " ")
	}
	return strings.Join(rows, "\n") + "\n"
}

func (u *user) sees(pattern string) {
	u.t.Helper()
	if !regexp.MustCompile(pattern).MatchString(u.screen()) {
		u.t.Errorf("the screen does not show %s:\n%s", pattern, u.screen())
	}
}

func (u *user) doesNotSee(text string) {
	u.t.Helper()
	if strings.Contains(u.screen(), text) {
		u.t.Errorf("the screen shows %s:\n%s", text, u.screen())
	}
}

func (u *user) hasAskedFor(want ...string) {
	u.t.Helper()
	if got := u.backend.asked; !slices.Equal(got, want) {
		u.t.Errorf("the sandbox was asked for %q, want %q", got, want)
	}
	u.backend.asked = nil
}

// crisis gives every view something to show: under load, with a reshard held,
// one primary has been cut off and replaced, and another's replica is about to stand.
func (u *user) crisis() {
	const first, second, third = modeltest.FirstPort, modeltest.FirstPort + 1, modeltest.FirstPort + 2
	shards := len(u.Nodes) / 2
	u.Load = &sandbox.LoadStats{Writes: 12345}
	moving := u.At(third).Slots[0][1]
	u.Reshard = &sandbox.ReshardStatus{From: []int{third}, To: []int{second}, Slots: []slot.Range{{moving, moving}}, Held: true}
	u.At(third).Migrating = []sandbox.OpenSlot{{Slot: moving, Peer: second}}
	u.Pass(time.Second)
	u.refresh()

	u.Partition(first)
	u.Fail(first)
	u.Stand(first+shards, 0)
	u.refresh()
	u.Win(first + shards)
	u.Pass(time.Second)
	u.Load = &sandbox.LoadStats{Writes: 15000, WriteErrors: 41}
	u.refresh()

	u.Kill(second)
	u.Fail(second)
	u.Stand(second+shards, 0)
	u.Pass(300 * time.Millisecond)
	update := u.Update()
	update.Log = &model.LogText{Port: first, Fresh: true, Text: "7:M 02 Jan 2026 10:00:03.000 # 30001 says cluster_state:fail\n"}
	u.app.Update(update)
}
