package node

import (
	"maps"
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node/internal/core/command"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/lua/script"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
	"github.com/shardlab/shardlab/node/slot"
)

// Interceptor sees every command of a node's clients, and may interfere with it.
// It is called under the rules for Env's callbacks. It never sees replication,
// another node of a sandbox, [Node.Connect], or an [AdminUser] that has set no
// client name.
type Interceptor interface {
	// Intercept is shown each command as it arrives, and each call of a script.
	// It returns nil to leave it alone. A verdict on one that is Refused or
	// InScript is ignored.
	Intercept(Request) *Verdict
	// Failed is told of each error reply, redirects too, and of each that a
	// transaction or a script gets from one of its commands. Where an error
	// rewords another, as EXECABORT does, it is told of both.
	Failed(r Request, reply string)
}

// Request is a command that has arrived.
type Request struct {
	// Node is the port of the node that got it, and Replica whether that is one.
	Node    int
	Replica bool
	// Client is its name if it set one, or else its address.
	Client string
	// CommandInfo is empty for an unknown command. EXEC is a Write if it runs one.
	CommandInfo
	// Args have their passwords hidden.
	Args []string
	// Keys are, for EXEC, those of its commands. Slot is that of the first, or -1.
	Keys []string
	Slot int
	// Refused says that the node answers it with an error or a redirect, and does not run it.
	Refused bool
	// Asking says that it follows ASKING.
	Asking bool
	// InScript says that a script has called it.
	InScript bool
}

// CommandInfo is what holds for every use of a command.
type CommandInfo struct {
	// Name is in capitals, as in "GET" and "CLUSTER SLOTS".
	Name string
	// Write says that it may change keys, as a script may.
	Write bool
	// Keyed says that it can name keys, or else channels if it is PubSub.
	Keyed, PubSub bool
	// Setup marks what a client library sends of its own accord, to set up a
	// connection or to learn the topology.
	Setup bool
}

// Verdict is what becomes of a command. While one is held, its connection runs
// no other, and every other connection is served.
//
// A command that is queued runs with its EXEC. So After, LoseReply and LoseWrite
// fall on the command that ends the transaction.
type Verdict struct {
	// Before holds the command until proceed is called, once, from any goroutine.
	// The node then decides afresh whether the command is its to run.
	Before func(proceed func())
	// Error is its reply, in place of running it. One of [ErrorNames] stands for the whole text.
	Error string
	// LoseRequest resets its connection in place of running it.
	LoseRequest bool

	// After is called once it has run and has been sent to the replicas. It
	// holds the reply as Before holds the command.
	After func(proceed func())
	// LoseReply resets its connection in place of the reply.
	LoseReply bool
	// LoseWrite keeps it from the replicas, and crashes the node once the reply has left.
	LoseWrite bool
}

var namedErrors = map[string]func(*engine.Engine) error{
	"LOADING":     (*engine.Engine).LoadingError,
	"BUSY":        script.BusyError,
	"TRYAGAIN":    func(*engine.Engine) error { return engine.ErrTryAgain },
	"CLUSTERDOWN": func(*engine.Engine) error { return engine.ErrClusterDown },
	"READONLY":    func(*engine.Engine) error { return engine.ErrReadOnly },
	"MASTERDOWN":  func(*engine.Engine) error { return engine.ErrPrimaryDown },
	"OOM":         func(*engine.Engine) error { return engine.ErrOOM },
	"NOREPLICAS":  func(*engine.Engine) error { return engine.ErrNoReplicas },
	"NOSCRIPT":    script.NoScriptError,
}

// ErrorNames returns the errors that a [Verdict] can ask for by name, such as LOADING.
func ErrorNames() []string { return slices.Sorted(maps.Keys(namedErrors)) }

// Commands describes every command and subcommand that an [Interceptor] can be shown, in any version.
func Commands() (all []CommandInfo) {
	seen := map[string]bool{}
	for _, f := range flavor.All() {
		for _, spec := range command.Of(f).All() {
			if !seen[spec.Name] && !engine.IsReplication(spec.Name) {
				seen[spec.Name], all = true, append(all, describeCommand(spec))
			}
		}
	}
	return all
}

func describeCommand(spec *command.Spec) CommandInfo {
	family, _, _ := strings.Cut(spec.Name, "|")
	return CommandInfo{
		Name:   strings.ToUpper(strings.Replace(spec.Name, "|", " ", 1)),
		Write:  spec.Flags.Any(command.Write) || slices.Contains([]string{"eval", "evalsha", "fcall", "exec"}, spec.Name),
		Keyed:  len(spec.Keys) > 0 || spec.Name == "exec",
		PubSub: spec.Flags.Any(command.PubSub),
		Setup:  slices.Contains([]string{"hello", "auth", "client", "cluster", "command", "ping", "asking", "readonly"}, family),
	}
}

// interception is an Interceptor as the engine sees it.
type interception struct {
	engine *engine.Engine
	with   Interceptor
}

func (s *server) offerInterception() {
	if find := s.env.Interceptor; find != nil {
		s.engine.Hooks.Interceptor = func() engine.Interceptor {
			if with := find(); with != nil {
				return interception{s.engine, with}
			}
			return nil
		}
	}
}

func (i interception) Intercept(c *engine.Call) *engine.Verdict {
	v := i.with.Intercept(i.describe(c))
	if v == nil {
		return nil
	}
	verdict := &engine.Verdict{Before: v.Before, After: v.After, LoseRequest: v.LoseRequest, LoseReply: v.LoseReply, LoseWrite: v.LoseWrite}
	if named := namedErrors[v.Error]; named != nil {
		verdict.Error = named(i.engine)
	} else if v.Error != "" {
		verdict.Error = resp.Error(v.Error)
	}
	return verdict
}

func (i interception) Failed(c *engine.Call, reply resp.Error) {
	i.with.Failed(i.describe(c), i.engine.HideAdminKey(string(reply)))
}

func (i interception) describe(c *engine.Call) Request {
	s := c.Origin().Session
	r := Request{
		Node: i.engine.Process.Port(), Replica: i.engine.IsReplica(), Client: clientName(s), Slot: engine.NoSlot,
		Refused: c.Err != nil, Asking: s.Asking, InScript: c.Session.Kind == engine.Script,
	}
	if len(c.Args) > 0 {
		r.Args = c.ShownArgs()
	}
	if c.Spec == nil {
		return r
	}
	r.CommandInfo = describeCommand(c.Spec)
	calls := []*engine.Call{c}
	if c.Spec.Name == "exec" {
		calls = c.Queued()
		r.Write = slices.ContainsFunc(calls, func(queued *engine.Call) bool { return describeCommand(queued.Spec).Write })
	}
	for _, call := range calls {
		if call.Spec.Accepts(len(call.Args)) {
			for _, key := range call.Keys() {
				r.Keys = append(r.Keys, call.Args[key.Index])
			}
		}
	}
	if len(r.Keys) > 0 {
		r.Slot = slot.Of(r.Keys[0])
	}
	return r
}
