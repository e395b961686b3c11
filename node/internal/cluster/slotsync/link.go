package slotsync

import (
	"bytes"
	"context"
	"net"
	"strconv"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/system/process"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// longestReply bounds the answers of a handshake, each of which is one line.
const longestReply = 16 << 10

// Link is a connection that a migration has made. It first asks questions, one at
// a time. What arrives after the last answer waits until it becomes a session.
type Link struct {
	migration *Migration
	conn      *process.Conn
	unread    []byte
	onReply   func(line string)
	session   *engine.Session
}

// Dial connects to the peer, as a replica would.
func (x *Migration) Dial(connected func(*Link)) {
	p, address := x.engine.Process, x.Peer.Address()
	addr := net.JoinHostPort(address.IP, strconv.Itoa(address.ClientPort(p.Config.TLSReplication)))
	ctx := x.ctx
	p.Go(func(context.Context) {
		conn, err := p.Dial(ctx, host.Replication, addr)
		if err == nil {
			context.AfterFunc(ctx, func() { _ = conn.Close() })
		}
		p.Do(func() {
			switch {
			case ctx.Err() != nil:
			case err != nil:
				x.Fail(event.Unreachable, err.Error())
			default:
				l := &Link{migration: x, conn: conn}
				conn.Receive(l.receive, l.closed)
				connected(l)
			}
		})
	})
}

// Ask sends a request, and hands on the line that answers it.
func (l *Link) Ask(request []string, onReply func(line string)) {
	l.onReply = onReply
	l.conn.Send(resp.AppendRequest(nil, request...))
}

// Waiting returns how many bytes wait for Serve.
func (l *Link) Waiting() int { return len(l.unread) }

// Serve makes the link a session of its migration, and runs what has arrived.
// prepare is given the session before that.
func (l *Link) Serve(kind engine.Kind, prepare func(*engine.Session)) {
	x, early := l.migration, l.unread
	l.session, l.unread = x.engine.NewSession(kind, l.conn), nil
	l.session.FromNode = true
	x.sessions = append(x.sessions, l.session)
	if prepare(l.session); len(early) > 0 {
		l.session.Receive(early)
	}
}

// Adopt makes a client's session one of the migration's. It gets no further reply.
func (x *Migration) Adopt(s *engine.Session, kind engine.Kind) {
	s.Admin = s.Admin || s.Kind == engine.Control
	s.Kind, x.sessions = kind, append(x.sessions, s)
}

// TalkOver chooses the session that carries the writes, and all that Send sends.
func (x *Migration) TalkOver(s *engine.Session) { x.main = s }

// Release says that the migration has no more need of a session.
func (x *Migration) Release(s *engine.Session) {
	for i, held := range x.sessions {
		if held == s {
			x.progress += s.BytesIn
			x.sessions = append(x.sessions[:i:i], x.sessions[i+1:]...)
			return
		}
	}
}

func (l *Link) receive(p []byte) {
	x := l.migration
	if l.session != nil {
		l.session.Receive(p)
		return
	}
	x.progress += int64(len(p))
	l.unread = append(l.unread, p...)
	for l.onReply != nil && x.ctx.Err() == nil {
		line, rest, whole := bytes.Cut(l.unread, []byte("\n"))
		if !whole {
			if len(line) > longestReply {
				x.Fail(event.BadStream, "a reply has no end")
			}
			return
		}
		// A node that needs time for its answer sends empty lines.
		if l.unread, line = rest, bytes.TrimSuffix(line, []byte("\r")); len(line) > 0 {
			onReply := l.onReply
			l.onReply = nil
			onReply(string(line))
		}
	}
}

func (l *Link) closed() {
	if l.session != nil {
		l.session.Close()
	} else {
		l.migration.lose(event.LinkLost)
	}
}
