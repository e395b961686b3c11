package sandbox

import (
	"cmp"
	"context"
	"crypto/tls"
	"net/url"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox/internal/certs"
	"github.com/shardlab/shardlab/sandbox/internal/clock"
	"github.com/shardlab/shardlab/sandbox/internal/control"
	"github.com/shardlab/shardlab/sandbox/internal/feed"
	"github.com/shardlab/shardlab/sandbox/internal/home"
	"github.com/shardlab/shardlab/sandbox/internal/journal"
	"github.com/shardlab/shardlab/sandbox/internal/network"
)

// Sandbox is a cluster that runs in this process. It is safe for concurrent use.
type Sandbox struct {
	// settings are those it started with. Its ports are now those of members.
	settings  settings
	blueprint blueprint
	// config has the directives that all nodes share, or those of the first if each has its own.
	config node.Config
	seed   uint64
	// adminKey lets the sandbox's own connections past any ACL, as node.AdminUser. No seed fixes it.
	adminKey string
	// certificates and clientTLS are nil without TLS.
	certificates certs.Bundle
	clientTLS    *tls.Config
	// home is nil in memory, and api unless it was asked for.
	home *home.Home
	api  *control.Server

	clock    *clock.Protocol
	keyClock *clock.Key
	network  *network.Network

	// breakpoint is nil unless RunClockUntil is under way.
	breakpoint atomic.Pointer[breakpoint]

	faults faultState
	moves  moveState
	// load is nil unless the built-in traffic is running.
	load atomic.Pointer[loadRun]

	journal  *journal.Journal
	frames   feed.Feed[Frame]
	commands feed.Feed[Command]
	// tracing is held while the nodes are told whether commands are watched.
	tracing sync.Mutex
	// changed fires whenever a survey might come out differently.
	changed feed.Signal
	// launches counts the starts of nodes, to give each its own random stream.
	launches atomic.Uint64

	// ctx ends when Stop begins. halted is closed once the ports and the
	// directory are free, and done once the control API has gone too.
	ctx          context.Context
	cancel       context.CancelCauseFunc
	halted, done chan struct{}
	stopErr      error
	background   sync.WaitGroup

	// reshaping is held while nodes are added or removed.
	reshaping sync.Mutex
	mu        sync.Mutex
	// members is in the order of the ports. It is replaced, never edited.
	members []*member
}

var _ Control = (*Sandbox)(nil)

// Addrs returns the host:port of every node, in the order of the ports.
func (s *Sandbox) Addrs() []string {
	var addrs []string
	for _, m := range s.allMembers() {
		addrs = append(addrs, joinAddr(s.settings.clientHost(), m.port))
	}
	return addrs
}

// Access implements [Control].
func (s *Sandbox) Access(context.Context) (Access, error) {
	if s.ctx.Err() != nil {
		return Access{}, ErrNotRunning
	}
	members := s.allMembers()
	first := members[max(slices.IndexFunc(members, func(m *member) bool { return m.state() == Running }), 0)]
	access := Access{Addrs: s.Addrs(), User: s.settings.Login.User, Password: s.settings.Login.Password, Dir: s.dir()}
	if access.User == "" {
		access.Password = first.password()
	}
	location := url.URL{Scheme: "redis", Host: joinAddr(s.settings.clientHost(), first.port)}
	if access.User != "" || access.Password != "" {
		location.User = url.UserPassword(cmp.Or(access.User, "default"), access.Password)
	}
	if s.settings.TLS {
		location.Scheme = "rediss"
	}
	if s.settings.TLS && s.home != nil {
		access.CAFile = s.home.Path(certs.CAFile)
	}
	access.URL = location.String()
	if s.api != nil {
		access.API, access.Token = s.api.URL, s.api.Token
	}
	return access, nil
}

// spawn runs f in the background until it returns, which it must once s.ctx
// ends. It reports false, and does nothing, if the sandbox has stopped.
func (s *Sandbox) spawn(f func()) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.ctx.Err() != nil {
		return false
	}
	s.background.Go(f)
	return true
}

func (s *Sandbox) dir() string {
	if s.home == nil {
		return ""
	}
	return s.home.Dir
}

// each calls f for all the items at once, and returns the first one's error:
// the others most likely share its cause.
func each[T any](items []T, f func(T) error) error {
	errs := make([]error, len(items))
	var calls sync.WaitGroup
	for i, item := range items {
		calls.Go(func() { errs[i] = f(item) })
	}
	calls.Wait()
	return cmp.Or(errs...)
}
