package app

import (
	"slices"
	"strconv"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/shardlab/shardlab/tui/internal/render"
	"github.com/shardlab/shardlab/tui/internal/screen"
	"github.com/shardlab/shardlab/tui/internal/view"
)

// Menu is a [tea.Model] in which a lesson is chosen.
type Menu struct {
	menu    render.Menu
	painter *screen.Painter
	size    screen.Size
	shown   screen.Block
	chosen  bool
}

// NewMenu returns a menu that points at the first item that is not done.
func NewMenu(items []render.MenuItem, painter *screen.Painter) *Menu {
	first := slices.IndexFunc(items, func(item render.MenuItem) bool { return !item.Done })
	return &Menu{menu: render.Menu{Items: items, Cursor: max(first, 0)}, painter: painter}
}

// Chosen returns the index of the item that was chosen, if one was.
func (m *Menu) Chosen() (index int, ok bool) { return m.menu.Cursor, m.chosen }

// Init implements [tea.Model].
func (m *Menu) Init() tea.Cmd { return nil }

// Update implements [tea.Model].
func (m *Menu) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	switch msg := msg.(type) {
	case tea.WindowSizeMsg:
		m.size = screen.Size{Width: msg.Width, Height: msg.Height}
	case tea.KeyMsg:
		if msg.Type != tea.KeyRunes {
			return m, m.press(msg.String())
		}
		// Keys that were typed faster than they were read come as one message.
		for _, r := range msg.Runes {
			if quit := m.press(string(r)); quit != nil {
				return m, quit
			}
		}
	case tea.MouseMsg:
		return m, m.onMouse(msg)
	}
	return m, nil
}

func (m *Menu) press(key string) tea.Cmd {
	if m.chosen {
		return nil
	}
	if m.chosen = key == "enter"; m.chosen || slices.Contains([]string{"q", "esc", "ctrl+c"}, key) {
		return tea.Quit
	}
	moves := map[string]int{"up": -1, "k": -1, "down": 1, "j": 1, "pgup": -pageRows, "pgdown": pageRows, "home": -far, "g": -far, "end": far, "G": far}
	m.menu.Cursor = view.Step(m.menu.Cursor, moves[key], len(m.menu.Items))
	return nil
}

func (m *Menu) onMouse(msg tea.MouseMsg) tea.Cmd {
	if msg.Action != tea.MouseActionPress {
		return nil
	}
	switch msg.Button {
	case tea.MouseButtonWheelUp:
		return m.press("up")
	case tea.MouseButtonWheelDown:
		return m.press("down")
	case tea.MouseButtonLeft:
		if index, err := strconv.Atoi(m.shown.TargetAt(msg.X, msg.Y).Key); err == nil {
			m.menu.Cursor = index
			return m.press("enter")
		}
	}
	return nil
}

// View implements [tea.Model].
func (m *Menu) View() string {
	m.shown = m.menu.Draw(m.size)
	return m.painter.Paint(m.shown)
}
