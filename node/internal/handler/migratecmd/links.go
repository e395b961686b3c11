package migratecmd

import (
	"bufio"
	"context"
	"time"

	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/system/process"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

const (
	maxLinks = 64
	maxIdle  = 10 * time.Second
)

// links keeps the connections to recent targets, since a reshard sends one
// target many commands in a row.
type links struct {
	process *process.Process
	open    map[route]*link
	sweeper *process.Timer
}

// route names a link. A link stays logged in, so the owner's must not serve
// a client that gives no password.
type route struct {
	addr  string
	admin bool
}

func (m *migration) route() route {
	return route{m.addr, len(m.credentials) == 2 && m.credentials[0] == engine.AdminUser}
}

func newLinks(p *process.Process) *links {
	ls := &links{process: p, open: map[route]*link{}}
	ls.sweeper = p.NewTimer(p.KeyClock, ls.closeIdle)
	return ls
}

// send has the target restore the keys, and returns those that it did. The node
// serves nobody meanwhile, so no key can change while it is on its way.
func (ls *links) send(m *migration, keys []string, restores []byte) (accepted []string, err error) {
	l := ls.open[m.route()]
	var result outcome
	ls.process.Stall(func(ctx context.Context) {
		if l != nil {
			if result = l.exchange(m, keys, restores); !result.stale() {
				return
			}
			_ = l.conn.Close()
		}
		if l, result = ls.dial(ctx, m); l != nil {
			result = l.exchange(m, keys, restores)
		}
	})
	if delete(ls.open, m.route()); result.broken == nil {
		ls.keep(m.route(), l)
	} else if l != nil {
		_ = l.conn.Close()
	}
	return result.accepted, result.reply
}

func (ls *links) dial(ctx context.Context, m *migration) (*link, outcome) {
	ctx, cancel := context.WithTimeout(ctx, m.timeout)
	defer cancel()
	conn, err := ls.process.Dial(ctx, host.Migration, m.addr)
	if err != nil {
		return nil, outcome{broken: err, reply: resp.Error("IOERR error or timeout connecting to the client")}
	}
	return &link{conn: conn, replies: bufio.NewReader(conn)}, outcome{}
}

func (ls *links) keep(to route, l *link) {
	for other := range ls.open {
		if len(ls.open) < maxLinks {
			break
		}
		ls.close(other)
	}
	ls.open[to], l.idleAt = l, ls.process.KeyClock.Now().Add(maxIdle)
	ls.sweeper.NoLaterThan(l.idleAt)
}

func (ls *links) closeIdle() {
	now := ls.process.KeyClock.Now()
	for to, l := range ls.open {
		if now.Before(l.idleAt) {
			ls.sweeper.NoLaterThan(l.idleAt)
		} else {
			ls.close(to)
		}
	}
}

func (ls *links) close(to route) {
	_ = ls.open[to].conn.Close()
	delete(ls.open, to)
}
