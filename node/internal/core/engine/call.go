package engine

import (
	"slices"
	"strings"
	"time"

	"github.com/shardlab/shardlab/node/internal/core/command"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// Call is one run of one command, and all that its handler may use: the
// arguments, the reply, the client and the keys. See [Engine.With] for the rest.
type Call struct {
	Config  *config.Config
	Session *Session
	// Spec is nil only in a call that was refused as unknown.
	Spec *command.Spec
	// Args start with the command's name and fit its arity. The slice is reused
	// afterwards, but its strings may be kept.
	Args  []string
	Reply *resp.Writer
	// Slot is the slot of its keys, or NoSlot.
	Slot int
	// Outer is the EXEC or script call that this one is part of, if any.
	Outer *Call

	// RequestLen is how many bytes the request took to arrive. It is 0 in a script.
	RequestLen int

	// Err, Duration and ReplyLen are set once it has ended.
	Err      error
	Duration time.Duration
	ReplyLen int

	engine      *Engine
	raw         string // Args as they arrived, if that is a form to propagate
	keys        []command.Key
	keysKnown   bool
	secrets     []int
	changes     int64
	propagated  bool
	started     bool
	intercepted bool
	deadline    time.Time // of a blocking command, kept when it blocks again
}

// NoSlot is the Slot of a call that names no key, or of any call outside cluster mode.
const NoSlot = -1

// Nested returns a call to be made as part of c, by the given session, for Run.
func (c *Call) Nested(s *Session, spec *command.Spec, args []string) *Call {
	return &Call{engine: c.engine, Config: c.Config, Session: s, Spec: spec, Args: args, Reply: &s.Out, Slot: c.Slot, Outer: c}
}

// Origin returns the outermost call: the one that a client made.
func (c *Call) Origin() *Call {
	for c.Outer != nil {
		c = c.Outer
	}
	return c
}

// Running returns the innermost command in progress, or nil.
func (e *Engine) Running() *Call { return e.running }

// Keys returns the keys among the arguments.
func (c *Call) Keys() []command.Key {
	if !c.keysKnown {
		c.keys, c.keysKnown = c.Spec.AppendKeys(c.keys[:0], c.Args), true
	}
	return c.keys
}

const redacted = "(redacted)"

// Redact hides arguments from MONITOR, the slow log and traces.
func (c *Call) Redact(indexes ...int) { c.secrets = append(c.secrets, indexes...) }

// ShownArgs returns a copy of Args that is safe to show. A call that was refused
// never got to Redact, so the commands that take passwords show only their name.
func (c *Call) ShownArgs() []string {
	shown := make([]string, len(c.Args))
	for i, arg := range c.Args {
		shown[i] = c.engine.HideAdminKey(arg)
	}
	for _, i := range c.secrets {
		shown[i] = redacted
	}
	if !c.started && slices.Contains([]string{"auth", "hello", "migrate", "acl", "config"}, strings.ToLower(shown[0])) {
		for i := 1; i < len(shown); i++ {
			shown[i] = redacted
		}
	}
	return shown
}

// detach returns a copy that outlives the request.
func (c *Call) detach() *Call {
	kept := *c
	kept.Args, kept.keys, kept.keysKnown = slices.Clone(c.Args), nil, false
	return &kept
}
