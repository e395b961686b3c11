package app

import (
	"slices"
	"strings"

	"github.com/shardlab/shardlab/tui/internal/render"
	"github.com/shardlab/shardlab/tui/internal/view"
)

// place is a part of the footer.
type place int

const (
	viewRow place = iota
	nodeRow
	lastRow
)

// placed is a binding that applies, with where the footer shows it.
type placed struct {
	view.Binding
	place place
}

// activeBindings returns the keys that apply. Of two bindings of a key, the first wins.
func (a *App) activeBindings() (active []placed) {
	add := func(place place, bindings []view.Binding) {
		for _, b := range bindings {
			taken := func(earlier placed) bool { return slices.Contains(earlier.Keys, b.Keys[0]) }
			if !b.Off && !slices.ContainsFunc(active, taken) {
				active = append(active, placed{b, place})
			}
		}
	}
	add(viewRow, a.lessonKeys())
	if a.page != nil {
		add(viewRow, a.pageKeys())
	} else {
		add(viewRow, a.tab().Keys())
	}
	for _, t := range a.tabs {
		add(nodeRow, slices.DeleteFunc(t.Keys(), func(b view.Binding) bool { return !b.Anywhere }))
	}
	if a.page == nil {
		add(lastRow, a.timeKeys())
	}
	add(viewRow, a.movementKeys())
	add(nodeRow, a.nodeKeys())
	add(lastRow, a.sandboxKeys())
	return active
}

func (a *App) press(key string) {
	// The first Escape is for what an action has left on the screen.
	if a.jobs.dismiss() && key == "esc" {
		return
	}
	for _, b := range a.activeBindings() {
		if which := slices.Index(b.Keys, key); which >= 0 {
			b.Do(which)
			return
		}
	}
}

func (a *App) shownKeys() (ofView []view.Key, rows [][]view.Key) {
	if a.prompt.isOpen() {
		for _, b := range a.prompt.bindings() {
			ofView = append(ofView, view.Key{Name: b.Name, Does: b.Short})
		}
		return append(ofView, a.prompt.question.Keys...), nil
	}
	var places [lastRow + 1][]view.Key
	for _, b := range a.activeBindings() {
		if b.Short != "" {
			k := view.Key{Name: b.Name, Does: b.Short}
			if len(b.Keys) == 1 {
				k.Press = b.Keys[0]
			}
			places[b.place] = append(places[b.place], k)
		}
	}
	return places[viewRow], places[nodeRow:]
}

func (a *App) help() render.Help {
	return render.Help{
		{Title: "Moving about", Keys: described(a.movementKeys())},
		{Title: "In time", Keys: described(a.timeKeys())},
		{Title: "On the selected node", Keys: described(a.nodeKeys())},
		{Title: "On the sandbox", Keys: described(a.sandboxKeys())},
		{Title: "In one view", Keys: a.describeViewKeys()},
		{Title: "In a lesson", Keys: described(a.lessonKeys())},
	}
}

func described(bindings []view.Binding) (keys []view.Key) {
	for _, b := range bindings {
		if b.Long != "" {
			keys = append(keys, view.Key{Name: b.Name, Does: b.Long})
		}
	}
	return keys
}

// describeViewKeys lists each key once, after the titles of the views that have it.
func (a *App) describeViewKeys() (keys []view.Key) {
	titles := map[view.Key][]string{}
	for _, t := range a.tabs {
		for _, k := range described(t.Keys()) {
			if titles[k] = append(titles[k], t.Title()); len(titles[k]) == 1 {
				keys = append(keys, k)
			}
		}
	}
	for i, k := range keys {
		keys[i].Does = strings.Join(titles[k], ", ") + ": " + k.Does
	}
	return keys
}
