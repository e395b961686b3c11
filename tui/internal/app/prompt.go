package app

import (
	"fmt"
	"slices"
	"strings"

	"github.com/charmbracelet/bubbles/cursor"
	"github.com/charmbracelet/bubbles/textinput"
	tea "github.com/charmbracelet/bubbletea"

	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/tui/internal/render"
)

type mode int

const (
	closed mode = iota
	commanding
	consoling
	filtering
	modes
)

const maxHistory = 200

// prompt is the line at the bottom of the screen, in any of its uses.
type prompt struct {
	mode  mode
	input textinput.Model

	history [modes][]string
	// recalled is how many lines back in the history the input is, and draft what was typed before.
	recalled int
	draft    string

	// While Tab is pressed again and again, it puts each of the offered words in turn after stem.
	offered []string
	chosen  int
	stem    string
}

func newPrompt() prompt {
	input := textinput.New()
	input.Cursor.SetMode(cursor.CursorHide)
	input.KeyMap.Paste.Unbind() // The terminal pastes by itself, with no clipboard program.
	input.Focus()
	return prompt{input: input}
}

func (p *prompt) open(m mode, text string) {
	p.mode, p.recalled, p.offered = m, 0, nil
	p.set(text)
}

func (p *prompt) set(text string) {
	p.input.SetValue(text)
	p.input.CursorEnd()
}

func (a *App) onPromptKey(msg tea.KeyMsg) tea.Cmd {
	p := &a.prompt
	if msg.Type != tea.KeyTab && msg.Type != tea.KeyShiftTab {
		p.offered = nil
	}
	switch msg.Type {
	case tea.KeyEnter:
		return a.submit()
	case tea.KeyCtrlC, tea.KeyEsc:
		if msg.Type == tea.KeyCtrlC && p.mode == consoling && a.jobs.interrupt() {
			return nil
		}
		if p.mode == filtering {
			a.scene.Filter = ""
		}
		p.mode = closed
	case tea.KeyUp:
		p.recall(1)
	case tea.KeyDown:
		p.recall(-1)
	case tea.KeyTab, tea.KeyShiftTab:
		direction := 1
		if msg.Type == tea.KeyShiftTab {
			direction = -1
		}
		if p.mode == consoling {
			a.moveSelection(direction)
		} else {
			p.complete(a.scene.Cluster.Status, direction)
		}
	default:
		p.input, _ = p.input.Update(msg)
	}
	if p.mode == filtering {
		a.scene.Filter = strings.TrimSpace(p.input.Value())
	}
	return nil
}

func (a *App) submit() tea.Cmd {
	p := &a.prompt
	m, line := p.mode, strings.TrimSpace(p.input.Value())
	p.remember(line)
	if p.mode = closed; line == "" || m == filtering {
		return nil
	}
	if m == consoling {
		p.open(consoling, "")
		return a.send(line)
	}
	words, err := input.Split(line)
	switch {
	case err != nil:
		a.jobs.notice = render.Notice{Command: line, Outcome: render.Failed, Lines: one(err.Error())}
		return nil
	case line == "q" || line == "quit":
		return tea.Quit
	case line == "help":
		a.open(render.HelpPage)
		return nil
	}
	return a.run(words...)
}

func (p *prompt) remember(line string) {
	if history := p.history[p.mode]; line != "" {
		history = append(slices.DeleteFunc(history, func(old string) bool { return old == line }), line)
		p.history[p.mode] = history[max(len(history)-maxHistory, 0):]
	}
}

func (p *prompt) recall(back int) {
	history := p.history[p.mode]
	if p.recalled == 0 {
		p.draft = p.input.Value()
	}
	if p.recalled = step(p.recalled, back, len(history)+1); p.recalled == 0 {
		p.set(p.draft)
	} else {
		p.set(history[len(history)-p.recalled])
	}
}

// candidates returns the words that could finish the line, and the line without the word that they replace.
func (p *prompt) candidates(status sandbox.Status) (stem string, words []string) {
	line := p.input.Value()
	cut := strings.LastIndexByte(line, ' ') + 1
	typed, err := input.Split(line[:cut])
	if err != nil || p.mode != commanding {
		return line, nil
	}
	words = sandbox.CompleteAction(status, append(typed, line[cut:]))
	if len(words) == 0 && line[cut:] == "" {
		words = sandbox.CompleteAction(status, append(typed, "-"))
	}
	return line[:cut], words
}

// complete finishes the word if there is one way to, and otherwise offers each in turn.
func (p *prompt) complete(status sandbox.Status, direction int) {
	if p.offered == nil {
		stem, words := p.candidates(status)
		if len(words) == 1 {
			p.set(stem + words[0] + " ")
		}
		if len(words) <= 1 {
			return
		}
		p.stem, p.offered, p.chosen = stem, words, min(-direction, 0)
	}
	p.chosen = (p.chosen + direction + len(p.offered)) % len(p.offered)
	p.set(p.stem + p.offered[p.chosen])
}

func (p *prompt) shown(status sandbox.Status, selected int) *render.Prompt {
	if p.mode == closed {
		return nil
	}
	shown := &render.Prompt{Text: []rune(p.input.Value()), Cursor: p.input.Position(), Candidates: p.offered, Chosen: p.chosen}
	switch p.mode {
	case commanding:
		shown.Label, shown.Hint = ":", usage(p.input.Value())
		if p.offered == nil {
			_, shown.Candidates = p.candidates(status)
			shown.Chosen = -1
		}
	case consoling:
		shown.Label, shown.Hint = fmt.Sprintf("%d> ", selected), "The command goes to this node alone. A redirect is shown, not followed."
	case filtering:
		shown.Label, shown.Hint = "/", "Words to look for, such as 30001, vote or writes-lost."
	}
	return shown
}

// usage describes the action that a line starts with.
func usage(line string) string {
	name, _, _ := strings.Cut(strings.TrimSpace(line), " ")
	for _, action := range sandbox.Actions() {
		if action.Name == name {
			return action.Summary + ", as in: " + action.Examples[0]
		}
	}
	return ""
}

func (p *prompt) keys() []render.Key {
	history := render.Key{Name: "↑↓", Does: "history"}
	return [modes][]render.Key{
		commanding: {{Name: "tab", Does: "complete"}, history, {Name: "enter", Does: "run"}, {Name: "esc", Does: "cancel"}},
		consoling:  {{Name: "tab", Does: "next node"}, history, {Name: "enter", Does: "send"}, {Name: "esc", Does: "leave"}},
		filtering:  {{Name: "enter", Does: "keep"}, {Name: "esc", Does: "clear"}},
	}[p.mode]
}
