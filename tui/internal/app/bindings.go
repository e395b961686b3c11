package app

import (
	"fmt"
	"slices"
	"strconv"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/tui/internal/model"
	"github.com/shardlab/shardlab/tui/internal/render"
)

const pageRows = 10

func one(key string) []string { return []string{key} }

func viewKeys() []binding {
	upDown := []string{"up", "down", "k", "j"}
	move := by(1, (*App).move)
	return []binding{
		{keys: upDown, name: "↑↓", short: "select", when: in(render.ClusterView, render.BeliefsView), do: move},
		{keys: upDown, name: "↑↓", short: "scroll", do: move},
		{keys: one("enter"), name: "enter", short: "details", long: "Cluster, Beliefs: open the selected node",
			when: in(render.ClusterView, render.BeliefsView), do: just(func(a *App) { a.show(render.NodeView) })},
		{keys: []string{"[", "]"}, name: "[ ]", short: "earlier, later", long: "Election: an earlier or a later one",
			when: func(a *App) bool { return in(render.ElectionView)(a) && len(a.scene.Elections.Contests) > 1 }, do: by(1, (*App).turnContest)},
		{keys: one("b"), name: "b", short: "heartbeats", long: "Bus: show or hide PING and PONG",
			when: in(render.BusView), do: just(func(a *App) { a.scene.Heartbeats = !a.scene.Heartbeats })},
		{keys: one("o"), name: "o", short: "one node", long: "Bus: only the selected node's frames, or all",
			when: in(render.BusView), do: just(func(a *App) { a.scene.OnlySelected = !a.scene.OnlySelected })},
		{keys: []string{"enter", "e"}, name: "enter", short: "explain", long: "Events: explain the rule behind one (also e)",
			when: in(render.EventsView), do: just((*App).explain)},
		{keys: one("e"), name: "e", short: "explain", when: in(render.EventsView), do: just((*App).explain)},
		{keys: one("/"), name: "/", short: "filter", long: "Events: keep those with some words, such as a port or a kind",
			when: in(render.EventsView), do: just(func(a *App) { a.prompt.open(filtering, a.scene.Filter) })},
		{keys: []string{"left", "right"}, name: "←→", short: "node", when: in(render.NodeView), do: by(1, (*App).moveSelection)},
		{keys: one("enter"), name: "enter", short: "console", long: "Node: send it commands (also c, from any view)",
			when: func(a *App) bool { return in(render.NodeView)(a) && !a.gone() }, do: just((*App).openConsole)},
		{keys: []string{"left", "right"}, name: "←→", short: "earlier, later", when: on(render.ExplanationPage), do: by(1, (*App).explainNeighbour)},
		{keys: []string{"esc", "enter", "q"}, name: "esc", short: "close", when: on(render.HelpPage, render.ExplanationPage), do: just((*App).back)},
	}
}

func movementKeys() []binding {
	return []binding{
		{keys: []string{"1", "2", "3", "4", "5", "6"}, name: "1-6", long: "Choose a view",
			do: func(a *App, which int) tea.Cmd { a.show(render.View(which)); return nil }},
		{keys: []string{"shift+tab", "tab"}, name: "tab", long: "The next view; with shift, the one before",
			do: by(1, func(a *App, by int) { a.show(a.scene.View + render.View(by)) })},
		{keys: []string{"left", "right"}, name: "←→", long: "Select a node. A click does too", do: by(1, (*App).moveSelection)},
		{keys: []string{"pgup", "pgdown"}, name: "↑↓ pgup pgdn", long: "Move in the view's list. So do j, k and the wheel", do: by(pageRows, (*App).move)},
		{keys: []string{"home", "end", "g", "G"}, name: "home end", long: "Go to its start, or to its end and follow", do: by(far, (*App).move)},
		{keys: one("esc"), name: "esc", long: "Go back", do: just((*App).back)},
	}
}

func nodeKeys() []binding {
	// act binds a key to an action whose words depend on the selected node.
	act := func(key, short, long string, when func(model.Member) bool, words func(m model.Member, port string) []string) binding {
		return binding{
			keys: one(key), name: key, short: short, long: long, place: nodeRow,
			when: func(a *App) bool { return a.canAct() && (when == nil || when(a.selected())) },
			do:   func(a *App, _ int) tea.Cmd { return a.run(words(a.selected(), strconv.Itoa(a.scene.Selected))...) },
		}
	}
	verb := func(name string) func(model.Member, string) []string {
		return func(_ model.Member, port string) []string { return []string{name, port} }
	}
	return []binding{
		act("x", "kill", "Crash it", nil, verb("kill")),
		act("r", "revive", "Bring it back from its disk; if it is up, all that are down", nil, func(m model.Member, port string) []string {
			if m.State == sandbox.Down {
				return []string{"revive", port}
			}
			return one("revive")
		}),
		act("z", "resume", "", func(m model.Member) bool { return m.State == sandbox.Paused }, verb("resume")),
		act("z", "pause", "Freeze it, or thaw it", nil, verb("pause")),
		act("p", "partition", "Cut it off from the other nodes, but not from clients", nil, verb("partition")),
		act("h", "heal", "End every partition, delay and drop", nil, func(model.Member, string) []string { return one("heal") }),
		act("f", "failover", "Promote it, or its best replica, losing no write", nil, verb("failover")),
		{keys: one("s"), name: "s", short: "reshard", long: "Move slots to it: opens the prompt with a command to confirm", place: nodeRow,
			when: (*App).canAct, do: just((*App).proposeReshard)},
		{keys: one("c"), when: (*App).canAct, do: just((*App).openConsole)},
	}
}

func sandboxKeys() []binding {
	act := func(key, name, short, long string, when func(sandbox.Status) bool, words ...string) binding {
		return binding{
			keys: one(key), name: name, short: short, long: long, place: lastRow,
			when: func(a *App) bool { return a.canAct() && (when == nil || when(a.scene.Cluster.Status)) },
			do:   func(a *App, _ int) tea.Cmd { return a.run(words...) },
		}
	}
	return []binding{
		act("t", "t", "stop traffic", "", func(s sandbox.Status) bool { return s.Load != nil }, "load", "--stop"),
		act("t", "t", "traffic", "Start or stop a client that counts the writes it loses", nil, "load", "--no-wait"),
		act(" ", "space", "run", "", func(s sandbox.Status) bool { return s.Clock.Paused }, "clock", "resume"),
		act(" ", "space", "hold", "Pause or resume the protocol's clock. Clients are still served", nil, "clock", "pause"),
		act(".", ".", "step", "Run the clock to the next event", nil, "clock", "step"),
		{keys: []string{"-", "+", "_", "="}, name: "-+", short: "speed", long: "Slow the clock down, or speed it up", place: lastRow,
			when: (*App).canAct, do: func(a *App, which int) tea.Cmd {
				return a.run("clock", "speed", strconv.FormatFloat(nextSpeed(a.scene.Cluster.Clock.Speed, which%2 == 1), 'f', -1, 64))
			}},
		{keys: one(":"), name: ":", short: "command", long: "Type an action. Tab completes, ↑↓ recall", place: lastRow,
			when: (*App).canAct, do: just(func(a *App) { a.prompt.open(commanding, "") })},
		{keys: one("?"), name: "?", short: "help", long: "This help", place: lastRow, do: just((*App).toggleHelp)},
		{keys: one("q"), name: "q", short: "quit", long: "Quit", place: lastRow, do: func(*App, int) tea.Cmd { return tea.Quit }},
		{keys: one("ctrl+c"), name: "ctrl+c", long: "Give up the action that is running; if none is, quit", do: func(a *App, _ int) tea.Cmd {
			if a.jobs.interrupt() {
				return nil
			}
			return tea.Quit
		}},
	}
}

func (a *App) canAct() bool { return a.scene.Selected != 0 && !a.gone() }

func (a *App) selected() model.Member {
	m, _ := a.scene.Cluster.Member(a.scene.Selected)
	return m
}

func (a *App) toggleHelp() {
	if a.scene.Page == render.HelpPage {
		a.open(render.NoPage)
	} else {
		a.open(render.HelpPage)
	}
}

func (a *App) openConsole() {
	a.show(render.NodeView)
	a.prompt.open(consoling, "")
}

func (a *App) proposeReshard() {
	if r := a.scene.Cluster.Reshard; r != nil && r.Held {
		a.prompt.open(commanding, "reshard --finish")
		return
	}
	a.prompt.open(commanding, fmt.Sprintf("reshard --to %d --count 1000", a.selected().Primary()))
}

func nextSpeed(speed float64, faster bool) float64 {
	speeds := []float64{0.05, 0.1, 0.25, 0.5, 1, 2, 5, 10, 20, 50}
	at, exact := slices.BinarySearch(speeds, speed)
	switch {
	case !faster:
		at--
	case exact:
		at++
	}
	if at < 0 || at >= len(speeds) {
		return speed
	}
	return speeds[at]
}
