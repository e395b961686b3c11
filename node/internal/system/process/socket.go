package process

import (
	"context"
	"crypto/tls"
	"errors"
	"net"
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
				p.admit(socket, service)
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

func (p *Process) admit(socket net.Conn, service Service) {
	conn := p.Adopt(socket)
	if service.TLS {
		conn.secure(tls.Server(socket, p.security.Load().accepting(service.Traffic)))
	}
	p.Do(func() { service.Accept(conn) })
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
	conn := p.Adopt(socket)
	if settings := p.security.Load().dialling(traffic); settings != nil {
		secured := tls.Client(socket, settings)
		if err := secured.HandshakeContext(ctx); err != nil {
			_ = conn.Close()
			return nil, err
		}
		conn.secure(secured)
	}
	return conn, nil
}
