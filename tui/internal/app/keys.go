package app

import (
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/shardlab/shardlab/tui/internal/render"
)

// binding is a key. One table of them gives what keys do, the footer and the help.
type binding struct {
	// keys are bubbletea's names. do is given the index of the one that was pressed.
	keys []string
	do   func(a *App, which int) tea.Cmd
	// when says whether it applies. It is nil for a key that always does.
	when func(*App) bool

	// name stands for the keys on the screen. The footer shows short, if there
	// is one, in a place; the help shows long, if there is one.
	name, short, long string
	place             place
}

// place is a part of the footer.
type place int

const (
	viewRow place = iota
	nodeRow
	lastRow
)

type group struct {
	title    string
	bindings []binding
}

// groups has every key. Of two bindings of a key, the first that applies wins.
func groups() []group {
	return []group{
		{"In a lesson", lessonKeys()},
		{"In one view", viewKeys()},
		{"Moving about", movementKeys()},
		{"On the selected node", nodeKeys()},
		{"On the sandbox", sandboxKeys()},
	}
}

func (a *App) activeBindings() (active []binding) {
	for _, g := range groups() {
		for _, b := range g.bindings {
			taken := func(earlier binding) bool { return slices.Contains(earlier.keys, b.keys[0]) }
			if (b.when == nil || b.when(a)) && !slices.ContainsFunc(active, taken) {
				active = append(active, b)
			}
		}
	}
	return active
}

func (a *App) press(key string) tea.Cmd {
	// The first Escape is for what an action has left on the screen.
	if a.jobs.dismiss() && key == "esc" {
		return nil
	}
	for _, b := range a.activeBindings() {
		if which := slices.Index(b.keys, key); which >= 0 {
			return b.do(a, which)
		}
	}
	return nil
}

func (a *App) shownKeys() (ofView []render.Key, rows [][]render.Key) {
	if a.prompt.mode != closed {
		return a.prompt.keys(), nil
	}
	var places [lastRow + 1][]render.Key
	for _, b := range a.activeBindings() {
		if b.short != "" {
			k := render.Key{Name: b.name, Does: b.short}
			if len(b.keys) == 1 {
				k.Press = b.keys[0]
			}
			places[b.place] = append(places[b.place], k)
		}
	}
	return places[viewRow], places[nodeRow:]
}

func help() (all []render.KeyGroup) {
	for _, g := range groups() {
		keys := render.KeyGroup{Title: g.title}
		for _, b := range g.bindings {
			if b.long != "" {
				keys.Keys = append(keys.Keys, render.Key{Name: b.name, Does: b.long})
			}
		}
		all = append(all, keys)
	}
	// The general comes before the particular, the reverse of their precedence.
	return []render.KeyGroup{all[2], all[3], all[4], all[1], all[0]}
}

// just adapts a change that needs no command, and does not care which key made it.
func just(change func(*App)) func(*App, int) tea.Cmd {
	return func(a *App, _ int) tea.Cmd {
		change(a)
		return nil
	}
}

// by adapts a move for keys that come in pairs: back, and then forward.
func by(distance int, move func(*App, int)) func(*App, int) tea.Cmd {
	return func(a *App, which int) tea.Cmd {
		move(a, distance*(which%2*2-1))
		return nil
	}
}

func in(views ...render.View) func(*App) bool {
	return func(a *App) bool { return a.scene.Page == render.NoPage && slices.Contains(views, a.scene.View) }
}

func on(pages ...render.Page) func(*App) bool {
	return func(a *App) bool { return slices.Contains(pages, a.scene.Page) }
}
