// Package clock has a sandbox's two clocks. Protocol time drives the nodes'
// timers and can be paused, stepped and sped up. Key time drives expiry and can
// jump ahead.
//
// Protocol time follows the wall, but never leaps over work that is still to be
// done: a timer that is due, or a frame that has arrived. So a high speed, a
// starved machine or a laptop's sleep makes time wait for the nodes, where it
// would otherwise make them suspect each other.
package clock

import (
	"math"
	"sync"
	"sync/atomic"
	"time"
)

// MaxSpeed is the highest speed that may be asked for. The speed reached is
// lower if the nodes cannot keep up.
const MaxSpeed = 10_000

const (
	// Slack is how far time may run past work that has not been done.
	Slack = 10 * time.Millisecond

	// Time that was lost in waiting is made up, but only so much of it: the
	// larger of a span of protocol time and a span of wall time. The latter
	// covers the coarseness of the system's timers.
	maxDebt     = 100 * time.Millisecond
	maxWallDebt = 4 * time.Millisecond

	never = time.Duration(math.MaxInt64 / 2)
	// running is no instant at which time can wait, as it first runs for Slack.
	running = 0
)

// Protocol is protocol time. Each node sees it through a Member.
type Protocol struct {
	origin time.Time
	paused atomic.Bool // written under mu
	// stopsAt is now while time waits for work, and else running. It is written under mu.
	stopsAt atomic.Int64
	_       [64]byte // Every frame reads those, so they do not share a line of the cache with mu.

	mu       sync.Mutex
	now      time.Duration // since origin, as are all instants here
	wall     time.Time     // when now was last brought up to date
	debt     time.Duration // how far now is behind where its speed would have it
	speed    float64
	step     *step
	onResume func()
	closed   bool

	timers  timerHeap
	alarm   *time.Timer
	alarmAt time.Time // zero unless the alarm is set

	pending workList // what time waits for, oldest first
	overdue workList // what it has given up waiting for
	waits   int      // alarms in a row that found time held up by the same work
}

// step is a run from one pause to the next.
type step struct {
	until time.Duration
	ended chan struct{}
}

// NewProtocol returns a clock that runs at speed 1 from the present.
func NewProtocol() *Protocol {
	wall := time.Now()
	return &Protocol{origin: wall.Round(0), wall: wall, speed: 1}
}

// Now returns the time. It never goes back.
func (p *Protocol) Now() time.Time {
	if at := p.waitsAt(); at != running {
		return p.origin.Add(at)
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.advance()
	return p.origin.Add(p.now)
}

// waitsAt returns the instant at which time waits for work, or running. A busy
// cluster spends most of its time so, and need not contend for the lock then.
func (p *Protocol) waitsAt() time.Duration { return time.Duration(p.stopsAt.Load()) }

// Paused reports whether time stands still by request.
func (p *Protocol) Paused() bool { return p.paused.Load() }

// Pause stops time. A node's callback may call it.
func (p *Protocol) Pause() { p.change(p.pause) }

// Resume lets time run on.
func (p *Protocol) Resume() { p.run(func() {}) }

// Step runs time as fast as the nodes can follow, until EndStep is called or
// limit has passed, and then pauses it. The channel is closed when the step has
// ended, by that or by a Pause, a Resume or another Step.
func (p *Protocol) Step(limit time.Duration) <-chan struct{} {
	ended := make(chan struct{})
	p.run(func() { p.step = &step{until: p.now + limit, ended: ended} })
	return ended
}

// EndStep pauses time if a step is under way. A node's callback may call it.
func (p *Protocol) EndStep() {
	p.change(func() {
		if p.step != nil {
			p.pause()
		}
	})
}

// Speed returns how many seconds should pass in a second of wall time.
func (p *Protocol) Speed() float64 {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.speed
}

// SetSpeed sets the speed, which must be above 0 and at most MaxSpeed. A paused
// clock stays paused.
func (p *Protocol) SetSpeed(speed float64) {
	p.change(func() { p.speed, p.debt = speed, 0 })
}

// OnResume sets the one function that is called whenever a pause ends.
func (p *Protocol) OnResume(f func()) {
	p.change(func() { p.onResume = f })
}

// Close ends any step and fires no more timers.
func (p *Protocol) Close() {
	p.change(func() {
		p.closed = true
		if p.alarm != nil {
			p.alarm.Stop()
		}
	})
}

func (p *Protocol) pause() {
	p.paused.Store(true)
	p.debt = 0
	if p.step != nil {
		close(p.step.ended)
		p.step = nil
	}
}

func (p *Protocol) run(prepare func()) {
	var resumed func()
	p.change(func() {
		if p.step != nil {
			p.pause()
		}
		prepare()
		p.paused.Store(false)
		resumed = p.onResume
	})
	if resumed != nil {
		resumed()
	}
}

// change makes an edit at the present instant, and then acts on its effects.
func (p *Protocol) change(edit func()) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.advance()
	edit()
	p.repay()
	if p.step != nil && (p.closed || p.now >= p.step.until) {
		p.pause()
	}
	if !p.closed && !p.Paused() {
		p.fireDue()
		p.setAlarm()
	}
}

// advance brings now up to date with the wall.
func (p *Protocol) advance() {
	wall := time.Now()
	if !p.Paused() {
		p.debt += scale(wall.Sub(p.wall), p.rate())
		p.repay()
	}
	p.wall = wall
}

// repay moves time on by as much of the debt as undone work allows.
func (p *Protocol) repay() {
	limit := min(p.timers.next()+Slack, p.pending.oldest()+Slack, p.stepEnd())
	moved := min(p.debt, max(limit-p.now, 0))
	p.now += moved
	p.debt = min(p.debt-moved, max(maxDebt, scale(maxWallDebt, p.rate())))

	var at time.Duration = running
	if p.heldUp() {
		at = p.now
	}
	if at != p.waitsAt() {
		p.stopsAt.Store(int64(at))
	}
}

// rate is the speed that applies now.
func (p *Protocol) rate() float64 {
	rate := p.speed
	if p.step != nil {
		rate = MaxSpeed
	}
	if p.overdue.first != nil {
		// A slow node is suspected only if it would be in real time.
		return min(rate, 1)
	}
	return rate
}

func (p *Protocol) stepEnd() time.Duration {
	if p.step == nil {
		return never
	}
	return p.step.until
}

func scale(d time.Duration, factor float64) time.Duration {
	return time.Duration(min(math.Ceil(float64(d)*factor), float64(never/2)))
}
