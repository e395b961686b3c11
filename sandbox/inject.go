package sandbox

import (
	"context"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox/internal/inject"
	"github.com/shardlab/shardlab/sandbox/internal/status"
)

type (
	// Injection is a fault that is aimed at commands. Its Effect says what becomes
	// of them. Commands, Key, Node and Client say which match, and Skip, Times,
	// Always and Rate how many of those are hit. By default it is the next one.
	Injection = inject.Injection
	// Effect is what becomes of a command that is hit. Its value is the word that inject takes.
	Effect = inject.Effect
	// InjectionStatus is how an injection has fared.
	InjectionStatus = status.Injection
	// Request is a client's command that has arrived at a node.
	Request = node.Request
)

// The effects.
const (
	// ReplyError answers the command with the injection's Error, and does not run it.
	ReplyError = inject.ReplyError
	// LoseRequest resets its connection before it runs.
	LoseRequest = inject.LoseRequest
	// LoseReply runs and replicates it, and resets its connection in place of the reply.
	LoseReply = inject.LoseReply
	// Hang runs it, and keeps its connection silent until [Sandbox.Heal].
	Hang = inject.Hang
	// DelayReply runs it, and holds its reply for the injection's Delay.
	DelayReply = inject.DelayReply
	// Moved moves its slot to another shard just before it runs.
	Moved = inject.Moved
	// Ask half moves its slot, and finishes when the redirected command has run, or after a second.
	Ask = inject.Ask
	// Failover has its primary hand over just before it runs.
	Failover = inject.Failover
	// LoseWrite acknowledges it, and crashes its primary before any replica has it.
	LoseWrite = inject.LoseWrite
	// Before holds it while the injection's Action runs.
	Before = inject.Before
	// After runs it, and holds its reply while the injection's Action runs.
	After = inject.After
)

// Inject arms an injection, until it is spent or [Sandbox.Heal] ends it.
func (s *Sandbox) Inject(_ context.Context, i Injection) error { return s.lab.Injector.Arm(nobody, i) }

// Injections describes every injection since the start. It still works once the sandbox has stopped.
func (s *Sandbox) Injections() []InjectionStatus { return s.lab.Injector.All() }

// Tap shows f each command that an injection could hit, as it arrives, until stop
// is called. It misses none, because the node waits for f. So f must be quick,
// must be safe in several goroutines at once, and must not call the sandbox.
func (s *Sandbox) Tap(f func(Request)) (stop func()) { return s.lab.Tap.Aimable(f) }
