// Package process stands in for the operating-system process that a real
// server has to itself: one thread of execution, and goroutines, timers and
// sockets that can be frozen or killed together.
//
// A node's state is touched only in a turn, and turns run one at a time.
// Goroutines do the waiting on sockets and disks, and take a turn with Do.
package process

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"runtime/debug"
	"sync"
	"sync/atomic"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/node/internal/config"
)

// World is what a process is handed. Config and Random are for use in a turn.
type World struct {
	Config        *config.Config
	ProtocolClock host.Clock
	KeyClock      host.Clock
	Network       host.Network
	Disk          host.Disk
	Random        *rand.Rand
	Log           io.Writer
	OnEvent       func(event.Event)
	// OnChange is called when something that readiness depends on has changed.
	OnChange func()
}

// Process is one node's process.
type Process struct {
	World
	// AfterTurn runs at the end of every turn.
	AfterTurn func()
	// Replica sets the role that log lines show.
	Replica bool

	turn    sync.Mutex
	thawed  *sync.Cond
	paused  bool
	stalled bool
	atExit  []func()
	pid     int
	log     []byte
	ready   readyList

	ctx     context.Context
	cancel  context.CancelCauseFunc
	done    chan struct{}
	running sync.WaitGroup

	killing     sync.Mutex // held by Kill, and by a turn that is indivisible
	indivisible bool

	security atomic.Pointer[security]

	ownedMu sync.Mutex
	owned   map[io.Closer]struct{} // nil once the process has exited
}

var errCleanExit = errors.New("the node has shut down")

// New returns a running process with nothing to do yet.
func New(world World) *Process {
	p := &Process{World: world, pid: os.Getpid(), AfterTurn: func() {}, done: make(chan struct{}), owned: map[io.Closer]struct{}{}}
	p.thawed = sync.NewCond(&p.turn)
	p.ctx, p.cancel = context.WithCancelCause(context.Background())
	return p
}

// Do runs f in a turn. It waits while the process is paused, and returns false
// if the process has exited. A panic ends this process alone.
func (p *Process) Do(f func()) (alive bool) {
	p.turn.Lock()
	defer p.turn.Unlock()
	p.awaitTurn()
	return p.run(f)
}

func (p *Process) run(f func()) (alive bool) {
	if p.Exited() {
		return false
	}
	defer p.contain()
	f()
	if !p.Exited() {
		p.AfterTurn()
		p.ready.awaitMore()
	}
	p.flushLog()
	return !p.Exited()
}

func (p *Process) awaitTurn() {
	for (p.paused || p.stalled) && !p.Exited() {
		p.thawed.Wait()
	}
}

// Inspect runs f, which only reads, even while the process is paused or stalled.
func (p *Process) Inspect(f func()) {
	p.turn.Lock()
	defer p.turn.Unlock()
	f()
}

// Stall runs f, which may take long and must not touch the node's state, from
// within a turn. No other turn runs meanwhile, just as a real server answers
// nobody during MIGRATE, but the node can still be inspected, paused and killed.
func (p *Process) Stall(f func(context.Context)) {
	p.stalled = true
	p.turn.Unlock()
	defer func() {
		p.turn.Lock()
		for p.paused && !p.Exited() {
			p.thawed.Wait()
		}
		p.stalled = false
		p.thawed.Broadcast()
	}()
	f(p.ctx)
}

// Yield lets other turns run in the middle of a long one.
func (p *Process) Yield() {
	p.run(p.readReady) // whose own goroutine may be the one that is yielding
	p.turn.Unlock()
	p.turn.Lock() // a mutex hands itself over to whoever has waited a millisecond
	p.awaitTurn()
}

// SetPaused freezes or thaws the process. Call it outside a turn.
func (p *Process) SetPaused(paused bool) {
	p.turn.Lock()
	defer p.turn.Unlock()
	p.paused = paused
	p.thawed.Broadcast()
}

// Go runs f in a goroutine that must end when its context does. It returns
// false, without running f, if the process has exited.
func (p *Process) Go(f func(context.Context)) bool {
	p.ownedMu.Lock()
	if p.owned == nil {
		p.ownedMu.Unlock()
		return false
	}
	p.running.Add(1)
	p.ownedMu.Unlock()
	go func() {
		defer p.running.Done()
		defer p.contain()
		f(p.ctx)
	}()
	return true
}

// Crash is a panic that ended a process.
type Crash struct {
	Reason string
	Stack  []byte
}

func (c *Crash) Error() string { return "panic: " + c.Reason }

func (p *Process) contain() {
	if reason := recover(); reason != nil {
		p.Exit(&Crash{Reason: fmt.Sprint(reason), Stack: debug.Stack()})
	}
}

// closer lets Own tell apart sockets from a network whose types are not comparable.
type closer struct{ io.Closer }

// Own makes the process close c when it exits, or at once if it already has.
func (p *Process) Own(c io.Closer) {
	p.ownedMu.Lock()
	exited := p.owned == nil
	if !exited {
		p.owned[c] = struct{}{}
	}
	p.ownedMu.Unlock()
	if exited {
		_ = c.Close()
	}
}

// Release closes what was handed to Own.
func (p *Process) Release(c io.Closer) {
	p.ownedMu.Lock()
	delete(p.owned, c)
	p.ownedMu.Unlock()
	_ = c.Close()
}

// AtExit runs f once the process has exited and its goroutines have ended. Call
// it in a turn. It is for closing files: a killed process saves nothing.
func (p *Process) AtExit(f func()) { p.atExit = append(p.atExit, f) }

// Exit ends the process, in or out of a turn, without waiting for it. The cause
// is nil for a clean shutdown. Only the first call counts.
func (p *Process) Exit(cause error) {
	if cause == nil {
		cause = errCleanExit
	}
	p.cancel(cause)
	p.ownedMu.Lock()
	owned := p.owned
	p.owned = nil
	p.ownedMu.Unlock()
	if owned != nil {
		go p.reap(owned)
	}
}

// Kill is Exit from outside a turn. It waits for Indivisibly.
func (p *Process) Kill(cause error) {
	p.killing.Lock()
	defer p.killing.Unlock()
	p.Exit(cause)
}

// Indivisibly runs f in this turn, unless the process has exited, and makes Kill
// land before or after it. So a write that reached the AOF was also answered,
// and a count of the acknowledged writes is exact.
func (p *Process) Indivisibly(f func()) {
	if !p.indivisible {
		p.killing.Lock()
		p.indivisible = true
		defer func() {
			p.indivisible = false
			p.killing.Unlock()
		}()
	}
	if !p.Exited() {
		f()
	}
}

func (p *Process) reap(owned map[io.Closer]struct{}) {
	// The ports go first, so that a client that is hung up on and dials again is refused.
	for c := range owned {
		if port, ok := c.(*listening); ok {
			_ = port.Close()
			delete(owned, c)
		}
	}
	for c := range owned {
		_ = c.Close()
	}
	p.Inspect(p.thawed.Broadcast)
	p.running.Wait()
	p.Inspect(func() {
		for i := len(p.atExit) - 1; i >= 0; i-- {
			p.atExit[i]()
			p.flushLog()
		}
		p.atExit, p.AfterTurn = nil, nil
	})
	close(p.done)
}

// Context ends when the process exits.
func (p *Process) Context() context.Context { return p.ctx }

// Exited reports whether Exit has been called.
func (p *Process) Exited() bool { return p.ctx.Err() != nil }

// Done is closed once nothing of the process is left.
func (p *Process) Done() <-chan struct{} { return p.done }

// Err returns the cause given to Exit.
func (p *Process) Err() error {
	if cause := context.Cause(p.ctx); !errors.Is(cause, errCleanExit) {
		return cause
	}
	return nil
}
