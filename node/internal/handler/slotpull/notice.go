package slotpull

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/shardlab/shardlab/node/internal/base/slotset"
	"github.com/shardlab/shardlab/node/internal/cluster/slotsync"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
	"github.com/shardlab/shardlab/node/slot"
)

type operation string

const (
	importing operation = "import"
	migrating operation = "migrate"
)

// notice is what a primary tells its replicas of a task.
type notice struct {
	id, source, target string
	operation          operation
	state              state
	slots              slotset.Set
}

func (n notice) ranges() slotsync.Ranges { return slotsync.Ranges(n.slots) }

// encode returns id:source:target:operation:state:0-99 200-299.
func (n notice) encode() string {
	return fmt.Sprintf("%s:%s:%s:%s:%s:%v", n.id, n.source, n.target, n.operation, n.state, n.ranges())
}

func parseNotice(text string) (n notice, err error) {
	fields := strings.Split(text, ":")
	if len(fields) < 6 {
		return n, fmt.Errorf("%.200q is not a migration task", text)
	}
	n = notice{id: fields[0], source: fields[1], target: fields[2], operation: operation(fields[3]), state: state(fields[4])}
	var ranges []slot.Range
	for part := range strings.SplitSeq(fields[5], " ") {
		from, to, _ := strings.Cut(part, "-")
		first, firstErr := strconv.ParseUint(from, 10, 16)
		last, lastErr := strconv.ParseUint(to, 10, 16)
		if firstErr != nil || lastErr != nil || first > last || last >= slot.Count {
			return n, fmt.Errorf("a migration task has %.40q for a range of slots", part)
		}
		ranges = append(ranges, slot.Range{int(first), int(last)})
	}
	n.slots = slotset.FromRanges(ranges...)
	return n, nil
}

// tellReplicas tells the AOF of an import too, so that a restart knows whose keys they are.
func (t *task) tellReplicas(reached state) {
	n, to := t.notice, engine.ToReplicas
	if n.state, t.announced = reached, true; n.operation == importing {
		to = engine.Everywhere
	}
	t.engine.Atomically(func() { t.engine.Emit(to, "CLUSTER", "SYNCSLOTS", "CONF", "ASM-TASK", n.encode()) })
}

// hear is CLUSTER SYNCSLOTS CONF ASM-TASK notice.
func (h *commands) hear(c *engine.Call, text string) error {
	if kind := c.Session.Kind; kind != engine.Primary && kind != engine.Loader {
		return resp.Error("ERR CLUSTER SYNCSLOTS CONF ASM-TASK only allowed on replica")
	}
	n, err := parseNotice(text)
	if err != nil {
		return resp.Errorf("ERR %v", err)
	}
	if h.follow(n); n.operation == importing {
		c.Propagate(c.Args...)
	}
	return nil
}

// follow takes in a notice. A primary has one task at a time, so each ends the one before.
func (h *commands) follow(n notice) {
	if h.followed != nil {
		h.followed.migration.Conclude(false)
	}
	if n.operation == importing && n.state != completed && n.state != failed {
		h.followed = &task{commands: h, notice: n, announced: true}
		h.followed.migration = h.mover.Follow(slotsync.Plan{Name: n.id, Slots: n.slots, Protocol: h.followed})
	}
}

func (h *commands) saveImport(annex *engine.Annex) {
	for _, x := range h.mover.Running() {
		if t, _ := x.Protocol.(*task); !x.Outgoing && t.announced {
			n := t.notice
			n.state = accumulating
			annex.Task = n.encode()
		}
	}
}

func (h *commands) loadImport(annex *engine.Annex) {
	if annex.Task == "" {
		return
	}
	if n, err := parseNotice(annex.Task); err != nil {
		h.engine.Process.Logf(config.LogWarning, "Ignoring what the snapshot says of an import: %v", err)
	} else {
		h.follow(n)
	}
}
