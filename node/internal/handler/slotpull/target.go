package slotpull

import (
	"strconv"
	"strings"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/base/slotset"
	"github.com/shardlab/shardlab/node/internal/cluster"
	"github.com/shardlab/shardlab/node/internal/cluster/slotsync"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/durability/lineage"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

const firstRetry, laterRetries = 100 * time.Millisecond, time.Second

// startImport is CLUSTER MIGRATION IMPORT start end….
func (h *commands) startImport(c *engine.Call) error {
	slots, err := parseSlots(c, 3)
	if err != nil {
		return err
	}
	if err := h.importRefusal(slots); err != nil {
		return err
	}
	t := h.add(notice{
		id: lineage.NewID(h.engine.Process.Random.Replication), operation: importing, state: connecting, slots: slots,
		source: h.view().SoleOwner(slots).ID().String(), target: h.view().Myself().ID().String(),
	})
	t.plan(t.nextSource())
	t.connect()
	c.Reply.Bulk(t.id)
	return nil
}

func (h *commands) importRefusal(slots slotset.Set) error {
	if err := h.startRefusal(); err != nil {
		return err
	}
	for _, r := range slots {
		if !h.mover.Importing().Intersect(slotset.Set{r}).Empty() {
			return resp.Errorf("ERR overlapping import exists for slot range: %d-%d", r[0], r[1])
		}
	}
	for at := range slots.All() {
		if h.view().Owner(at) == nil {
			return resp.Errorf("ERR slot has no owner: %d", at)
		}
	}
	switch source := h.view().SoleOwner(slots); {
	case source == nil:
		return resp.Error("ERR slots belong to different source nodes")
	case source == h.view().Myself():
		return resp.Error("ERR this node is already the owner of the slot range")
	case h.running() != nil:
		return resp.Error("ERR another ASM task is already in progress")
	}
	return nil
}

// nextSource returns the other node that serves all of the slots now, or nil.
func (t *task) nextSource() *cluster.Node {
	if owner := t.view().SoleOwner(t.slots); owner != t.view().Myself() {
		return owner
	}
	return nil
}

func (t *task) plan(source *cluster.Node) {
	t.source, t.applied = source.ID().String(), 0
	t.migration = t.mover.Import(slotsync.Plan{Name: t.id, Slots: t.slots, Peer: source, Protocol: t, Repeats: t.unconnected})
}

func (t *task) retry() {
	source := t.nextSource()
	if source == nil {
		t.Failed(slotsync.Failure{Rule: event.OwnerChanged})
		return
	}
	delay := laterRetries
	if t.retries == 0 || t.migration.Failure.Rule == event.OwnerChanged {
		delay = firstRetry
	}
	if t.unconnected = t.migration.Failure.Rule; t.migration.Started {
		t.unconnected = ""
	}
	t.plan(source)
	t.migration.After(delay, func() {
		t.retries++
		t.state = connecting
		t.connect()
	})
}

// exchange is a request of CLUSTER SYNCSLOTS, and the reply that lets the target go on.
type exchange struct {
	request []string
	reply   string
}

func expect(reply string, args ...string) exchange {
	return exchange{append([]string{"CLUSTER", "SYNCSLOTS"}, args...), reply}
}

// call makes a connection to the source, and hands it on after some exchanges.
func (t *task) call(then func(*slotsync.Link), exchanges ...exchange) {
	login := exchange{[]string{"AUTH", engine.InternalUser, t.engine.Hooks.ClusterSecret()}, "+OK"}
	t.migration.Dial(func(link *slotsync.Link) { t.converse(link, append([]exchange{login}, exchanges...), then) })
}

func (t *task) converse(link *slotsync.Link, left []exchange, then func(*slotsync.Link)) {
	if len(left) == 0 {
		then(link)
		return
	}
	link.Ask(left[0].request, func(reply string) {
		if reply == left[0].reply {
			t.converse(link, left[1:], then)
		} else {
			t.migration.Fail(event.Refused, strings.TrimPrefix(reply, "-"))
		}
	})
}

// connect opens the link for the writes, which wait in it, and then the one for the snapshot.
func (t *task) connect() {
	t.call(func(link *slotsync.Link) {
		t.link = link
		t.call(t.receiveSnapshot, expect("+SLOTSSNAPSHOT", "RDBCHANNEL", t.id))
	},
		expect("+OK", "CONF", "NODE-ID", t.target),
		expect("+RDBCHANNELSYNCSLOTS", append([]string{"SYNC", t.id}, t.ranges().Args()...)...))
}

func (t *task) receiveSnapshot(link *slotsync.Link) {
	if t.migration.Keys() > 0 {
		t.trim(t.slots) // Keys from an earlier time would come back to life.
	}
	t.tellReplicas(connecting)
	t.state = accumulating
	t.migration.ExpectSnapshot()
	link.Serve(engine.Importer, func(s *engine.Session) { s.Internal = true })
}

func (t *task) snapshotEnded(over *engine.Session) {
	t.migration.Release(over)
	over.CloseAfterReply()
	t.state = catchingUp
	t.migration.Synced()
}

// catchUp applies the writes that have waited for the snapshot.
func (t *task) catchUp() {
	t.state, t.inputPeak = awaitingEnd, max(t.inputPeak, t.waiting())
	t.link.Serve(engine.Importer, func(s *engine.Session) {
		s.Internal, t.stream = true, s
		t.migration.TalkOver(s)
	})
	t.acknowledge()
}

// waiting returns the bytes of the writes that wait for the snapshot.
func (t *task) waiting() int {
	if t.link == nil {
		return 0
	}
	return t.link.Waiting()
}

func (t *task) consumed() int64 { return t.stream.BytesIn - int64(t.stream.InputLen()) }

func (t *task) acknowledge() {
	t.applied = t.consumed()
	t.migration.Send("CLUSTER", "SYNCSLOTS", "ACK", string(awaitingEnd), strconv.FormatInt(t.applied, 10))
}
