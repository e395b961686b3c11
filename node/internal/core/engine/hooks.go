package engine

import (
	"github.com/shardlab/shardlab/node/internal/core/command"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

// Hooks are where the other parts of a node plug in. Any may be left unset.
type Hooks struct {
	// Topology routes keys. It is nil when cluster mode is off.
	Topology Topology
	// Access decides who may do what. Without it everyone may do everything.
	Access Access
	// Interceptor returns who is to be shown the requests that a client has just sent, or nil.
	Interceptor func() Interceptor
	// Libraries holds the function libraries.
	Libraries Libraries
	// ScriptFlags returns the flags of a script command, which its script declares.
	ScriptFlags func(spec *command.Spec, args []string) command.Flags
	// MakeRoom evicts keys before a request, and reports whether memory is
	// within maxmemory. It is called only when there is such a limit.
	MakeRoom func() bool
	// Touch returns a key's new Access after a use. fresh is set for a new key.
	Touch func(access uint32, fresh bool) uint32
	// DiskError returns the MISCONF error while data cannot be persisted.
	DiskError func() error
	// EnoughReplicas applies min-replicas-to-write.
	EnoughReplicas func() bool
	// RewriteConfig does CONFIG REWRITE's work, in place of the node's own file.
	RewriteConfig func() error
	// ClusterSecret returns the password of InternalUser, in a cluster that has one.
	ClusterSecret func() string
	// Notify publishes a keyspace notification of a class that is turned on, for the current database.
	Notify func(event, key string)
	// NotifyFields follows Notify where the event concerns some fields of a hash, and a channel for those is on.
	NotifyFields func(event, key string, fields []string)

	// Effects are told of each unit of change.
	Effects Listeners[Effects]
	// AfterUnit runs when a unit of change ends, effects or none.
	AfterUnit Signals
	// BeforeCommand and AfterCommand bracket each handler, nested ones too. A
	// command that blocks gets them once: at the start and at the very end.
	BeforeCommand, AfterCommand Listeners[*Call]
	// Refused is told of each request that was not let through to its handler.
	Refused Listeners[*Call]
	// KeyChanged is told of each key that changes or goes.
	KeyChanged Listeners[string]
	// Flushed runs when a database has been emptied, or all have been replaced.
	Flushed Signals
	// Saving fills in the annex of each snapshot, and Installed is told of that of one which has been loaded.
	Saving, Installed Listeners[*Annex]
	// SlotLost is told of each slot that this node's shard stops serving.
	SlotLost Listeners[int]
	// SessionReset is told of RESET, and of a session that is closing.
	SessionReset Listeners[*Session]
	// SessionClosed is told of a session that has gone.
	SessionClosed Listeners[*Session]
	// StatsReset runs on CONFIG RESETSTAT.
	StatsReset Signals

	// ConfigChanged runs after CONFIG SET has changed Config, with the values
	// from before. If one fails, those are put back and all run again.
	ConfigChanged []func(before *config.Config) error
	// Info holds the writers of each section of INFO, by its lower-case name.
	Info map[string][]func(*Info)
	// Debug holds the subcommands of DEBUG, by their lower-case names.
	Debug map[string]DebugCommand
}

// Listeners are functions to be told of something.
type Listeners[T any] []func(T)

// Add adds a listener.
func (l *Listeners[T]) Add(f func(T)) { *l = append(*l, f) }

// Tell calls every listener.
func (l Listeners[T]) Tell(value T) {
	for _, f := range l {
		f(value)
	}
}

// Signals are listeners that need no argument.
type Signals []func()

// Add adds a listener.
func (s *Signals) Add(f func()) { *s = append(*s, f) }

// Tell calls every listener.
func (s Signals) Tell() {
	for _, f := range s {
		f()
	}
}

// Access authenticates and authorises clients. The engine does not ask it about
// sessions that it must obey, nor about the sandbox's own.
type Access interface {
	// Greet gives a new or reset session its user.
	Greet(s *Session)
	// MustAuthenticate reports whether the session has yet to log in.
	MustAuthenticate(s *Session) bool
	// Authenticate logs the session in, or returns the error to reply with.
	Authenticate(c *Call, user, password string) error
	// AuthenticateAny logs the session in, with no password, as the first of the users that exists and is on.
	AuthenticateAny(c *Call, users []string)
	// Authorize returns the error for a call that the session's user may not make.
	Authorize(c *Call) error
	// Allows is Authorize that only asks: it leaves no trace in the ACL log.
	Allows(c *Call) bool
	// ReadsAnyKey reports whether the call would be allowed whatever keys it read.
	ReadsAnyKey(c *Call) bool
	// HasUser reports whether there is such a user.
	HasUser(name string) bool
	// Open reports whether anybody can log in without a password.
	Open() bool
}

// MayReadAnyKey reports whether the call may read keys that its arguments do not
// name, as the patterns of SORT do.
func (c *Call) MayReadAnyKey() bool {
	return c.engine.Hooks.Access == nil || c.Origin().Session.trusted() || c.engine.Hooks.Access.ReadsAnyKey(c)
}

// DebugCommand is a subcommand of DEBUG.
type DebugCommand struct {
	// Arity counts DEBUG and the subcommand too. A negative one is a minimum.
	Arity int
	// Usage is its arguments and Summary what it does, for DEBUG HELP.
	Usage, Summary string
	Run            Handler
}

// HandleDebug adds a subcommand to DEBUG.
func (e *Engine) HandleDebug(name string, subcommand DebugCommand) {
	if e.Hooks.Debug == nil {
		e.Hooks.Debug = map[string]DebugCommand{}
	}
	e.Hooks.Debug[name] = subcommand
}

// OnConfigChange adds to Hooks.ConfigChanged.
func (e *Engine) OnConfigChange(apply func(before *config.Config) error) {
	e.Hooks.ConfigChanged = append(e.Hooks.ConfigChanged, apply)
}
