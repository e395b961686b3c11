package nodetest

import (
	"context"
	"net"
	"net/netip"
	"sync"
	"syscall"

	"github.com/shardlab/shardlab/node/host"
)

// network carries its nodes' ports on whichever loopback ports are free, so no
// other test can take the port of a node that is down. It reaches nothing else.
type network struct {
	mu       sync.Mutex
	lastPort int
	// sockets has the real address behind each port that is listened on.
	sockets sync.Map
}

func (w *network) nextPort() int {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.lastPort++
	return w.lastPort
}

func (w *network) Listen(_ host.Traffic, addr string) (net.Listener, error) {
	l, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	w.sockets.Store(portOf(addr), l.Addr().String())
	return &listener{l, func() { w.sockets.Delete(portOf(addr)) }}, nil
}

func (w *network) Dial(ctx context.Context, traffic host.Traffic, addr string) (net.Conn, error) {
	socket, ok := w.sockets.Load(portOf(addr))
	if !ok {
		return nil, syscall.ECONNREFUSED
	}
	return host.TCP{}.Dial(ctx, traffic, socket.(string))
}

func portOf(addr string) int {
	parsed, _ := netip.ParseAddrPort(addr)
	return int(parsed.Port())
}

type listener struct {
	net.Listener
	forget func()
}

func (l *listener) Close() error {
	l.forget()
	return l.Listener.Close()
}

// RealPort returns the port on which another program reaches the node.
func (n *Node) RealPort() int {
	socket, _ := n.network.sockets.Load(n.Port)
	return portOf(socket.(string))
}

// Admit gives a server that the test has started a port on the node's network.
func (n *Node) Admit(addr string) (port int) {
	port = n.network.nextPort()
	n.network.sockets.Store(port, addr)
	return port
}
