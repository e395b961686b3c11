package engine

import (
	"strconv"

	"github.com/shardlab/shardlab/node/internal/core/command"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// Effects are the commands that repeat one unit of change, encoded as requests.
// The bytes are for reading, and valid only while the listener runs.
type Effects struct {
	// AOF is for the append-only file, and Stream for the replicas. Either may be
	// empty. Stream is so on a replica, which passes on its primary's bytes instead.
	AOF, Stream []byte
	// AOFIn and StreamIn are their databases. See [Selected.Follow].
	AOFIn, StreamIn Selection
	// Session made the change. It is nil when the node did, as by expiry.
	Session *Session
	// Writes counts the client's commands that changed data.
	Writes int
	// Commands counts those in AOF, without MULTI, EXEC and SELECT.
	Commands int
	// Doomed says that the node crashes in this turn, and that no replica is to get this change or a later one.
	Doomed bool
}

// Selection is the database that some commands begin in, and the one that their own SELECTs end in.
type Selection struct{ First, Last int }

// Selected is the database that a file or a stream of commands is in. The zero
// value has yet to name one.
type Selected struct {
	Database int
	Named    bool
}

// Follow appends the SELECT, if any, that must come before some commands, and goes where they end.
func (s *Selected) Follow(dst []byte, in Selection) []byte {
	if !s.Named || s.Database != in.First {
		dst = appendSelect(dst, in.First)
	}
	s.Database, s.Named = in.Last, true
	return dst
}

func appendSelect(dst []byte, database int) []byte {
	return resp.AppendRequest(dst, "SELECT", strconv.Itoa(database))
}

// Destination says where an effect goes.
type Destination uint8

// The destinations.
const (
	ToAOF Destination = 1 << iota
	ToReplicas
	Everywhere = ToAOF | ToReplicas
)

type effects struct {
	aof, stream batch
	writes      int
	// Muted is where effects are kept from going. Scripts can set it.
	muted Destination
}

// Propagate has the AOF and the replicas apply this command in place of the one
// that was called. A replica must apply effects, not requests, so call it
// wherever the outcome depends on time or chance. It may be called repeatedly.
func (c *Call) Propagate(args ...string) {
	c.propagated = true
	c.Emit(Everywhere, args...)
}

// PropagateNothing keeps the command as called from being propagated.
func (c *Call) PropagateNothing() { c.propagated = true }

// Dirty records a change that is to be propagated but touches no key.
func (e *Engine) Dirty() { e.Stats.Changes++ }

// Emit adds an effect on the current database to the current unit of change.
func (e *Engine) Emit(to Destination, args ...string) {
	e.emit(to, "", args)
}

// MuteEffects keeps effects from the given destinations, until it is called with none.
func (e *Engine) MuteEffects(to Destination) { e.effects.muted = to }

// emit takes a request that is encoded already, or else its arguments.
func (e *Engine) emit(to Destination, raw string, args []string) {
	if e.running != nil && e.running.Session.Kind == Loader {
		return
	}
	to &^= e.effects.muted
	if to&ToAOF != 0 {
		e.effects.aof.add(e.database, raw, args)
	}
	if to&ToReplicas != 0 && !e.replica {
		e.effects.stream.add(e.database, raw, args)
	}
}

// recordEffects propagates a call as it was made, unless its handler did better.
func (e *Engine) recordEffects(c *Call) {
	if c.changes == 0 || c.Session.Kind == Loader || runsOthers(c.Spec) {
		return
	}
	// A key that MIGRATE moves is a write where it arrives, and can be lost only there.
	if !c.Session.Kind.Obeyed() && c.Spec.Name != "migrate" {
		e.effects.writes++
	}
	if !c.propagated {
		e.emit(Everywhere, c.raw, c.Args)
	}
}

// runsOthers reports whether a command's changes are those of the commands it runs.
func runsOthers(spec *command.Spec) bool {
	return spec.Name == "exec" || spec.Flags.Any(command.NoMandatoryKeys)
}

func (e *Engine) commitEffects(by *Session) {
	pending := &e.effects
	if pending.aof.commands > 0 || pending.stream.commands > 0 {
		e.Hooks.Effects.Tell(Effects{
			AOF: pending.aof.seal(), Stream: pending.stream.seal(), AOFIn: pending.aof.in, StreamIn: pending.stream.in,
			Session: by, Writes: pending.writes, Commands: pending.aof.commands,
			Doomed: by != nil && by.fate != nil && by.fate.crash && pending.writes > 0,
		})
		pending.aof.reset()
		pending.stream.reset()
	}
	pending.writes = 0
}
