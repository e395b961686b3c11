package sandbox

import (
	"context"
	"crypto/tls"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox/internal/lab"
	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/settings"
)

// Sandbox is a cluster that runs in this process. It is safe for concurrent use.
type Sandbox struct {
	lab *lab.Lab
}

var _ Control = (*Sandbox)(nil)

// nobody is the audience of a typed method: a Go caller has its results.
var nobody report.Audience

// Start starts the nodes, forms them into a cluster unless they are a saved
// one, and waits until it is ready. The context bounds only that: the sandbox
// runs until [Sandbox.Stop]. A saved cluster that cannot become ready still
// starts, with a notice, so that it can be repaired. After an error nothing
// runs, a saved cluster has all its data, and of a new one no file is left.
func Start(ctx context.Context, opts ...Option) (*Sandbox, error) {
	o := &options{settings.Options{Notify: func(string) {}}}
	for _, opt := range opts {
		opt(o)
	}
	l, err := lab.Start(ctx, &o.Options)
	if err != nil {
		return nil, err
	}
	return &Sandbox{lab: l}, nil
}

// Stop implements [Control]. If the context ends first, the nodes that are
// still shutting down are killed.
func (s *Sandbox) Stop(ctx context.Context) error { return s.lab.Stop(ctx) }

// Done is closed once the sandbox has stopped, whoever stopped it.
func (s *Sandbox) Done() <-chan struct{} { return s.lab.Done() }

// Addrs returns the host:port of every node, in the order of the ports.
func (s *Sandbox) Addrs() []string { return s.lab.Fleet.Addrs() }

// Access implements [Control].
func (s *Sandbox) Access(ctx context.Context) (Access, error) { return s.lab.Access(ctx) }

// TLSConfig returns what a client needs to reach the nodes of a sandbox that
// was started [WithTLS]. For any other it returns nil.
func (s *Sandbox) TLSConfig() *tls.Config { return s.lab.Fleet.ClientTLS.Clone() }

// Do implements [Control].
func (s *Sandbox) Do(ctx context.Context, name string, args ...string) (node.Reply, error) {
	return s.lab.Do(ctx, name, args...)
}
