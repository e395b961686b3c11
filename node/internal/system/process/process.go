// Package process stands in for the operating-system process that a real
// server has to itself: one thread of execution, and goroutines, timers and
// sockets that can be frozen or killed together.
//
// A node's state is touched only in a turn, and turns run one at a time.
// Goroutines do the waiting on sockets and disks, and take a turn with Do.
package process

import (
	"context"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"sync"
	"sync/atomic"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

// World is what a process is handed. Config and Random are for use in a turn.
type World struct {
	Config        *config.Config
	ProtocolClock host.Clock
	KeyClock      host.Clock
	Network       host.Network
	Disk          host.Disk
	Random        Random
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
	// OnAbandon runs, in no turn, if the process ends while a turn is stuck. The
	// functions of AtExit then run too late to be heard. Set it in the first turn.
	OnAbandon func()
	// Replica sets the role that log lines show.
	Replica bool

	turn    turnLock
	thawed  *sync.Cond
	paused  atomic.Bool
	stalled bool
	atExit  []func()
	pid     int
	log     []byte
	ready   readyList
	lender  lender // whose goroutine runs this turn, if it is borrowed
	fence   fence

	ctx     context.Context
	cancel  context.CancelCauseFunc
	done    chan struct{}
	running sync.WaitGroup

	killing     sync.Mutex // held by Kill, and by a turn that is indivisible
	indivisible bool

	security atomic.Pointer[security]

	sockets sockets
	ownedMu sync.Mutex
	owned   map[io.Closer]struct{} // nil once the process has exited
}

// New returns a running process with nothing to do yet.
func New(world World) *Process {
	p := &Process{pid: os.Getpid(), AfterTurn: func() {}, OnAbandon: func() {}, done: make(chan struct{}), owned: map[io.Closer]struct{}{}}
	p.World = p.fence.around(world)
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
	if p.paused.Load() { // while this turn was stuck
		p.Stall(func(context.Context) {})
	}
	if !p.Exited() {
		p.AfterTurn()
		p.ready.awaitMore()
	}
	p.flushLog()
	return !p.Exited()
}

func (p *Process) awaitTurn() {
	for (p.paused.Load() || p.stalled) && !p.Exited() {
		p.thawed.Wait()
	}
}

// Inspect runs f, which only reads, even while the process is paused or stalled.
// It waits for the turn in progress, and returns false without running f if that
// is stuck. Once that is known, it does not wait again.
func (p *Process) Inspect(f func()) (ran bool) {
	if !p.acquire(&p.turn) {
		return false
	}
	defer p.turn.Unlock()
	f()
	return true
}

// Stall runs f, which may take long and must not touch the node's state, from
// within a turn. No other turn runs meanwhile, just as a real server answers
// nobody during MIGRATE, but the node can still be inspected, paused and killed.
func (p *Process) Stall(f func(context.Context)) {
	p.stalled = true
	p.stepOut()
	defer func() {
		p.turn.Lock()
		for p.paused.Load() && !p.Exited() {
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
	p.stepOut()
	p.turn.Lock() // a mutex hands itself over to whoever has waited a millisecond
	p.awaitTurn()
}

// Aside is Yield for as long as f runs. f must not touch the node's state.
func (p *Process) Aside(f func()) {
	p.flushLog()
	p.stepOut()
	defer p.awaitTurn()
	defer p.turn.Lock()
	f()
}

// SetPaused freezes or thaws the process. Call it outside a turn. A turn that is
// stuck goes on, and freezes before anything that it has done is sent.
func (p *Process) SetPaused(paused bool) {
	set := func() {
		p.paused.Store(paused)
		p.thawed.Broadcast()
	}
	if !p.Inspect(set) {
		set()
		p.Inspect(p.thawed.Broadcast) // the turn may have ended just then
	}
}

// Go runs f in a goroutine that must end when its context does. It returns
// false, without running f, if the process has exited.
func (p *Process) Go(f func(context.Context)) bool {
	if !p.enlist() {
		return false
	}
	go func() {
		defer p.running.Done()
		defer p.contain()
		f(p.ctx)
	}()
	return true
}

// enlist counts one more goroutine as running, unless the process has exited.
func (p *Process) enlist() bool {
	p.ownedMu.Lock()
	defer p.ownedMu.Unlock()
	if p.owned != nil {
		p.running.Add(1)
	}
	return p.owned != nil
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
