package process

import (
	"context"
	"errors"
	"net"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/node/internal/config"
)

// Listen listens on a port at each of the addresses, which are written as the
// bind directive takes them. accept is given each new connection in a turn.
func (p *Process) Listen(traffic host.Traffic, addresses []string, port int, accept func(*Conn)) error {
	for _, address := range addresses {
		ip, optional := strings.CutPrefix(address, "-")
		switch ip {
		case "*":
			ip = "0.0.0.0"
		case "::*":
			ip = "::"
		}
		listener, err := p.Network.Listen(traffic, net.JoinHostPort(ip, strconv.Itoa(port)))
		if err != nil && optional && !errors.Is(err, syscall.EADDRINUSE) {
			p.Logf(config.LogVerbose, "Not listening on %s: %v", ip, err)
			continue
		}
		if err != nil {
			return err
		}
		p.Serve(listener, accept)
	}
	return nil
}

// Serve accepts connections until the process exits.
func (p *Process) Serve(listener net.Listener, accept func(*Conn)) {
	p.Own(listener)
	p.Go(func(ctx context.Context) {
		for {
			socket, err := listener.Accept()
			if err == nil {
				conn := p.Adopt(socket)
				p.Do(func() { accept(conn) })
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
}

// Dial connects to another node. Call it outside a turn.
func (p *Process) Dial(ctx context.Context, traffic host.Traffic, addr string) (*Conn, error) {
	socket, err := p.Network.Dial(ctx, traffic, addr)
	if err != nil {
		return nil, err
	}
	return p.Adopt(socket), nil
}
