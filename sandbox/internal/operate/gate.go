package operate

import (
	"errors"
	"slices"
	"sync"

	"github.com/shardlab/shardlab/sandbox/internal/survey"
)

// gate keeps a failover apart from a step that it would turn into a loss of
// data. If a replica takes over while a slot changes hands, its claim can beat
// the new owner's, which then drops the keys that it has just been sent.
type gate struct {
	mu        sync.Mutex
	failovers int
	// steps has the nodes concerned in each step that is under way.
	steps []*[]int
}

var errFailingOver = errors.New("a failover is under way")

// step runs a step that cannot be undone, unless a failover is under way.
func (g *gate) step(concerned []int, step func() error) error {
	g.mu.Lock()
	if g.failovers > 0 {
		g.mu.Unlock()
		return errFailingOver
	}
	g.steps = append(g.steps, &concerned)
	g.mu.Unlock()
	defer func() {
		g.mu.Lock()
		defer g.mu.Unlock()
		g.steps = slices.DeleteFunc(g.steps, func(other *[]int) bool { return other == &concerned })
	}()
	return step()
}

// beginFailover holds new steps back until end is called.
func (g *gate) beginFailover() (end func()) {
	add := func(n int) {
		g.mu.Lock()
		defer g.mu.Unlock()
		g.failovers += n
	}
	add(1)
	return sync.OnceFunc(func() { add(-1) })
}

// clear returns the step that a failover must still wait for, or nil. One that
// hangs on a stopped node does not count: that is what a failover is for.
func (g *gate) clear(sv *survey.Survey) error {
	g.mu.Lock()
	defer g.mu.Unlock()
	for _, concerned := range g.steps {
		if !slices.ContainsFunc(*concerned, func(port int) bool { return !sv.At(port).Running() || sv.At(port).Busy }) {
			return errors.New("slots are changing hands, or a node is being removed")
		}
	}
	return nil
}
