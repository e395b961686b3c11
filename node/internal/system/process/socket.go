package process

import (
	"context"
	"crypto/tls"
	"errors"
	"net"
	"net/netip"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

// Service is a port and what is done with connections to it.
type Service struct {
	Traffic host.Traffic
	Port    int
	TLS     bool
	// Accept is given each new connection in a turn.
	Accept func(*Conn)
}

// Listen offers a service at each of the addresses, which are written as the
// bind directive takes them, until stop is called or the process exits.
func (p *Process) Listen(addresses []string, service Service) (stop func(), err error) {
	if err := p.ctx.Err(); err != nil {
		return nil, err // the ports may be a successor's
	}
	var stops []func()
	stop = func() {
		for _, stopOne := range stops {
			stopOne()
		}
	}
	for _, address := range addresses {
		ip, optional := strings.CutPrefix(address, "-")
		switch ip {
		case "*":
			ip = "0.0.0.0"
		case "::*":
			ip = "::"
		}
		listener, err := p.Network.Listen(service.Traffic, net.JoinHostPort(ip, strconv.Itoa(service.Port)))
		if err != nil && optional && !errors.Is(err, syscall.EADDRINUSE) {
			p.Logf(config.LogVerbose, "Not listening on %s: %v", ip, err)
			continue
		}
		if err != nil {
			stop()
			return nil, err
		}
		stops = append(stops, p.Serve(listener, service))
	}
	return stop, nil
}

// listening is a listener that the process owns.
type listening struct{ net.Listener }

// Serve accepts connections until stop is called or the process exits.
func (p *Process) Serve(listener net.Listener, service Service) (stop func()) {
	owned := &listening{listener}
	p.Own(owned)
	p.Go(func(ctx context.Context) {
		for {
			socket, err := listener.Accept()
			if err == nil {
				p.admit(socket, listener, service)
				continue
			}
			if errors.Is(err, net.ErrClosed) || !p.Do(func() { p.Logf(config.LogWarning, "Cannot accept a connection: %v", err) }) {
				return
			}
			// Most likely there are no descriptors left. Some may be freed.
			select {
			case <-ctx.Done():
			case <-time.After(100 * time.Millisecond):
			}
		}
	})
	return func() { p.Release(owned) }
}

// tryAccepter is a listener that can hand over a connection that is already waiting, or else nil.
type tryAccepter interface{ TryAccept() net.Conn }

// admit gives the service a socket, and in the same turn those that wait behind it.
func (p *Process) admit(socket net.Conn, listener net.Listener, service Service) {
	var conns []*Conn
	for more, _ := listener.(tryAccepter); socket != nil; socket = more.TryAccept() {
		if service.TLS {
			socket = tls.Server(socket, p.security.Load().accepting(service.Traffic))
		}
		if conns = append(conns, p.Adopt(socket)); more == nil {
			break
		}
	}
	p.Do(func() {
		for _, conn := range conns {
			service.Accept(conn)
		}
	})
}

// tryDialler is a network that can make some connections with no wait, and returns nil for any other.
type tryDialler interface {
	TryDial(host.Traffic, netip.AddrPort) net.Conn
}

// TryDial is a Dial that a turn may make. It returns nil if that would have to wait, or would fail.
func (p *Process) TryDial(traffic host.Traffic, addr netip.AddrPort) *Conn {
	if network, can := p.Network.(tryDialler); can && !p.Exited() && p.security.Load().dialling(traffic) == nil {
		if socket := network.TryDial(traffic, addr); socket != nil {
			return p.Adopt(socket)
		}
	}
	return nil
}

// Dial connects to another node, with TLS if the directives say so. Call it outside a turn.
func (p *Process) Dial(ctx context.Context, traffic host.Traffic, addr string) (*Conn, error) {
	if err := p.ctx.Err(); err != nil {
		return nil, err
	}
	socket, err := p.Network.Dial(ctx, traffic, addr)
	if err != nil {
		return nil, err
	}
	settings := p.security.Load().dialling(traffic)
	if settings == nil {
		return p.Adopt(socket), nil
	}
	secured := tls.Client(socket, settings)
	conn := p.Adopt(secured)
	if err := secured.HandshakeContext(ctx); err != nil {
		_ = conn.Close()
		return nil, err
	}
	return conn, nil
}
