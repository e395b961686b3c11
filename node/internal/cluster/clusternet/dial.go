package clusternet

import (
	"context"
	"net"
	"net/netip"
	"strconv"

	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/node/internal/cluster"
	"github.com/shardlab/shardlab/node/internal/system/process"
)

// dial makes a link in this turn if it can, as one through memory is made. Any
// other may wait for a partition to heal, and gets a goroutine.
func (d *Driver) dial(dial cluster.Dial) {
	p, l := d.process, d.newLink(dial.Link)
	if ip, err := netip.ParseAddr(dial.IP); err == nil {
		if conn := p.TryDial(host.Bus, netip.AddrPortFrom(ip, dial.BusPort)); conn != nil {
			d.linkUp(l, conn)
			return
		}
	}
	ctx, cancel := context.WithCancel(p.Context())
	d.dialling[l.id] = cancel
	p.Go(func(context.Context) {
		defer cancel()
		conn, err := p.Dial(ctx, host.Bus, net.JoinHostPort(dial.IP, strconv.Itoa(int(dial.BusPort))))
		p.Do(func() {
			switch {
			case err != nil:
				d.CloseLink(l.id) // Whatever the cause, the state machine dials again.
			case d.link(l.id) == nil:
				_ = conn.Close()
			default:
				delete(d.dialling, l.id)
				d.linkUp(l, conn)
			}
		})
	})
}

func (d *Driver) linkUp(l *link, conn *process.Conn) {
	l.serve(conn)
	local, remote := d.ipsOf(conn)
	d.Step().LinkUp(l.id, local, remote)
}
