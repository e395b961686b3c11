package clusternet

import (
	"context"
	"net"
	"strconv"
	"sync"

	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/node/internal/cluster"
	"github.com/shardlab/shardlab/node/internal/system/process"
)

// attempt is one dial.
type attempt struct {
	link    *link
	connect func() (*process.Conn, error)
	conn    *process.Conn // nil unless it has succeeded
}

// attempts are the dials of one batch. Any may wait for a partition to heal, so
// there is a goroutine for each. But through memory they end at once, and then
// the first goroutine makes them all, and reports them in one turn.
type attempts struct {
	mu             sync.Mutex
	waiting, ended []attempt
}

// work makes attempts until none waits, and returns those that nobody has reported.
func (a *attempts) work() (ended []attempt) {
	a.mu.Lock()
	for len(a.waiting) > 0 {
		next := a.waiting[0]
		a.waiting = a.waiting[1:]
		a.mu.Unlock()
		next.conn, _ = next.connect() // Whatever the cause, the state machine dials again.
		a.mu.Lock()
		a.ended = append(a.ended, next)
	}
	ended, a.ended = a.ended, nil
	a.mu.Unlock()
	return ended
}

func (d *Driver) dial(dials []cluster.Dial) {
	if len(dials) == 0 {
		return
	}
	p, batch := d.process, &attempts{waiting: make([]attempt, len(dials))}
	for i, dial := range dials {
		ctx, cancel := context.WithCancel(p.Context())
		l := &link{id: dial.Link, cancelDial: cancel}
		d.links[l.id] = l
		batch.waiting[i] = attempt{link: l, connect: func() (*process.Conn, error) {
			defer cancel()
			return p.Dial(ctx, host.Bus, net.JoinHostPort(dial.IP, strconv.Itoa(int(dial.BusPort))))
		}}
	}
	work := func(context.Context) {
		if ended := batch.work(); ended != nil {
			p.Do(func() { d.finishDials(ended) })
		}
	}
	for range dials {
		p.Go(work)
	}
}

func (d *Driver) finishDials(ended []attempt) {
	for _, a := range ended {
		switch l, conn := a.link, a.conn; {
		case conn == nil:
			d.CloseLink(l.id)
		case d.links[l.id] == nil:
			_ = conn.Close()
		default:
			d.serve(l, conn)
			d.Step().LinkUp(l.id, ipOf(conn.LocalAddr()), ipOf(conn.RemoteAddr()))
		}
	}
}
