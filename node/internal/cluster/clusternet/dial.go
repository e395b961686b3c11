package clusternet

import (
	"context"
	"net"
	"runtime"
	"strconv"
	"sync"

	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/node/internal/cluster"
	"github.com/shardlab/shardlab/node/internal/system/process"
)

// manyDials is how many in one batch are worth gathering into one turn.
const manyDials = 16

// endedDials are those that wait for a turn. Any goroutine may use it.
type endedDials struct {
	mu   sync.Mutex
	list []endedDial
}

type endedDial struct {
	link *link
	conn *process.Conn // nil if it failed
}

// add reports whether the dial is the first, so that a turn has yet to be taken.
func (e *endedDials) add(dial endedDial) (first bool) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.list = append(e.list, dial)
	return len(e.list) == 1
}

func (e *endedDials) take() (list []endedDial) {
	e.mu.Lock()
	defer e.mu.Unlock()
	list, e.list = e.list, nil
	return list
}

// dial gives each a goroutine, as any may wait for a partition to heal.
func (d *Driver) dial(dials []cluster.Dial) {
	p := d.process
	for _, dial := range dials {
		ctx, cancel := context.WithCancel(p.Context())
		l := &link{id: dial.Link, cancelDial: cancel}
		d.links[l.id] = l
		p.Go(func(context.Context) {
			defer cancel()
			// Why it failed does not matter: the state machine dials again.
			conn, _ := p.Dial(ctx, host.Bus, net.JoinHostPort(dial.IP, strconv.Itoa(int(dial.BusPort))))
			if !d.ended.add(endedDial{l, conn}) {
				return
			}
			if len(dials) >= manyDials {
				runtime.Gosched() // Through memory the others end at once.
			}
			p.Do(d.finishDials)
		})
	}
}

func (d *Driver) finishDials() {
	for _, dial := range d.ended.take() {
		switch l, conn := dial.link, dial.conn; {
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
