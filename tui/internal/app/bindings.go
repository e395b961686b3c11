package app

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/tui/internal/render"
	"github.com/shardlab/shardlab/tui/internal/view"
)

const (
	pageRows = 10
	// far is further than any list is long.
	far = 1 << 20
)

func (a *App) pageKeys() []view.Binding {
	closing := view.Binding{Keys: view.Keys("esc", "enter", "q"), Name: "esc", Short: "close", Do: view.Just(a.closePage)}
	return slices.Concat([]view.Binding{view.Arrows("scroll", a.move)}, a.page.Keys(), []view.Binding{a.search.Key(a, "Words to look for on this page."), closing})
}

func (a *App) movementKeys() []view.Binding {
	numbers := make([]string, len(a.tabs))
	for i := range numbers {
		numbers[i] = strconv.Itoa(i + 1)
	}
	return []view.Binding{
		{Keys: numbers, Name: fmt.Sprint("1-", len(numbers)), Long: "Choose a view", Do: a.showTab},
		{Keys: view.Keys("shift+tab", "tab"), Name: "tab", Long: "The next view; with shift, the one before",
			Do: view.By(1, func(by int) { a.showTab(a.current + by) })},
		{Keys: view.Keys("left", "right"), Name: "←→", Long: "Select a node. A click does too", Do: view.By(1, a.MoveSelection)},
		{Keys: view.Keys("pgup", "pgdown"), Name: "↑↓ pgup pgdn", Long: "Move in the view's list. So do j, k and the wheel", Do: view.By(pageRows, a.move)},
		{Keys: view.Keys("home", "end", "g", "G"), Name: "home end", Long: "Go to its start, or to its end and follow", Do: view.By(far, a.move)},
		{Keys: view.Keys("/"), Name: "/", Long: "Keep only the rows with some words, in any list or page", Off: true},
		{Keys: view.Keys("esc"), Name: "esc", Long: "Go back", Do: view.Just(a.back)},
	}
}

// act binds a key to an action.
func (a *App) act(key, short, long string, words ...string) view.Binding {
	name := key
	if key == " " {
		name = "space"
	}
	return view.Binding{Keys: view.Keys(key), Name: name, Short: short, Long: long, Off: !a.CanAct(), Do: view.Just(func() { a.run(words...) })}
}

// only turns a binding off unless a condition holds, which leaves its key to the next.
func only(holds bool, b view.Binding) view.Binding {
	b.Off = b.Off || !holds
	return b
}

func (a *App) nodeKeys() []view.Binding {
	m, _ := a.scene.Cluster.Member(a.scene.Selected)
	port := strconv.Itoa(a.scene.Selected)
	return []view.Binding{
		a.act("x", "kill", "Crash it", "kill", port),
		only(m.State == sandbox.Down, a.act("r", "revive", "", "revive", port)),
		a.act("r", "revive", "Bring it back from its disk; if it is up, all that are down", "revive"),
		only(m.State == sandbox.Paused, a.act("z", "resume", "", "resume", port)),
		a.act("z", "pause", "Freeze it, or thaw it", "pause", port),
		a.act("p", "partition", "Cut it off from the other nodes, but not from clients", "partition", port),
		a.act("h", "heal", "End every partition, delay and drop", "heal"),
		a.act("f", "failover", "Promote it, or its best replica, losing no write", "failover", port),
		{Keys: view.Keys("s"), Name: "s", Short: "reshard", Long: "Move slots to it: opens the prompt with a command to confirm",
			Off: !a.CanAct(), Do: view.Just(func() { a.proposeReshard(m.Primary()) })},
	}
}

func (a *App) sandboxKeys() []view.Binding {
	c := a.scene.Cluster
	return []view.Binding{
		only(c.Load != nil, a.act("t", "stop load", "", "load", "--stop")),
		a.act("t", "traffic", "Start or stop a client that counts the writes it loses", "load", "--no-wait"),
		only(c.Clock.Paused, a.act(" ", "run", "", "clock", "resume")),
		a.act(" ", "hold", "Pause or resume the protocol's clock. Clients are still served", "clock", "pause"),
		a.act(".", "step", "Run the clock to the next event", "clock", "step"),
		{Keys: view.Keys("-", "+", "_", "="), Name: "-+", Short: "speed", Long: "Slow the clock down, or speed it up",
			Off: !a.CanAct(), Do: view.By(1, func(by int) {
				a.run("clock", "speed", strconv.FormatFloat(nextSpeed(c.Clock.Speed, by > 0), 'f', -1, 64))
			})},
		{Keys: view.Keys(":"), Name: ":", Short: "command", Long: "Type an action. Tab completes, ↑↓ recall",
			Off: !a.CanAct(), Do: view.Just(func() { a.askForAction("") })},
		{Keys: view.Keys("?"), Name: "?", Short: "help", Long: "This help", Do: view.Just(a.toggleHelp)},
		{Keys: view.Keys("q"), Name: "q", Short: "quit", Long: "Quit", Do: view.Just(a.quit)},
		{Keys: view.Keys("ctrl+c"), Name: "ctrl+c", Long: "Give up the action that is running; if none is, quit", Do: view.Just(func() {
			if !a.jobs.interrupt() {
				a.quit()
			}
		})},
	}
}

func (a *App) toggleHelp() {
	if _, open := a.page.(render.Help); open {
		a.closePage()
	} else {
		a.Open(a.help())
	}
}

func (a *App) proposeReshard(to int) {
	if r := a.scene.Cluster.Reshard; r != nil && r.Held {
		a.askForAction("reshard --finish")
		return
	}
	a.askForAction(fmt.Sprintf("reshard --to %d --count 1000", to))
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
