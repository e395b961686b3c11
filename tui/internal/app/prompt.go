package app

import (
	"slices"
	"strings"

	"github.com/charmbracelet/bubbles/cursor"
	"github.com/charmbracelet/bubbles/textinput"
	tea "github.com/charmbracelet/bubbletea"

	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/tui/internal/render"
	"github.com/shardlab/shardlab/tui/internal/view"
)

const (
	maxHistory = 200
	// actions is the topic of the : prompt.
	actions = "actions"
)

// prompt is the line at the bottom of the screen, in any of its uses.
type prompt struct {
	// question is nil while the prompt is closed.
	question *view.Question
	input    textinput.Model

	// history has the lines that were entered, by topic.
	history map[string][]string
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
	return prompt{input: input, history: map[string][]string{}}
}

func (p *prompt) isOpen() bool { return p.question != nil }

func (p *prompt) bindings() []view.Binding {
	if p.question.Bindings == nil {
		return nil
	}
	return p.question.Bindings()
}

// Ask implements [view.Host].
func (a *App) Ask(q view.Question) {
	p := &a.prompt
	p.question, p.recalled, p.offered = &q, 0, nil
	p.set(q.Text)
}

func (a *App) askForAction(text string) {
	a.Ask(view.Question{
		Topic: actions, Label: func() string { return ":" }, Text: text,
		Keys:     []view.Key{{Name: "tab", Does: "complete"}, {Name: "↑↓", Does: "history"}, {Name: "enter", Does: "run"}, {Name: "esc", Does: "cancel"}},
		Tab:      func(direction int) { a.prompt.complete(a.scene.Cluster.Status, direction) },
		Answered: a.obey,
	})
}

func (a *App) obey(line string) {
	switch words, err := input.Split(line); {
	case err != nil:
		a.jobs.notice = render.Notice{Command: line, Outcome: render.Failed, Lines: []string{err.Error()}}
	case line == "q" || line == "quit":
		a.quit()
	case line == "help":
		a.Open(a.help())
	default:
		a.run(words...)
	}
}

func (p *prompt) set(text string) {
	p.input.SetValue(text)
	p.input.CursorEnd()
}

func (p *prompt) line() string { return strings.TrimSpace(p.input.Value()) }

func (a *App) onPromptKey(msg tea.KeyMsg) {
	p, q := &a.prompt, a.prompt.question
	for _, b := range p.bindings() {
		if which := slices.Index(b.Keys, msg.String()); which >= 0 {
			b.Do(which)
			return
		}
	}
	if msg.Type != tea.KeyTab && msg.Type != tea.KeyShiftTab {
		p.offered = nil
	}
	switch msg.Type {
	case tea.KeyEnter:
		a.submit()
		return
	case tea.KeyCtrlC, tea.KeyEsc:
		// A prompt that stays open has to give up what it has started.
		if msg.Type == tea.KeyCtrlC && q.Repeats && a.jobs.interrupt() {
			return
		}
		p.question = nil
		p.set("")
	case tea.KeyUp:
		p.recall(1)
	case tea.KeyDown:
		p.recall(-1)
	case tea.KeyTab:
		tell(q.Tab, 1)
	case tea.KeyShiftTab:
		tell(q.Tab, -1)
	default:
		p.input, _ = p.input.Update(msg)
	}
	tell(q.Edited, p.line())
}

// tell calls one of a question's functions, if it has that one.
func tell[T any](listener func(T), news T) {
	if listener != nil {
		listener(news)
	}
}

func (a *App) submit() {
	p := &a.prompt
	q, line := *p.question, p.line()
	p.remember(line)
	if p.question = nil; line == "" {
		return
	}
	if q.Repeats {
		a.Ask(q)
	}
	tell(q.Answered, line)
}

func (p *prompt) remember(line string) {
	if history := p.history[p.question.Topic]; line != "" {
		history = append(slices.DeleteFunc(history, func(old string) bool { return old == line }), line)
		p.history[p.question.Topic] = history[max(len(history)-maxHistory, 0):]
	}
}

func (p *prompt) recall(back int) {
	history := p.history[p.question.Topic]
	if p.recalled == 0 {
		p.draft = p.input.Value()
	}
	if p.recalled = view.Step(p.recalled, back, len(history)+1); p.recalled == 0 {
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
	if err != nil {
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

func (p *prompt) shown(status sandbox.Status) *render.Prompt {
	q := p.question
	if q == nil {
		return nil
	}
	shown := &render.Prompt{
		Label: q.Label(), Text: []rune(p.input.Value()), Cursor: p.input.Position(),
		Candidates: p.offered, Chosen: p.chosen, Hint: q.Hint,
	}
	if q.Topic == actions {
		if shown.Hint = usage(p.input.Value()); p.offered == nil {
			_, shown.Candidates = p.candidates(status)
			shown.Chosen = -1
		}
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
