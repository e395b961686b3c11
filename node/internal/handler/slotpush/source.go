package slotpush

import (
	"slices"
	"strings"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/base/slotset"
	"github.com/shardlab/shardlab/node/internal/cluster"
	"github.com/shardlab/shardlab/node/internal/cluster/slotsync"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/durability/lineage"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

const (
	// claimTime is the least that a source stays paused after its grant.
	claimTime   = 2 * time.Second
	backlogPoll = 5 * time.Millisecond
)

// order is one SLOTSRANGE … NODE id.
type order struct {
	ranges slotsync.Ranges
	target *cluster.Node
}

// migrate is CLUSTER MIGRATESLOTS. Either all of its migrations start, or none.
func (h *commands) migrate(c *engine.Call) error {
	if err := h.startRefusal(); err != nil {
		return err
	}
	orders, err := h.parseOrders(c)
	if err != nil {
		return err
	}
	byOwner := c.Session.Kind == engine.Control || c.Session.Admin
	for _, o := range orders {
		j := &job{
			name: lineage.NewID(h.engine.Process.Random.Replication), ranges: o.ranges, exports: true, state: connecting,
			source: h.state().Myself().ID().String(), target: o.target.ID().String(),
		}
		plan := h.add(j)
		plan.Peer = o.target
		j.migration = h.mover.Export(plan)
		j.logf(config.LogNotice, "Slot migration initiated through CLUSTER MIGRATESLOTS command: %v", j)
		j.migration.Dial(func(link *slotsync.Link) { j.logIn(link, byOwner) })
	}
	c.Reply.OK()
	return nil
}

func (h *commands) parseOrders(c *engine.Call) (orders []order, err error) {
	var ordered slotset.Set
	for i := 2; i < len(c.Args); {
		// valkey-cli 9.1 sends this word with its C string's last byte.
		if !c.Is(i, "slotsrange") && !c.Is(i, "slotsrange\x00") {
			return nil, resp.ErrSyntax
		}
		arg, err := h.parseSlots(c, i+1)
		if err != nil {
			return nil, err
		}
		slots := arg.ranges.Set()
		switch busy := slots.Intersect(h.mover.Exporting()); {
		case arg.owner != h.state().Myself():
			return nil, resp.Error("ERR Slots are not served by this node.")
		case !busy.Empty():
			return nil, resp.Errorf("ERR I am already migrating slot %d.", busy[0][0])
		case !slots.Intersect(ordered).Empty():
			return nil, resp.Error("ERR Slot ranges in migrations overlap")
		case arg.next+1 >= len(c.Args) || !c.Is(arg.next, "node"):
			return nil, resp.ErrSyntax
		}
		target, err := h.targetNamed(c.Args[arg.next+1])
		if err != nil {
			return nil, err
		}
		orders, ordered, i = append(orders, order{arg.ranges, target}), ordered.Union(slots), arg.next+2
	}
	return orders, nil
}

func (h *commands) targetNamed(id string) (*cluster.Node, error) {
	switch target := h.state().Lookup(id); {
	case len(id) != nameLength:
		return nil, resp.Errorf("ERR Invalid node name: %s", id)
	case target == nil:
		return nil, resp.Errorf("ERR Unknown node name: %s", id)
	case target == h.state().Myself():
		return nil, resp.Error("ERR Target node can not be this node.")
	default:
		return target, nil
	}
}

// cancel is CLUSTER CANCELSLOTMIGRATIONS.
func (h *commands) cancel(c *engine.Call) error {
	if h.mover.Exporting().Empty() {
		return resp.Error("ERR No migrations ongoing")
	}
	for _, x := range h.mover.Running() {
		if x.Outgoing {
			x.Fail(event.ByCommand, "")
		}
	}
	c.Reply.OK()
	return nil
}

// logIn does as a replica would. A migration that the node's owner has asked for
// tries the owner's key first, which no ACL stops, and which a real server does not know.
func (j *job) logIn(link *slotsync.Link, byOwner bool) {
	cfg, key := j.engine.Config, j.engine.AdminKey
	switch {
	case byOwner && key != "":
		link.Ask([]string{"AUTH", engine.AdminUser, key}, func(reply string) {
			if reply == "+OK" {
				j.establishOver(link)
			} else {
				j.logIn(link, false)
			}
		})
	case cfg.PrimaryAuth != "":
		request := []string{"AUTH", cfg.PrimaryAuth}
		if cfg.PrimaryUser != "" {
			request = slices.Insert(request, 1, cfg.PrimaryUser)
		}
		j.enter(authenticating)
		link.Ask(request, j.unlessRefused("Failed to AUTH to target node: ", func() { j.establishOver(link) }))
	default:
		j.establishOver(link)
	}
}

func (j *job) unlessRefused(complaint string, next func()) func(reply string) {
	return func(reply string) {
		if refusal, refused := strings.CutPrefix(reply, "-"); refused {
			j.fail(event.Refused, refusal, complaint+reply)
		} else {
			next()
		}
	}
}

func (j *job) establishOver(link *slotsync.Link) {
	j.enter(establishing)
	request := append([]string{"CLUSTER", "SYNCSLOTS", "ESTABLISH", "SOURCE", j.source, "NAME", j.name, "SLOTSRANGE"}, j.ranges.Args()...)
	link.Ask(request, j.unlessRefused("Received error during handshake to target: ", func() {
		link.Serve(engine.Exporter, func(s *engine.Session) {
			j.enter(snapshotting)
			j.migration.TalkOver(s)
			j.migration.SendSnapshot(s, resp.AppendRequest(nil, "CLUSTER", "SYNCSLOTS", "ACK"))
		})
	}))
}

func (j *job) awaitPause() {
	j.enter(waitingToPause)
	j.migration.Synced()
}

// tryPause pauses once so little is left to send that the pause will be short.
func (j *job) tryPause() {
	x, cfg := j.migration, j.engine.Config
	switch backlog := x.Backlog(); {
	case !x.MayPause():
	case cfg.SlotMigrationMaxFailoverBytes < 0 || int64(backlog) <= cfg.SlotMigrationMaxFailoverBytes:
		j.logf(config.LogNotice, "Pausing writes (remaining_repl_size is %d) to allow slot migration %v to finalize failover.", backlog, j)
		j.enter(paused)
		x.Pause(2 * cfg.ClusterManualFailoverTimeout)
		j.say("PAUSED")
	case !j.polling:
		j.polling = true
		x.After(backlogPoll, func() { j.polling = false })
	}
}

func (j *job) grant() {
	j.enter(granted)
	j.migration.Grant(claimTime)
	j.say("FAILOVER-GRANTED")
}
