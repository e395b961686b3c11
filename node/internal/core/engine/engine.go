// Package engine runs commands. It takes a client's bytes, decides whether each
// request may run here and now, calls its handler, and passes the effects on to
// the AOF and the replicas before the reply leaves.
//
// The engine knows the rules that hold for every command. What a command does
// is in its handler, and the other parts of a node plug in through Hooks. All of
// it runs in the turns of one process, so nothing here is locked.
package engine

import (
	"fmt"
	"strings"
	"time"

	"github.com/cespare/xxhash/v2"
	"github.com/shardlab/shardlab/node/internal/core/command"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/system/process"
)

// Handler runs a command. It writes its reply to the call, or returns the error
// to reply with, in which case anything that it wrote is taken back.
type Handler func(*Call) error

// Engine is one node's command processor.
type Engine struct {
	Process *process.Process
	Config  *config.Config
	Table   *command.Table
	// Databases are the raw data, and Keyspace is the current one: see [Engine.In]. Handlers
	// go through a Call's Read, Write, Put and Delete, which apply expiry.
	Databases *store.Databases
	Keyspace  *store.Keyspace
	Hooks     Hooks
	Stats     Stats
	// AdminKey is the password of AdminUser, who cannot log in without one.
	AdminKey string
	// Started is when the node started, in Unix milliseconds of key time.
	Started int64

	// Loading is set while data is read from disk or from a primary.
	Loading bool
	// LoadingAside is set instead while a replica serves its old data meanwhile.
	LoadingAside bool
	// PrimaryLinkUp is set while a replica follows its primary's stream.
	PrimaryLinkUp bool
	// Busy is the reply to other clients while a script overruns.
	Busy error
	// OutOfMemory is whether maxmemory was exceeded when this request began.
	OutOfMemory bool

	handlers []Handler
	renamed  map[string]string
	replica  bool
	database int

	sessions map[int64]*Session
	lastID   int64
	runnable []*Session // were waiting, and can go on with their input
	unsent   []*Session // have output for the end of this turn
	turnEnd  [phases]Signals
	doomed   *Session // has been answered a write that the node is to crash with

	running *Call // the innermost command in progress
	depth   int   // of Atomically
	now     int64 // 0 until asked for
	lately  int64 // the last reading of key time
	// made is what commands are timed from, as Since reads one clock where Now reads two.
	made    time.Time
	effects effects

	watchers map[numberedKey][]*Session
	blocked  blockedSessions
	pauses   pauses
	expiry   activeExpiry
}

// New returns an engine with no handlers but those of transactions.
func New(p *process.Process) *Engine {
	p.Config.HashSeed = p.Random.Startup.Uint64()
	if text := p.Config.HashSeedText; text != "" {
		p.Config.HashSeed = xxhash.Sum64String(text)
	}
	table := command.Of(p.Config.Flavor)
	e := &Engine{
		Process: p, Config: p.Config, Table: table, Databases: store.NewDatabases(p.Config.HashSeed),
		handlers: make([]Handler, len(table.All())),
		sessions: map[int64]*Session{},
		watchers: map[numberedKey][]*Session{},
		made:     time.Now(),
	}
	e.Keyspace, e.Started = e.Databases.Open(0), e.Now()
	e.Stats.reset(len(table.All()))
	e.expiry.timer = p.NewTimer(p.KeyClock, e.onExpiryTimer)
	e.applyRenames()
	e.registerTransactions()
	e.AtTurnEnd(Reply, e.sendReplies)
	p.AfterTurn = e.settle
	return e
}

// Handle binds handlers to commands by their names in the table. It passes over
// those that the node's version lacks.
func (e *Engine) Handle(handlers map[string]Handler) {
	for name, handler := range handlers {
		if parent, _, _ := strings.Cut(name, "|"); !e.Config.Flavor.HasCommand(name) || !e.Config.Flavor.HasCommand(parent) {
			continue
		}
		spec := e.Table.Named(name)
		if spec == nil || e.handlers[spec.ID] != nil {
			panic(fmt.Sprintf("engine: %q is not in the command table, or has two handlers", name))
		}
		e.handlers[spec.ID] = handler
	}
}

// With makes a handler of a function that needs more than a Call offers, as the
// commands that manage the server do.
func (e *Engine) With(handler func(*Engine, *Call) error) Handler {
	return func(c *Call) error { return handler(e, c) }
}

// Handles reports whether a command has a handler.
func (e *Engine) Handles(spec *command.Spec) bool { return e.handlers[spec.ID] != nil }

// Now returns key time in Unix milliseconds. It stands still during a command,
// a transaction or a script, so that no key expires halfway through.
func (e *Engine) Now() int64 {
	if e.now != 0 {
		return e.now
	}
	e.lately = e.Process.KeyClock.Now().UnixMilli()
	if e.depth > 0 {
		e.now = e.lately
	}
	return e.lately
}

// Lately is Now without the cost of reading the clock. It is no older than the
// arrival of the request.
func (e *Engine) Lately() int64 { return e.lately }

// IsReplica reports whether the node follows a primary.
func (e *Engine) IsReplica() bool { return e.replica }

// SetReplica changes the node's role, or says that a replica has another primary.
func (e *Engine) SetReplica(replica bool) {
	if replica {
		e.releaseBlocked()
	} else {
		e.expiry.own = store.Databases{}
	}
	e.replica, e.Process.Replica = replica, replica
}

// Atomically runs f as one unit of change: its effects reach the AOF and the
// replicas together, as a transaction if there are several. Every command runs
// this way. Call it to change data from a timer or a bus frame.
func (e *Engine) Atomically(f func()) {
	e.depth++
	f()
	e.endUnit(nil)
}

func (e *Engine) endUnit(by *Session) {
	if e.depth--; e.depth > 0 {
		return
	}
	e.now = 0
	e.Keyspace.Settle()
	e.commitEffects(by)
	for _, hook := range e.Hooks.AfterUnit {
		hook()
	}
}

// Millis converts milliseconds, stopping at the longest Duration.
func Millis(ms int64) time.Duration {
	const longest = int64(1<<63-1) / int64(time.Millisecond)
	return time.Duration(min(ms, longest)) * time.Millisecond
}
