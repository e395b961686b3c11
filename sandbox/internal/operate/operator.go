// Package operate does what an administrator does: it forms the cluster, fails
// it over, moves slots, and adds, removes and restarts nodes. It sends ordinary
// commands, and never edits a node's state.
//
// Its verbs run on broken clusters, and beside each other. So each checks with
// the nodes concerned before a step that cannot be undone, and writes down what
// it has yet to do, so that neither a stop nor a crash leaves half a job.
package operate

import (
	"context"
	"fmt"
	"net/netip"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox/internal/clock"
	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/home"
	"github.com/shardlab/shardlab/sandbox/internal/inflight"
	"github.com/shardlab/shardlab/sandbox/internal/record"
	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/settings"
	"github.com/shardlab/shardlab/sandbox/internal/survey"
	"github.com/shardlab/shardlab/sandbox/internal/wait"
)

// Fleet is what an operator needs of a sandbox's nodes, which it names by port.
type Fleet interface {
	Survey() *survey.Survey
	Look(port int) *survey.Node
	Paused() (ports []int)
	// Resolve returns the ports that names stand for, each once.
	Resolve(names ...string) ([]int, error)
	ResolveOne(name string) (port int, err error)
	// Connect returns a connection that no fault or ACL touches.
	Connect(port int) (*node.Client, error)

	Launch(ports []int) error
	// LaunchSlowly does not wait for the loads, which last that long.
	LaunchSlowly(ports []int, loadTime time.Duration) error
	// Hurry keeps the nodes at the quick pace until end is called.
	Hurry() (end func())
	Kill(ports []int)
	SetPaused(port int, paused bool)
	// ShutDown stops a node cleanly, or kills it if it cannot wait any longer.
	ShutDown(ctx context.Context, to report.Audience, port int) error
	// Add starts an empty node, and Remove ends one for good and deletes its files.
	CheckVersion(port int, version string) error
	LaunchAs(ports []int, version string) error
	Add(to report.Audience, zone, version string) (port int, err error)
	Remove(port int) error
	// Move gives a node that is down another port, and Wipe takes its data and its ID.
	Move(to report.Audience, port int) (newPort int, err error)
	Wipe(port int) error
	// Stored returns what each node keeps while it is not running.
	Stored() ([]settings.Stored, error)
}

// Network is what an operator must know of the way between nodes.
type Network interface {
	Loopback() netip.Addr
	Cut(from, to int) bool
	BusLatency(from int) time.Duration
}

// Config is the sandbox that an operator works on.
type Config struct {
	// Life ends when the sandbox stops.
	Life    context.Context
	Fleet   Fleet
	Network Network
	Clock   *clock.Protocol
	History *record.History
	Verbs   *inflight.Verbs
	// Faults describes each fault in force.
	Faults func() []string
	// Home is nil for a sandbox in memory.
	Home *home.Home

	// Replicas is how many create gives each primary.
	Replicas    int
	NodeTimeout time.Duration
	Pace        settings.Pace
	// Zones are those that add-node chooses from.
	Zones []string
	// Password is the one that nodes start with, and AdminKey the sandbox's own login.
	Password, AdminKey string
}

// Operator runs verbs on one sandbox. It is safe for concurrent use.
type Operator struct {
	Config
	wait    *wait.Waiter
	pending *ledger
	moves   moveState
	flights flights
	gate    gate
	logins  logins
	// forming is set by the one create that may run.
	forming atomic.Bool
	// enlisting is held while a newcomer has no port.
	enlisting sync.Mutex
}

// New returns an operator for a sandbox with a number of nodes. It takes up what
// an earlier run left pending. Sweep must be running for any verb to finish.
func New(config Config, nodes int) (*Operator, error) {
	pending, err := openLedger(config.Home)
	if err != nil {
		return nil, err
	}
	o := &Operator{Config: config, pending: pending}
	o.moves.job = pending.read().Reshard.restore()
	o.wait = &wait.Waiter{
		Life: config.Life, Now: config.Clock.Now, Changed: &config.History.Changed, Large: nodes > survey.LargeAbove,
		Patience: wait.Patience(config.NodeTimeout, nodes), HeldBy: o.heldBy,
	}
	if config.Pace == settings.PaceReal {
		o.wait.Patience += wait.ForRealPace
	}
	return o, nil
}

// Survey looks at every node, with the loose ends in mind.
func (o *Operator) Survey() *survey.Survey {
	return o.Annotate(o.Fleet.Survey())
}

// Annotate adds to a survey what the operator has left undone.
func (o *Operator) Annotate(sv *survey.Survey) *survey.Survey {
	sv.LooseEnds = o.pending.read().LooseEnds
	sv.HalfFormed = !o.forming.Load() && o.halfFormed(sv)
	return sv
}

// heldBy says how the user is holding the cluster up, or nothing.
func (o *Operator) heldBy() string {
	if o.Clock.Paused() {
		return "the clock is paused"
	}
	if paused := o.Fleet.Paused(); len(paused) > 0 {
		return fmt.Sprint(paused[0], " is paused")
	}
	if faults := o.Faults(); len(faults) > 0 {
		return "a fault is in force until heal: " + strings.Join(faults, "; ")
	}
	return ""
}

// severed reports whether a partition lies between two nodes, either way.
func (o *Operator) severed(a, b int) bool { return o.Network.Cut(a, b) || o.Network.Cut(b, a) }

// requireFormed returns an error unless the sandbox runs a cluster.
func (o *Operator) requireFormed() error {
	switch {
	case o.Life.Err() != nil:
		return failure.ErrNotRunning
	case !o.Fleet.Survey().Formed():
		return failure.ErrUnformed
	}
	return nil
}

// task is one run of a verb: the operator, and who is listening.
type task struct {
	*Operator
	to report.Audience
}
