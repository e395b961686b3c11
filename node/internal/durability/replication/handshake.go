package replication

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/node/internal/data/rdb"
	"github.com/shardlab/shardlab/node/internal/durability/lineage"
	"github.com/shardlab/shardlab/node/internal/durability/snapshot"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/system/process"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// attempt takes a replica from dialling to following the stream. It runs in a
// goroutine of its own, and touches the node only through turn.
type attempt struct {
	r      *Replication
	link   *upstream
	ctx    context.Context
	config config.Config
	port   int
	nodeID string

	conn     *process.Conn
	in       *bufio.Reader
	lastSent time.Time
}

// turn runs f in a turn, unless the attempt has been called off.
func (a *attempt) turn(f func()) error {
	called := false
	a.r.process.Do(func() {
		if called = a.ctx.Err() == nil; called {
			f()
		}
	})
	if !called {
		return context.Canceled
	}
	return nil
}

func (a *attempt) run() (err error) {
	if a.conn, err = a.r.process.Dial(a.ctx, host.Replication, a.link.addr()); err != nil {
		return err
	}
	context.AfterFunc(a.ctx, func() { _ = a.conn.Close() })
	a.in = bufio.NewReader(a)
	from, err := a.greet()
	if err != nil {
		return err
	}
	asked, answer, err := a.askToResume()
	if err != nil {
		return err
	}
	standard, _, _ := strings.Cut(answer, ancestorsMark)
	word, rest, _ := strings.Cut(standard, " ")
	id, digits, _ := strings.Cut(rest, " ")
	offset, _ := strconv.ParseInt(digits, 10, 64)
	switch {
	case word == "+CONTINUE" && asked.ID != "" && (id == "" || lineage.ValidID(id)):
		from.confirm(lineage.Branch{ID: cmp.Or(id, asked.ID), End: asked.End}, answer)
		return a.finish(from, func() error {
			a.r.resumed(asked, from.line)
			return nil
		})
	case word == "+FULLRESYNC" && lineage.ValidID(id) && offset >= 0:
		from.confirm(lineage.Branch{ID: id, End: offset}, answer)
		return a.fullSync(from)
	case strings.HasPrefix(word, "-"):
		return refusal{"it answers PSYNC with", fmt.Sprintf("%.200s", answer[1:])}
	}
	return fmt.Errorf("it answers PSYNC with %.200q", answer)
}

// Read reads from the primary, noting that it is alive. While a snapshot comes
// in, newlines show the primary that the replica is too.
func (a *attempt) Read(p []byte) (int, error) {
	n, err := a.conn.Read(p)
	return n, cmp.Or(a.turn(func() {
		u := a.link
		if u.lastHeard = a.r.now(); u.phase != receivingData {
			return
		}
		u.received += int64(n)
		a.r.stats.bytesIn += int64(n)
		a.r.showLoading()
		if u.lastHeard.Sub(a.lastSent) >= time.Second {
			a.lastSent = u.lastHeard
			a.conn.Send([]byte("\n"))
		}
	}), err)
}

// greet introduces the replica, in one round trip, and learns the primary's past.
// A primary may not know or allow some of the requests, and replication works without them.
func (a *attempt) greet() (*origin, error) {
	var requests [][]string
	if cfg := &a.config; cfg.PrimaryAuth != "" && cfg.PrimaryUser != "" {
		requests = append(requests, []string{"AUTH", cfg.PrimaryUser, cfg.PrimaryAuth})
	} else if cfg.PrimaryAuth != "" {
		requests = append(requests, []string{"AUTH", cfg.PrimaryAuth})
	}
	requests = append(requests, []string{"REPLCONF", "listening-port", strconv.Itoa(a.port)})
	if ip := a.config.ReplicaAnnounceIP; ip != "" {
		requests = append(requests, []string{"REPLCONF", "ip-address", ip})
	}
	requests = append(requests, []string{"REPLCONF", "capa", "eof", "capa", "psync2", "capa", lineageCapability})
	if f := a.config.Flavor; f.Has(flavor.ReplicaVersions) {
		requests = append(requests, []string{"REPLCONF", "version", f.Release()})
	}
	if a.nodeID != "" {
		requests = append(requests, []string{"REPLCONF", "SET-CLUSTER-NODE-ID", a.nodeID})
	}
	requests = append(requests, []string{"INFO", "replication"})
	if err := a.send(requests...); err != nil {
		return nil, err
	}
	var reply resp.Value
	for i, request := range requests {
		before := reply.Err()
		var err error
		if reply, err = resp.ReadValue(a.in); err != nil && i == 1 && before != nil {
			return nil, refusal{"it hangs up with", before.Error()} // as at maxclients
		} else if err != nil {
			return nil, err
		}
		if refused := reply.Err(); refused != nil && (request[0] == "AUTH" || resp.AsError(refused).Code() == "NOAUTH") {
			return nil, refusal{"check primaryauth and primaryuser: it says", refused.Error()}
		}
	}
	return parseOrigin(a.link.endpoint, reply.Text), nil
}

func (a *attempt) send(requests ...[]string) error {
	var encoded []byte
	for _, request := range requests {
		encoded = resp.AppendRequest(encoded, request...)
	}
	return a.turn(func() {
		a.link.phase = greeting
		a.conn.Send(encoded)
	})
}

// askToResume sends PSYNC. asked is the zero Branch if there is nothing to resume.
func (a *attempt) askToResume() (asked lineage.Branch, answer string, err error) {
	r, request := a.r, []string{"PSYNC", "?", "-1"}
	err = a.turn(func() {
		if r.backlog != nil {
			asked = r.resumePoint()
			request = []string{"PSYNC", asked.ID, strconv.FormatInt(asked.End+1, 10)}
		}
		if r.failover.handingOver() {
			request = append(request, "FAILOVER")
		}
	})
	if err = cmp.Or(err, a.send(request)); err == nil {
		answer, err = a.readLine()
	}
	if err == nil && strings.HasPrefix(answer, "+") {
		err = a.turn(func() {
			r.setLinkError(nil)
			r.targetTookOver()
		})
	}
	return asked, answer, err
}

// readLine skips the newlines with which a primary says that it is still there.
func (a *attempt) readLine() (line string, err error) {
	for line == "" && err == nil {
		line, err = resp.ReadLine(a.in)
	}
	return line, err
}

func (a *attempt) fullSync(from *origin) error {
	r, u := a.r, a.link
	var stored Copy
	if err := a.turn(func() {
		u.phase, u.expected, u.received, a.lastSent = receivingData, 0, int64(a.in.Buffered()), r.now()
		stored = r.storage.BeginCopy()
		r.showLoading()
	}); err != nil {
		return err
	}
	defer stored.Close()
	contents, err := a.receiveSnapshot(stored)
	if err != nil {
		return fmt.Errorf("cannot load its snapshot: %w", err)
	}
	stored.Seal(contents)
	return a.finish(from, func() error { return r.replaceData(from, contents, stored) })
}

// receiveSnapshot reads an RDB that comes either after its size or between two marks.
func (a *attempt) receiveSnapshot(stored io.Writer) (*rdb.Contents, error) {
	header, err := a.readLine()
	if err != nil {
		return nil, err
	}
	var payload io.Reader
	bufferSize := int64(64 << 10)
	if mark, ok := strings.CutPrefix(header, "$EOF:"); ok && len(mark) == markLength {
		payload = &markedReader{source: a.in, mark: mark}
	} else if size, err := strconv.ParseInt(header[1:], 10, 64); err == nil && header[0] == '$' && size > 0 {
		payload, bufferSize = io.LimitReader(a.in, size), min(bufferSize, max(size, 1<<10))
		_ = a.turn(func() { a.link.expected = size }) // the next read finds out if it is called off
	} else if why, refused := strings.CutPrefix(header, "-ERR "); refused {
		return nil, fmt.Errorf("the primary says: %.300s", why)
	} else {
		return nil, fmt.Errorf("it starts with %.200q", header)
	}
	source := bufio.NewReaderSize(io.TeeReader(payload, stored), int(bufferSize))
	contents, err := snapshot.Load(a.ctx, source, &a.config)
	if err != nil {
		return nil, err
	}
	if _, err := source.ReadByte(); !errors.Is(err, io.EOF) {
		return nil, cmp.Or(err, errors.New("it goes on past its end"))
	}
	return contents, nil
}

// finish brings the node into step with the primary, and hands the connection to a session.
func (a *attempt) finish(from *origin, catchUp func() error) error {
	return snapshot.Between(a.ctx, a.r.engine, func() error {
		a.r.endLoading()
		if err := catchUp(); err != nil {
			return err
		}
		if a.ctx.Err() == nil { // a listener may have changed the node's role
			early, _ := a.in.Peek(a.in.Buffered())
			a.r.linkUp(a.conn, from, early)
		}
		return nil
	})
}
