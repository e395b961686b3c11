package app

import (
	"cmp"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/tui/internal/model"
	"github.com/shardlab/shardlab/tui/internal/render"
	"github.com/shardlab/shardlab/tui/internal/view"
)

// playPace is how long each step stays while the past plays by itself.
const playPace = 700 * time.Millisecond

// rewind is the app's place in time. The present goes on being heard while the past is shown.
type rewind struct {
	tape    model.Tape
	present *model.World
	// position is where the tape stands, or 0 while the present is shown.
	position uint64
	// recorded says that there is only the tape, and no present to return to.
	recorded bool
	// playing is nil unless the past plays by itself.
	playing *playback
}

// playback is a message that the next step is due. Its address tells one run from another.
type playback struct{ _ byte }

// Replay has the app show a recording, from its end, in place of a sandbox.
func (a *App) Replay(r *sandbox.Recording) {
	a.rewind.tape.Entries, a.rewind.recorded = r.Entries, true
	a.windTo(a.rewind.tape.End())
}

// windTo shows the moment at a position, or the present for 0.
func (a *App) windTo(position uint64) {
	r := &a.rewind
	r.position, a.scene.Past, a.scene.World = position, position != 0, r.present
	if a.scene.Past {
		a.scene.World = r.tape.WorldAt(position)
	}
	a.keepSelection()
}

func (a *App) toPresent() {
	if a.rewind.playing = nil; a.rewind.recorded {
		a.windTo(a.rewind.tape.End())
	} else {
		a.windTo(0)
	}
}

// wind goes back or on by some stops, and reports whether it moved. It stays in the past at either end.
func (a *App) wind(stops int, grain model.Grain) bool {
	r := &a.rewind
	from := cmp.Or(r.position, r.tape.End())
	to := r.tape.Wind(from, stops, grain)
	if to == from && (r.position != 0 || stops > 0) {
		return false
	}
	a.windTo(to)
	return true
}

// Travel implements [view.Host].
func (a *App) Travel(by int, wanted func(*model.Step) bool) {
	r := &a.rewind
	if r.playing = nil; by > 0 && r.position == 0 {
		return
	}
	from := cmp.Or(r.position, r.tape.End())
	if to, found := r.tape.Seek(from, by, wanted); found {
		a.windTo(to)
	} else if by > 0 {
		a.toPresent()
	}
}

func (a *App) togglePlayback() {
	r := &a.rewind
	if r.playing != nil {
		r.playing = nil
		return
	}
	if r.tape.Wind(r.position, 1, model.ByFrame) == r.position {
		a.windTo(r.tape.LastAction())
	}
	r.playing = new(playback)
	a.awaitStep()
}

func (a *App) awaitStep() {
	run := a.rewind.playing
	a.later(tea.Tick(playPace, func(time.Time) tea.Msg { return run }))
}

func (a *App) playOn(run *playback) {
	switch {
	case run != a.rewind.playing:
	case a.wind(1, model.ByFrame):
		a.awaitStep()
	default:
		a.rewind.playing = nil
	}
}

func (a *App) timeKeys() []view.Binding {
	r, past := &a.rewind, a.scene.Past
	step := func(grain model.Grain) func(int) {
		return view.By(1, func(by int) {
			r.playing = nil
			a.wind(by, grain)
		})
	}
	play, end := "play", "present"
	if r.playing != nil {
		play = "stop"
	}
	if r.recorded {
		end = "last"
	}
	return []view.Binding{
		{Keys: view.Keys(",", "."), Name: ", .", Short: "frame", Long: "Go back in time by a frame or an event, and then on again",
			Off: !past, Do: step(model.ByFrame)},
		{Keys: view.Keys("[", "]"), Name: "[ ]", Short: "event", Long: "The same, by events alone", Off: !past, Do: step(model.ByEvent)},
		{Keys: view.Keys(","), Name: ",", Short: "rewind", Off: past, Do: step(model.ByFrame)},
		{Keys: view.Keys("["), Off: past, Do: step(model.ByEvent)},
		{Keys: view.Keys(" "), Name: "space", Short: play, Long: "In the past: play on by itself, or stop", Off: !past, Do: view.Just(a.togglePlayback)},
		{Keys: view.Keys("home"), Name: "home", Short: "first", Long: "In the past: go to the oldest moment. A click on the slider goes to any",
			Off: !past, Do: view.Just(func() { a.wind(-far, model.ByEvent) })},
		{Keys: view.Keys("end"), Name: "end", Short: end, Long: "Return to the present", Off: !past, Do: view.Just(a.toPresent)},
	}
}

func (r *rewind) shown() *render.Past {
	if r.position == 0 {
		return nil
	}
	return &render.Past{Tape: &r.tape, Position: r.position, Recorded: r.recorded}
}
