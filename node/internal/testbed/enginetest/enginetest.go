// Package enginetest runs an engine for tests of handlers, with no sockets and
// a clock that the test moves.
package enginetest

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/system/process"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// Server is an engine under test, with one client already connected.
type Server struct {
	*Client
	Engine *engine.Engine
	Clock  *Clock

	tb       testing.TB
	stream   []byte
	notified []string
}

// New starts an engine with the given families of handlers.
func New(tb testing.TB, families ...func(*engine.Engine)) *Server {
	return NewAs(tb, flavor.Default, families...)
}

// NewAs is New for another version of the server.
func NewAs(tb testing.TB, f flavor.Flavor, families ...func(*engine.Engine)) *Server {
	cfg := config.DefaultAs(f)
	s := &Server{tb: tb, Clock: NewClock()}
	p := process.New(process.World{
		Config: &cfg, ProtocolClock: s.Clock, KeyClock: s.Clock, Network: host.TCP{}, Disk: host.Memory(),
		Random: process.NewRandom(rand.NewPCG(1, 2)), OnEvent: func(event.Event) {}, OnChange: func() {},
	})
	tb.Cleanup(func() {
		p.Exit(nil)
		<-p.Done()
	})
	s.Engine = engine.New(p)
	s.Engine.Hooks.Effects.Add(func(effects engine.Effects) { s.stream = append(s.stream, effects.Stream...) })
	s.Engine.Hooks.Notify = func(event, key string) { s.notified = append(s.notified, event+" "+key) }
	s.Turn(func() {
		for _, register := range families {
			register(s.Engine)
		}
	})
	s.Client = s.Connect()
	return s
}

// Turn runs f in a turn of the engine's process, and fails the test if that crashes it.
func (s *Server) Turn(f func()) {
	s.tb.Helper()
	p := s.Engine.Process
	if p.Do(f) {
		return
	}
	if crash, ok := p.Err().(*process.Crash); ok { //nolint:errorlint // it is never wrapped
		s.tb.Fatalf("%v\n%s", crash, crash.Stack)
	}
}

// WantEffects checks what has been propagated since it was last called.
func (s *Server) WantEffects(want ...string) {
	s.tb.Helper()
	var got []string
	var parser resp.Parser
	for len(s.stream) > 0 {
		req, _, _ := parser.Parse(s.stream, resp.Limits{MaxBulk: resp.MaxReply})
		got, s.stream = append(got, strings.Join(req.Args, " ")), s.stream[len(req.Raw):]
	}
	s.compare("effects", got, want)
}

// WantNotified checks the keyspace notifications, each as "event key", since it
// was last called. The first call turns them on.
func (s *Server) WantNotified(want ...string) {
	s.tb.Helper()
	s.Engine.Config.NotifyKeyspaceEvents |= config.NotifyAll
	s.compare("notifications", s.notified, want)
	s.notified = nil
}

func (s *Server) compare(what string, got, want []string) {
	s.tb.Helper()
	if strings.Join(got, "\n") != strings.Join(want, "\n") {
		s.tb.Errorf("%s\n got: %q\nwant: %q", what, got, want)
	}
}
