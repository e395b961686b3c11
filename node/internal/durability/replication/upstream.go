package replication

import (
	"context"
	"fmt"
	"strconv"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/rdb"
	"github.com/shardlab/shardlab/node/internal/durability/lineage"
	"github.com/shardlab/shardlab/node/internal/durability/snapshot"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/system/process"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

const (
	firstRetry, slowestRetry = 5 * time.Millisecond, 500 * time.Millisecond
	// ackGap is the least time between acknowledgements that nobody asked for.
	ackGap = 20 * time.Millisecond
)

// phase is how far a link has got. The values are ROLE's words.
type phase string

const (
	waitingToConnect phase = "connect"
	connecting       phase = "connecting"
	greeting         phase = "handshake"
	receivingData    phase = "sync"
	connected        phase = "connected"
)

// upstream is a replica's link to its primary.
type upstream struct {
	endpoint config.Endpoint
	phase    phase

	// cancel ends the attempt to sync that is under way.
	cancel    context.CancelFunc
	retry     *process.Timer
	backoff   time.Duration
	lastError string // as it was logged
	failure   string // see LinkError
	// expected is the size of the snapshot, or 0 if it is not known.
	expected, received int64
	// loading says that the node has set its data aside for the snapshot.
	loading bool

	session              *engine.Session // nil unless connected
	lastHeard, downSince time.Time
	ack                  acknowledgement
}

type acknowledgement struct {
	offset, durable int64
	at              time.Time
	due             bool
	// later wakes the node when the gap has passed.
	later *process.Timer
}

func (u *upstream) addr() string { return address(u.endpoint) }

func (r *Replication) leavePrimary() {
	u := r.primary
	if u == nil {
		return
	}
	r.endLoading()
	r.primary, r.engine.PrimaryLinkUp = nil, false
	u.cancel()
	u.retry.Stop()
	u.ack.later.Stop()
	if u.session != nil {
		u.session.Close()
	}
}

// connect starts an attempt to sync.
func (r *Replication) connect() {
	u := r.primary
	ctx, cancel := context.WithCancel(r.process.Context())
	u.phase, u.cancel, u.lastHeard = connecting, cancel, r.now()
	a := &attempt{r: r, link: u, ctx: ctx, config: *r.config, port: r.listeningPort(), nodeID: r.idToAnnounce()}
	r.process.Go(func(context.Context) {
		if err := a.run(); err != nil {
			_ = a.turn(func() { r.attemptFailed(err) }) // unless it was called off
		}
	})
}

func (r *Replication) listeningPort() int {
	switch cfg := r.config; {
	case cfg.ReplicaAnnouncePort != 0:
		return cfg.ReplicaAnnouncePort
	case cfg.TLSReplication && cfg.TLSPort != 0:
		return cfg.TLSPort
	}
	return r.config.Port
}

func (r *Replication) attemptFailed(err error) {
	u := r.primary
	u.cancel()
	r.endLoading()
	r.setLinkError(err)
	if text := err.Error(); text != u.lastError {
		u.lastError = text
		r.logf(config.LogWarning, "Cannot sync with the primary at %s, and will keep trying: %s", u.addr(), text)
	}
	u.phase, u.backoff = waitingToConnect, r.nextBackoff(u.backoff)
	u.retry.Reset(u.backoff)
	if r.failover.handingOver() {
		r.abortFailover("its target did not take over")
	}
}

func (r *Replication) linkLost() {
	u := r.primary
	u.cancel()
	u.session, u.downSince, r.engine.PrimaryLinkUp = nil, r.now(), false
	r.logf(config.LogNotice, "The link to the primary at %s has closed", u.addr())
	r.connect()
	r.process.OnChange()
}

// resumed goes on from the node's own offset, on the primary's line.
func (r *Replication) resumed(asked lineage.Branch, theirs lineage.Line) {
	if id := theirs[0].ID; id != r.record.ID {
		if r.previous = asked; id == asked.ID {
			r.previous = lineage.Branch{}
		}
		r.dropReplicas(event.HistoryChanged)
	}
	r.record.Adopt(theirs, asked.End, asked.End)
	r.emitSynced(event.PartialSync, fmt.Sprintf("it resumes from offset %d", asked.End))
}

// replaceData ends a full sync.
func (r *Replication) replaceData(from *origin, contents *rdb.Contents, stored Copy) error {
	old := r.engine.Databases
	if err := snapshot.Install(r.engine, contents); err != nil {
		return err
	}
	r.dropReplicas(event.DataReplaced)
	parted := r.reportLoss(from, contents, old)
	offset := from.line[0].End
	r.record.Adopt(from.line, offset, parted)
	r.stream = stream{record: r.record, backlog: newBacklog(), selected: engine.Selected{Database: streamDatabase(&contents.Header)}}
	stored.Commit()

	aux := map[string]string{}
	for _, field := range contents.Aux {
		aux[field.Name] = field.Value
	}
	r.Synced.Tell(aux)
	r.emitSynced(event.FullSync, fmt.Sprintf("it has loaded a snapshot of %s", input.Plural(contents.Databases.Len(), "key")))
	return nil
}

func (r *Replication) emitSynced(rule event.Rule, how string) {
	peer := r.primary.endpoint.Port
	r.process.Emit(event.Event{Kind: event.Synced, Peer: peer, Rule: rule,
		Text: fmt.Sprintf("%d is in sync with %d: %s", r.process.Port(), peer, how)})
}

// linkUp starts to apply the stream, of which the handshake may have read the beginning.
func (r *Replication) linkUp(conn *process.Conn, from *origin, early []byte) {
	u, session := r.primary, r.engine.NewSession(engine.Primary, conn)
	u.session, u.phase, u.backoff, u.lastError, u.lastHeard = session, connected, 0, "", r.now()
	u.ack.due, r.private, r.engine.PrimaryLinkUp = true, false, true
	r.losses.following(from)
	r.process.OnChange()

	r.followDatabase(session)
	session.OnApplied = func(applied string) {
		if u == r.primary {
			r.selected.Database = session.Database
			r.feed(resp.View(applied))
			r.losses.received(r.record.Offset)
		}
	}
	deliver := func(p []byte) {
		if !session.Closed() {
			u.lastHeard = r.now()
			r.stats.bytesIn += int64(len(p))
			session.Receive(p)
		}
	}
	deliver(early)
	conn.Receive(deliver, session.Close)
}

// followDatabase puts the primary's session where the stream is, and hangs up
// if it turns to a database that this node lacks. What follows is a full sync,
// and that fails for as long as the primary has keys there.
func (r *Replication) followDatabase(session *engine.Session) {
	// A stream that is in such a database has to name another before it writes.
	if r.config.HasDatabase(r.selected.Database) {
		session.Database = r.selected.Database
	}
	session.OnLackingDatabase = func(err error) {
		r.logf(config.LogWarning, "Cannot follow the primary: %v", err)
		r.backlog, r.previous = nil, lineage.Branch{}
		session.Close()
	}
}

// acknowledgeIfDue tells the primary how far the replica has got: at once when it
// is asked or has been idle, and otherwise often enough to show a true lag.
func (r *Replication) acknowledgeIfDue() {
	u := r.primary
	if u == nil || u.session == nil {
		return
	}
	durable, hasAOF := r.storage.Durable()
	ack := &u.ack
	if !ack.due && (ack.later.Pending() || ack.offset == r.record.Offset && ack.durable == durable || r.RealPace()) {
		return
	}
	now := r.now()
	if wait := ackGap - now.Sub(ack.at); !ack.due && wait > 0 {
		ack.later = r.process.After(r.process.ProtocolClock, wait, func() {})
		return
	}
	ack.offset, ack.durable, ack.at, ack.due = r.record.Offset, durable, now, false
	args := []string{"REPLCONF", "ACK", strconv.FormatInt(ack.offset, 10)}
	if hasAOF {
		args = append(args, "FACK", strconv.FormatInt(durable, 10))
	}
	u.session.Stream(resp.AppendRequest(nil, args...))
}

func (r *Replication) tendPrimary(now time.Time) {
	u := r.primary
	switch silent := now.Sub(u.lastHeard) > r.config.ReplTimeout; {
	case u.phase == waitingToConnect:
	case silent && u.phase == connected:
		r.logf(config.LogWarning, "The primary at %s has been silent for longer than repl-timeout", u.addr())
		u.session.Close()
	case silent:
		r.attemptFailed(fmt.Errorf("no answer within repl-timeout, %v", r.config.ReplTimeout))
	default:
		u.ack.due = true
	}
}
