package engine

import (
	"github.com/shardlab/shardlab/node/internal/core/command"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// Why a request may be refused.
const (
	ErrNoAuth      resp.Error = "NOAUTH Authentication required."
	ErrOOM         resp.Error = "OOM command not allowed when used memory > 'maxmemory'."
	ErrNoReplicas  resp.Error = "NOREPLICAS Not enough good replicas to write."
	ErrReadOnly    resp.Error = "READONLY You can't write against a read only replica."
	ErrPrimaryDown resp.Error = "MASTERDOWN Link with MASTER is down and replica-serve-stale-data is set to 'no'."

	errNoDebug resp.Error = `ERR DEBUG command not allowed. If the enable-debug-command option is set to "local", ` +
		"you can run it from a local connection, otherwise you need to set this option " +
		"in the configuration file, and then restart the server."
)

// demands are the flags of everything that a request would run: for EXEC, the
// whole transaction.
type demands struct {
	some command.Flags // set on at least one command
	all  command.Flags // set on every command
}

func (c *Call) demands() demands {
	flags := c.Spec.Flags
	if c.Spec.Categories&command.CatScripting != 0 && c.engine.Hooks.ScriptFlags != nil {
		flags = c.engine.Hooks.ScriptFlags(c.Spec, c.Args)
	}
	if tx := &c.Session.tx; tx.open && c.Spec.Name == "exec" {
		return demands{some: flags | tx.demands.some, all: flags & tx.demands.all}
	}
	return demands{some: flags, all: flags}
}

// admit returns why a request may not run, or nil. Where several reasons hold,
// the order decides which one the client hears, and it is Valkey's.
func (e *Engine) admit(c *Call) error {
	if kind := c.Session.Kind; kind.Obeyed() {
		if kind == Importer {
			return e.importRefusal(c)
		}
		return nil
	}
	if err := e.permissionRefusal(c); err != nil {
		return err
	}
	needs := c.demands()
	if err := e.route(c, needs.some); err != nil {
		return err
	}
	if e.Busy == nil {
		e.OutOfMemory = e.Config.MaxMemory > 0 && e.Hooks.MakeRoom != nil && !e.Hooks.MakeRoom()
	}
	if e.OutOfMemory && needs.some.Any(command.DenyOOM) {
		return ErrOOM
	}
	if needs.some.Any(command.Write) {
		if err := e.WriteRefusal(); err != nil {
			return err
		}
	} else if c.Spec.Name == "ping" && e.Hooks.DiskError != nil {
		if err := e.Hooks.DiskError(); err != nil {
			return err
		}
	}
	return e.stateRefusal(c, needs)
}

func (e *Engine) permissionRefusal(c *Call) error {
	s, flags := c.Session, c.Spec.Flags
	switch {
	case flags.Any(command.Protected) && s.Kind != Control && !e.Config.EnableDebugCommand.Allows(s.Local()):
		return errNoDebug
	case !flags.Any(command.NoAuth) && s.MustAuthenticate():
		return ErrNoAuth
	case s.tx.open && flags.Any(command.NoMulti):
		if c.Has(flavor.NamedRefusals) {
			return resp.Errorf("ERR Command '%s' not allowed inside a transaction", c.Spec.Name)
		}
		return resp.Error("ERR Command not allowed inside a transaction")
	}
	return e.Authorize(c)
}

// Authorize returns the error for a call that ACLs forbid.
func (e *Engine) Authorize(c *Call) error {
	if e.Hooks.Access == nil || c.Origin().Session.trusted() {
		return nil
	}
	return e.Hooks.Access.Authorize(c)
}

func (s *Session) trusted() bool {
	return s.Kind == Control || s.Kind == Exporter || s.Admin || s.Internal || s.Kind.Obeyed()
}

// MustAuthenticate reports whether the session has yet to log in.
func (s *Session) MustAuthenticate() bool {
	access := s.engine.Hooks.Access
	return access != nil && !s.trusted() && access.MustAuthenticate(s)
}

// Certify logs the session in as one of the users that its certificate names.
func (s *Session) Certify(users []string) {
	if e := s.engine; e.Hooks.Access != nil && len(users) > 0 {
		e.Hooks.Access.AuthenticateAny(&Call{engine: e, Config: e.Config, Session: s}, users)
	}
}

// WriteRefusal returns why the node takes no write from a client now, or nil.
func (e *Engine) WriteRefusal() error {
	if e.Hooks.DiskError != nil {
		if err := e.Hooks.DiskError(); err != nil {
			return err
		}
	}
	switch {
	case !e.replica && e.Hooks.EnoughReplicas != nil && !e.Hooks.EnoughReplicas():
		return ErrNoReplicas
	case e.replica && e.Config.ReplicaReadOnly:
		return ErrReadOnly
	}
	return nil
}

// RefusesStale reports whether the node is a replica that may not serve what it has.
func (e *Engine) RefusesStale() bool {
	return e.replica && !e.PrimaryLinkUp && !e.Config.ReplicaServeStaleData
}

func (e *Engine) stateRefusal(c *Call, needs demands) error {
	s := c.Session
	switch {
	case s.Subscriptions.Any() && !s.Out.RESP3 && !allowedWhileSubscribed(c.Spec):
		return resp.Errorf("ERR Can't execute '%s': only (P|S)SUBSCRIBE / (P|S)UNSUBSCRIBE / "+
			"PING / QUIT / RESET are allowed in this context", c.Spec.Name)
	case e.RefusesStale() && !needs.all.Any(command.Stale):
		return ErrPrimaryDown
	case e.Loading && !needs.all.Any(command.Loading):
		return e.LoadingError()
	case e.Busy != nil && !c.Spec.Flags.Any(command.AllowBusy):
		return e.Busy
	case s.Kind == Replica && needs.some.Any(command.Write|command.ReadOnly|command.MayReplicate):
		return resp.Error("ERR Replica can't interact with the keyspace")
	}
	return nil
}

// LoadingError is the answer to a request that cannot be served while data is loaded.
func (e *Engine) LoadingError() error {
	return resp.Errorf("LOADING %s is loading the dataset in memory", e.ServerName())
}

func isSubscription(spec *command.Spec) bool {
	return spec.Flags.Any(command.PubSub) && spec.Flags.Any(command.NoScript)
}

func allowedWhileSubscribed(spec *command.Spec) bool {
	return isSubscription(spec) || spec.Name == "ping" || spec.Name == "quit" || spec.Name == "reset"
}
