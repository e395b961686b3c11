// Package network is the network that a sandbox's nodes run on, and its faults.
//
// Nodes always listen on real TCP ports, which the network holds for them even
// while they are down. Links between nodes run over TCP or through memory.
// Either way the network knows both ends of a link, so it can hold back what a
// partition or a delay affects, and tell the clock which bytes are unread.
package network

import (
	"maps"
	"math/rand/v2"
	"net"
	"net/netip"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/sandbox/internal/clock"
)

// Config describes a network.
type Config struct {
	// Clock times the bus's delays, and stops its delivery while paused.
	Clock *clock.Protocol
	// Bind is where nodes listen for clients. It defaults to 127.0.0.1.
	Bind netip.Addr
	// InMemory carries the links between nodes through memory, not TCP.
	InMemory bool
	// Seed seeds the jitter of delays.
	Seed uint64
}

// Network connects the nodes of one sandbox.
type Network struct {
	config   Config
	busClock *clock.Member
	rules    atomic.Pointer[rules] // never nil
	poller   poller
	// dialsHeld is nil, or is closed when nodes may dial again.
	dialsHeld atomic.Pointer[chan struct{}]
	// descriptors is how many the process may have open.
	descriptors int

	// mu is taken after a link's lock, never before it. It also guards the
	// fields of hosts, ports and listeners.
	mu      sync.Mutex
	ports   map[uint16][]*port
	stalled map[*conn]int // connections with something that waits for a fault to end
	random  *rand.Rand
	closed  bool
	// endpoints are the listeners of OpenEndpoint, and dealing counts their goroutines.
	endpoints []*net.TCPListener
	dealing   sync.WaitGroup
}

// New returns a network with no hosts and no faults.
func New(config Config) *Network {
	if !config.Bind.IsValid() {
		config.Bind = loopback4
	}
	config.Bind = config.Bind.Unmap()
	n := &Network{
		config:      config,
		descriptors: host.TCP{}.DescriptorLimit(),
		busClock:    config.Clock.Join(),
		ports:       map[uint16][]*port{},
		stalled:     map[*conn]int{},
		random:      rand.New(rand.NewPCG(config.Seed, 0)),
	}
	n.rules.Store(compile(Faults{}))
	config.Clock.OnResume(n.wakeStalled)
	return n
}

// Loopback returns the address at which nodes reach each other.
func (n *Network) Loopback() netip.Addr {
	if n.config.Bind.IsLoopback() {
		return n.config.Bind
	}
	return loopback4
}

// SetFaults replaces the faults in force. What only the old ones held back is
// sent on before it returns.
func (n *Network) SetFaults(faults Faults) {
	replaced := n.rules.Swap(compile(faults)).replaced
	n.updateSilence()
	close(replaced)
	n.wakeStalled()
	for _, l := range n.listeners() {
		l.interrupt()
	}
}

// Cut reports whether a partition keeps what one node sends from another.
func (n *Network) Cut(from, to int) bool { return n.rules.Load().blocks(party(from), party(to)) }

// BusLatency returns the protocol time within which running nodes have dealt
// with a frame that a node has sent them, unless a partition holds it.
func (n *Network) BusLatency(from int) time.Duration {
	_, delay := n.rules.Load().delay(party(from), host.Bus)
	return delay + 3*clock.Slack
}

// Close frees every port, and every socket that a fault has kept open. The
// nodes close the rest.
func (n *Network) Close() {
	n.mu.Lock()
	n.closed = true
	n.mu.Unlock()
	n.closeEndpoints()
	n.release(func(*port) bool { return true })
	for _, c := range n.stalledConns() {
		c.abort()
	}
	n.SetFaults(Faults{})
	n.poller.close()
}

// stall counts one more, or one less, reason to wake c when things change. To
// miss no change, a connection stalls first and then looks at the rules.
func (n *Network) stall(c *conn, delta int) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.stalled[c] += delta; n.stalled[c] == 0 {
		delete(n.stalled, c)
	}
}

func (n *Network) stalledConns() []*conn {
	n.mu.Lock()
	defer n.mu.Unlock()
	return slices.Collect(maps.Keys(n.stalled))
}

func (n *Network) wakeStalled() {
	for _, c := range n.stalledConns() {
		c.link.Lock()
		c.flush()
		c.link.changed.Broadcast()
		c.link.Unlock()
	}
}

func (n *Network) listeners() (all []*listener) {
	n.mu.Lock()
	defer n.mu.Unlock()
	for _, ports := range n.ports {
		for _, p := range ports {
			if p.listener != nil {
				all = append(all, p.listener)
			}
		}
	}
	return all
}
