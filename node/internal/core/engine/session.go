package engine

import (
	"cmp"
	"maps"
	"net"
	"slices"

	"github.com/shardlab/shardlab/node/internal/core/command"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/system/process"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// Kind says who is behind a session.
type Kind uint8

// The kinds of session.
const (
	// Client is an ordinary client.
	Client Kind = iota
	// Control is the sandbox. It needs no password and is not listed as a client.
	Control
	// Replica is a client that has asked for the replication stream.
	Replica
	// Primary carries the replication stream to this node.
	Primary
	// Loader replays the AOF.
	Loader
	// Script makes the calls of a script.
	Script
	// Importer carries the keys of an atomic slot migration to this node.
	Importer
	// Exporter carries them from this node, and what the target says back.
	Exporter
)

// Obeyed reports whether the session's commands were decided elsewhere, so that
// they are applied without question and without reply.
func (k Kind) Obeyed() bool { return k == Primary || k == Loader || k == Importer }

// Conn is a session's connection. *process.Conn is one.
type Conn interface {
	Send(p []byte)
	Queued() int
	Close() error
	CloseWhenSent()
	ResetWhenSent()
	LocalAddr() net.Addr
	RemoteAddr() net.Addr
}

// User is an ACL user.
type User interface{ Name() string }

// Subscriptions counts what a session has subscribed to.
type Subscriptions struct{ Channels, Patterns, Shards int }

// Any reports whether the session is in subscribed mode.
func (s Subscriptions) Any() bool { return s != Subscriptions{} }

// Tracking is how a session has set up client-side caching.
type Tracking struct {
	On, Broadcast, BrokenRedirect bool
	Redirect                      int64
}

// ReplyMode is the setting of CLIENT REPLY.
type ReplyMode uint8

// The reply modes. A skip passes through two, to silence the command after it too.
const (
	RepliesOn ReplyMode = iota
	RepliesOff
	SkipNextReply
	skipThisReply
)

// Session is the state of one client.
type Session struct {
	ID   int64
	Kind Kind
	// Conn is nil for Loader and Script sessions.
	Conn Conn
	// Out holds replies until the end of the turn, and knows the protocol version.
	Out resp.Writer
	// Database is the one that it has selected.
	Database int

	Name, LibName, LibVersion string
	User                      User
	Authenticated             bool
	ReadOnly, Asking          bool
	NoEvict, NoTouch          bool
	Monitoring                bool
	// Admin says that the client has logged in as AdminUser.
	Admin bool
	// Internal says that it has logged in as InternalUser, or is this node's end of such a connection.
	Internal bool
	// FromNode says that the client is known to be another node.
	FromNode bool
	// WantsRedirect is CLIENT CAPA redirect.
	WantsRedirect bool
	// ImportSource is CLIENT IMPORT-SOURCE.
	ImportSource  bool
	Replies       ReplyMode
	Subscriptions Subscriptions
	Tracking      Tracking
	// Overflowed says that it was closed for passing its output buffer limit.
	Overflowed bool
	// WriteOffset is the replication offset after its last write.
	WriteOffset int64
	// OnApplied is given each request of a Primary session, as it arrived, once
	// it has been applied. A transaction comes whole.
	OnApplied func(raw string)
	// OnLackingDatabase, if set, is told when a command names a database that the node
	// lacks. Whoever is obeyed must stop there, or its writes would land in another.
	OnLackingDatabase func(error)

	// Created and LastActive are key time in Unix milliseconds.
	Created, LastActive         int64
	LastCommand                 *command.Spec
	Commands, BytesIn, BytesOut int64

	engine *Engine
	parser resp.Parser
	input  []byte // received and not yet run
	held   []byte // the raw requests of a Primary's open transaction
	call   Call   // reused for each request
	tx     transaction
	wait   *wait

	interceptor Interceptor
	fate        *replyFate
	detained    bool // by a verdict, so it runs no request

	pushes        resp.Writer // arrived while its own reply was being written
	replyStart    int         // in Out, of the command in progress
	withheld      int
	executing     bool
	unsent        bool
	flooded       bool // by pushes, so it is dropped when the turn ends
	closing       bool
	closed        bool
	overSoftSince int64
	softCheck     *process.Timer
}

// NewSession starts a session. Feed it with Receive, and Close it when its
// connection ends.
func (e *Engine) NewSession(kind Kind, conn Conn) *Session {
	e.lastID++
	s := &Session{ID: e.lastID, Kind: kind, Conn: conn, Created: e.Now(), engine: e}
	s.LastActive, s.Out.LongDoubles = s.Created, !e.Config.Flavor.Has(flavor.ShortDoubles)
	if conn != nil && kind != Control {
		e.sessions[s.ID] = s
	}
	if e.Hooks.Access != nil {
		e.Hooks.Access.Greet(s)
	}
	return s
}

// Sessions returns the connected sessions, oldest first.
func (e *Engine) Sessions() []*Session {
	return slices.SortedFunc(maps.Values(e.sessions), func(a, b *Session) int { return cmp.Compare(a.ID, b.ID) })
}

// SessionCount returns len(Sessions()).
func (e *Engine) SessionCount() int { return len(e.sessions) }

// SessionByID returns a connected session, or nil.
func (e *Engine) SessionByID(id int64) *Session { return e.sessions[id] }

// Addr returns the client's address.
func (s *Session) Addr() string {
	if s.Conn == nil {
		return ""
	}
	return s.Conn.RemoteAddr().String()
}

// Local reports whether the client is on this machine.
func (s *Session) Local() bool {
	if s.Conn == nil {
		return true
	}
	addr, isTCP := s.Conn.RemoteAddr().(*net.TCPAddr)
	return !isTCP || addr.IP.IsLoopback()
}

// Reset puts the session back as it was when it connected.
func (s *Session) Reset() {
	e := s.engine
	s.endTransaction()
	e.Hooks.SessionReset.Tell(s)
	s.Name, s.Out.RESP3, s.Replies, s.Database = "", false, RepliesOn, 0
	s.ReadOnly, s.Asking, s.NoEvict, s.NoTouch = false, false, false, false
	if e.Hooks.Access != nil {
		e.Hooks.Access.Greet(s)
	}
}

// Close ends the session now, dropping what has not been sent.
func (s *Session) Close() {
	if s.retire() && s.Conn != nil {
		_ = s.Conn.Close()
	}
}

// CloseAfterReply ends the session once its replies have been sent. It runs no
// further request.
func (s *Session) CloseAfterReply() {
	s.closing = true
	s.markUnsent()
}

// Closed reports whether the session has ended or is about to.
func (s *Session) Closed() bool { return s.closed || s.closing }

func (s *Session) retire() (wasOpen bool) {
	if s.closed {
		return false
	}
	e := s.engine
	s.closed, s.input = true, nil
	s.stopWaiting()
	s.endTransaction()
	delete(e.sessions, s.ID)
	e.Hooks.SessionReset.Tell(s)
	e.Hooks.SessionClosed.Tell(s)
	return true
}
