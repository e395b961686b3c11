package inject

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/inflight"
	"github.com/shardlab/shardlab/sandbox/internal/record"
	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/status"
	"github.com/shardlab/shardlab/sandbox/internal/survey"
)

// Nodes is what injections need of a sandbox's nodes.
type Nodes interface {
	ResolveOne(name string) (port int, err error)
	Survey() *survey.Survey
}

// Operator is what the effects that change the cluster need. Each starts from the node with a port.
type Operator interface {
	// MoveAway moves a slot to another shard.
	MoveAway(ctx context.Context, port, slot int) error
	// MoveKeysAway opens a move of the keys' slot, and takes those keys across. finish ends it.
	MoveKeysAway(ctx context.Context, port int, keys []string) (finish func(context.Context) error, err error)
	// HandOver fails its shard over.
	HandOver(ctx context.Context, port int, wasReplica bool) error
}

// Config is the sandbox that an Injector works on.
type Config struct {
	// Life ends when the sandbox stops.
	Life context.Context
	// Spawn runs f in the background, unless the sandbox has stopped.
	Spawn    func(f func()) (started bool)
	Verbs    *inflight.Verbs
	Nodes    Nodes
	Operator Operator
	// CheckAction and RunAction are the table of verbs.
	CheckAction func(args []string) error
	RunAction   func(ctx context.Context, args []string) error
	History     *record.History
	// OnHit is called after each injected event.
	OnHit func()
	Seed  uint64
}

// Injector keeps a sandbox's injections, and judges the commands of all its
// nodes. It is safe for concurrent use.
type Injector struct {
	Config
	// active says that commands are of interest.
	active atomic.Bool
	// reshaping is held by the one effect at a time that moves slots or roles.
	reshaping sync.Mutex

	// mu is taken in the nodes' turns, so it is never held while waiting for a node.
	mu sync.Mutex
	// all has every injection since the start, and live those that may still hit.
	all, live []*armed
	// asked is the half-done move whose redirected command is awaited, if any.
	asked *halfMove
}

// armed is an injection with its counts.
type armed struct {
	Injection
	id int
	// port is that of Node, or 0.
	port   int
	text   string
	random *rand.Rand
	// unhealed ends with heal, or with the sandbox.
	unhealed context.Context
	heal     context.CancelFunc
	// standing ends with a reset, or with the sandbox. Effects that have begun outlast a heal, but not that.
	standing context.Context
	callOff  context.CancelFunc

	matched, hits, failures int
	lastFailure             string
}

func (a *armed) spent() bool { return !a.Always && a.hits >= max(a.Times, 1) }

// inForce holds for a hang that is spent too, as its connections still wait for heal.
func (a *armed) inForce() bool { return a.unhealed.Err() == nil && (!a.spent() || a.Effect == Hang) }

// Arm puts an injection in force.
func (in *Injector) Arm(to report.Audience, i Injection) error {
	i, err := Settle(i, in.CheckAction)
	if err != nil {
		return err
	}
	if in.Life.Err() != nil {
		return failure.ErrNotRunning
	}
	if err := i.Effect.possible(in.Nodes); err != nil {
		return err
	}
	a := &armed{Injection: i}
	if i.Node != "" {
		if a.port, err = in.Nodes.ResolveOne(i.Node); err != nil {
			return err
		}
		a.Node = strconv.Itoa(a.port)
	}
	line := append([]string{"inject"}, a.shown().args()...)
	a.text = input.Join(line)
	a.standing, a.callOff = context.WithCancel(in.Life)
	a.unhealed, a.heal = context.WithCancel(a.standing)
	in.History.Act(record.Action{Line: line, Node: a.port, Text: a.text})
	in.change(func() {
		a.id = len(in.all) + 1
		a.random = rand.New(rand.NewPCG(in.Seed, uint64(a.id)))
		in.all, in.live = append(in.all, a), append(in.live, a)
	})
	to.Say("armed: %s", input.Join(line[1:]))
	return nil
}

func (in *Injector) change(edit func()) {
	in.mu.Lock()
	defer in.mu.Unlock()
	edit()
	in.active.Store(len(in.live) > 0 || in.asked != nil)
}

// Heal ends every injection, and lets go of the replies that they hold.
func (in *Injector) Heal() {
	in.change(func() {
		for _, a := range in.all {
			a.heal()
		}
		in.live = nil
	})
}

// CallOff keeps the effects that are waiting for a reset to end from following it.
func (in *Injector) CallOff() {
	in.change(func() {
		for _, a := range in.all {
			a.callOff()
		}
	})
}

// Active reports whether Judge has anything to do.
func (in *Injector) Active() bool { return in.active.Load() }

// Judge returns what becomes of a command that a node is about to run, or nil.
// Every injection that it matches counts it, and the oldest that wants it hits it.
func (in *Injector) Judge(r node.Request) (verdict *node.Verdict) {
	var h hit
	var asked *halfMove
	in.change(func() {
		for _, a := range in.live {
			if key, ok := a.matches(r); ok && a.wants() && h.armed == nil {
				a.hits++
				h = hit{in, a, r}
				in.History.Tell(h.event(key))
			}
		}
		in.live = slices.DeleteFunc(in.live, (*armed).spent)
		asked = in.asked
	})
	if h.armed != nil {
		in.OnHit()
		verdict = h.verdict()
	}
	if asked != nil && r.Asking && r.Slot == asked.slot {
		verdict = in.finishAfter(asked, verdict)
	}
	return verdict
}

// hit is one command that an injection has taken.
type hit struct {
	in *Injector
	*armed
	request node.Request
}

func (h hit) event(key string) event.Event {
	r := h.request
	facts := &event.Injection{
		ID: h.id, Effect: string(h.Effect), Hit: h.hits, Client: strings.Clone(r.Client), Command: r.Name, Key: strings.Clone(key), Args: abridged(r.Args),
	}
	e := event.Event{Kind: event.Injected, Node: r.Node, Injection: facts}
	command := r.Name
	if r.Slot >= 0 {
		e.Slots = []slot.Range{{r.Slot, r.Slot}}
		command += " " + input.Join(abridged([]string{key}))
	}
	e.Text = fmt.Sprintf("%s from %s to %d %s", command, r.Client, r.Node, h.outcome())
	return e
}

// abridged returns a copy of a command that is small enough for the journal to keep.
func abridged(args []string) []string {
	const most, longest, more = 8, 64, "..."
	var kept []string
	for _, arg := range args[:min(len(args), most)] {
		if len(arg) > longest {
			arg = arg[:longest] + more
		}
		kept = append(kept, strings.Clone(arg))
	}
	if len(args) > most {
		kept = append(kept, more)
	}
	return kept
}

// All describes every injection since the start, oldest first.
func (in *Injector) All() (all []status.Injection) {
	in.mu.Lock()
	defer in.mu.Unlock()
	for _, a := range in.all {
		all = append(all, status.Injection{
			ID: a.id, Effect: string(a.Effect), Text: a.text, Armed: a.unhealed.Err() == nil && !a.spent(),
			Hits: a.hits, Failures: a.failures, LastFailure: a.lastFailure,
		})
	}
	return all
}

// InForce describes the injections that heal would end.
func (in *Injector) InForce() (faults []status.Fault) {
	in.mu.Lock()
	defer in.mu.Unlock()
	for _, a := range in.all {
		if !a.inForce() {
			continue
		}
		f := status.Fault{Kind: "inject", Text: fmt.Sprintf("%s (%s)", a.text, input.Plural(a.hits, "hit")), Hits: new(a.hits)}
		if a.port != 0 {
			f.Nodes = []int{a.port}
		}
		faults = append(faults, f)
	}
	return faults
}
