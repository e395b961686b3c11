package network

import (
	"cmp"
	"context"
	"errors"
	"io"
	"net"
	"os"
	"slices"
	"strconv"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/node/testdata/testkit"
	"github.com/shardlab/shardlab/sandbox/internal/clock"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// station is a host that listens on both its ports.
type station struct {
	*Host
	clientPort, busPort net.Listener
}

type testNet struct {
	testing.TB
	*Network
	clock   *clock.Protocol
	a, b, c station
	// polled has the poller take each connection, where there is one.
	polled bool
}

func newTestNet(t testing.TB, config Config) *testNet {
	t.Helper()
	config.Clock = clock.NewProtocol()
	n := &testNet{TB: t, Network: New(config), clock: config.Clock}
	t.Cleanup(n.clock.Close)
	t.Cleanup(n.Close)
	hosts := must(n.Reserve(0, 3))
	n.a, n.b, n.c = listenOn(hosts[0]), listenOn(hosts[1]), listenOn(hosts[2])
	return n
}

// overEachLink runs a test over TCP, with and without the poller, and through memory.
func overEachLink(t *testing.T, test func(n *testNet)) {
	t.Helper()
	t.Parallel()
	for _, name := range []string{"tcp", "polled", "memory"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			n := newTestNet(t, Config{InMemory: name == "memory"})
			n.polled = name == "polled"
			test(n)
		})
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func local(port int) string { return "127.0.0.1:" + strconv.Itoa(port) }

func listenOn(h *Host) station {
	return station{h, must(h.Listen(host.Clients, local(h.Port()))), must(h.Listen(host.Bus, local(h.BusPort())))}
}

func (n *testNet) keep(c net.Conn, err error) net.Conn {
	n.Helper()
	if err != nil {
		n.Fatal(err)
	}
	n.Cleanup(func() { c.Close() })
	if own, ok := c.(*conn); ok && n.polled {
		own.Parks()
	}
	return c
}

func (n *testNet) link(from, to station, traffic host.Traffic) (near, far net.Conn) {
	n.Helper()
	l := to.clientPort
	if traffic == host.Bus {
		l = to.busPort
	}
	return n.keep(from.Dial(n.Context(), traffic, l.Addr().String())), n.keep(l.Accept())
}

// visit connects from outside the sandbox.
func (n *testNet) visit(l net.Listener) (outside, inside net.Conn) {
	n.Helper()
	return n.keep(net.Dial("tcp", l.Addr().String())), n.keep(l.Accept())
}

func (n *testNet) isolate(s station, p Partition) {
	p.Groups = [][]int{{s.Port()}}
	n.SetFaults(Faults{Partitions: []Partition{p}})
}

func (n *testNet) heal() { n.SetFaults(Faults{}) }

func (n *testNet) send(c net.Conn, text string) {
	n.Helper()
	if _, err := io.WriteString(c, text); err != nil {
		n.Fatalf("writing %q: %v", text, err)
	}
}

func (n *testNet) wantText(c net.Conn, want string) {
	n.Helper()
	_ = c.SetReadDeadline(time.Now().Add(time.Minute))
	got := make([]byte, len(want))
	if _, err := io.ReadFull(c, got); err != nil || string(got) != want {
		n.Fatalf("read %q, %v; want %q", got, err, want)
	}
}

func (n *testNet) wantReadError(c net.Conn, within time.Duration, want error) {
	n.Helper()
	_ = c.SetReadDeadline(time.Now().Add(within))
	if count, err := c.Read(make([]byte, 1)); !errors.Is(err, want) {
		n.Fatalf("read %d bytes, %v; want %v", count, err, want)
	}
}

// idle reads for a moment of wall time from a connection to which nothing was sent.
func (n *testNet) idle(c net.Conn) {
	n.Helper()
	n.wantReadError(c, 20*time.Millisecond, os.ErrDeadlineExceeded)
}

// wantHeld checks that a node's end still has all that was written to it, so
// that none of it can arrive. A close reads as "EOF".
func (n *testNet) wantHeld(sender net.Conn, want string) {
	n.Helper()
	c, held := sender.(*conn), ""
	c.link.Lock()
	defer c.link.Unlock()
	if c.backlog != nil {
		for _, p := range c.backlog.parcels {
			held += cmp.Or(string(p.data), "EOF")
		}
	}
	if held != want {
		n.Fatalf("it holds %q, want %q", held, want)
	}
}

// stalls counts what waits on a node's end for a fault to pass.
func (n *testNet) stalls(c net.Conn) int {
	n.mu.Lock()
	defer n.mu.Unlock()
	return n.stalled[c.(*conn)]
}

// wantDeaf checks that a Read on a node's end comes to wait for a fault to pass, with nothing read.
func (n *testNet) wantDeaf(c net.Conn) {
	n.Helper()
	_ = c.SetReadDeadline(time.Time{})
	before, ended := n.stalls(c), make(chan error, 1)
	go func() { _, err := c.Read(make([]byte, 1)); ended <- err }()
	testkit.Until(n, "the Read stalls", func() bool { return len(ended) > 0 || n.stalls(c) > before })
	_ = c.SetReadDeadline(longAgo)
	if err := <-ended; !errors.Is(err, os.ErrDeadlineExceeded) {
		n.Fatalf("the Read was not held up: %v", err)
	}
}

// whenHeld returns a context that calls f if a Dial waits on it for a partition to heal.
func (n *testNet) whenHeld(ctx context.Context, f func()) context.Context {
	return watchedContext{ctx, func() {
		listeners := n.listeners()
		n.mu.Lock()
		connecting := slices.ContainsFunc(listeners, func(l *listener) bool { return l.dialling > 0 })
		n.mu.Unlock()
		if !connecting {
			f()
		}
	}}
}

type watchedContext struct {
	context.Context
	onDone func()
}

func (w watchedContext) Done() <-chan struct{} {
	w.onDone()
	return w.Context.Done()
}

func (n *testNet) wantPassage(from, to net.Conn) {
	n.Helper()
	n.send(from, "through")
	n.wantText(to, "through")
}
