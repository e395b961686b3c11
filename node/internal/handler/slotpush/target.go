package slotpush

import (
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node/internal/cluster"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// offer is what ESTABLISH says.
type offer struct {
	name, source string
	slots        slotsArg
}

// fromUpstream reports whether a call repeats what the primary did, or this node before a restart.
func fromUpstream(c *engine.Call) bool {
	return c.Session.Kind == engine.Primary || c.Session.Kind == engine.Loader
}

// establish is CLUSTER SYNCSLOTS ESTABLISH SOURCE id NAME name SLOTSRANGE start end….
func (h *commands) establish(c *engine.Call) error {
	if fromUpstream(c) {
		o, err := h.parseOffer(c)
		if err == nil {
			h.follow(store.Import{Name: o.name, Ranges: o.slots.ranges})
			c.Propagate(c.Args...)
		}
		return err
	}
	if !c.CanWait() {
		return resp.Error("ERR CLUSTER SYNCSLOTS ESTABLISH needs a connection of its own")
	}
	if err := h.startRefusal(); err != nil {
		return err
	}
	o, err := h.parseOffer(c)
	if err != nil {
		return err
	}
	source, err := h.sourceOf(o)
	if err != nil {
		return err
	}
	j := &job{name: o.name, ranges: o.slots.ranges, source: o.source, target: h.state().Myself().ID().String(), state: waitingForAck}
	plan := h.add(j)
	plan.Peer = source
	j.migration = h.mover.Import(plan)
	j.logf(config.LogNotice, "New slot import job created: %v.", j)
	j.migration.Adopt(c.Session, engine.Importer)
	j.migration.TalkOver(c.Session)
	j.discardUnserved() // Keys from an earlier time would come back to life.
	c.Propagate(c.Args...)
	c.Reply.OK()
	return nil
}

func (h *commands) parseOffer(c *engine.Call) (o offer, err error) {
	for i := 3; i < len(c.Args); {
		switch named := i+1 < len(c.Args) && len(c.Args[i+1]) == nameLength; {
		case c.Is(i, "source") && named && o.source == "":
			o.source, i = c.Args[i+1], i+2
		case c.Is(i, "name") && named && o.name == "":
			o.name, i = c.Args[i+1], i+2
		case c.Is(i, "slotsrange") && o.slots.ranges == nil:
			if o.slots, err = h.parseSlots(c, i+1); err != nil {
				return o, err
			}
			i = o.slots.next
		default:
			return o, resp.ErrSyntax
		}
	}
	if o.name == "" || o.slots.ranges == nil || o.source == "" && !c.Obeying() {
		return o, resp.ErrSyntax
	}
	return o, nil
}

func (h *commands) sourceOf(o offer) (*cluster.Node, error) {
	switch source := h.state().Lookup(o.source); {
	case source == nil:
		return nil, resp.Error("ERR Target node does not know the source node")
	case source == h.state().Myself():
		return nil, resp.Error("ERR Source node is target node itself")
	case !o.slots.ranges.Set().Intersect(h.mover.Importing()).Empty():
		return nil, resp.Error("ERR Slot is already being imported on the target by a different migration")
	case source != o.slots.owner:
		return nil, resp.Error("ERR Target node does not agree about current slot ownership")
	default:
		return source, nil
	}
}

func (j *job) requestPause() {
	j.enter(waitingForPaused)
	j.migration.Synced()
	j.say("REQUEST-PAUSE")
}

func (j *job) requestFailover() {
	j.enter(failoverRequested)
	j.migration.SourcePaused()
	j.say("REQUEST-FAILOVER")
}

func (j *job) takeOver() {
	j.enter(granted)
	j.migration.SourceGranted()
}

func (j *job) tellReplicas(last state) {
	finish := []string{"CLUSTER", "SYNCSLOTS", "FINISH", "STATE", strings.ToUpper(string(last)), "NAME", j.name}
	if j.message != "" {
		finish = append(finish, "MESSAGE", j.message)
	}
	j.engine.Atomically(func() { j.engine.Emit(engine.Everywhere, finish...) })
}

func (h *commands) follow(i store.Import) {
	j := &job{name: i.Name, ranges: i.Ranges, state: occurringOnPrimary}
	j.migration = h.mover.Follow(h.add(j))
}

// finish is CLUSTER SYNCSLOTS FINISH STATE SUCCESS|FAILED NAME name [MESSAGE text].
func (h *commands) finish(c *engine.Call) error {
	fields := map[string]string{}
	for i := 3; i < len(c.Args); i += 2 {
		field := strings.ToLower(c.Args[i])
		if _, repeated := fields[field]; repeated || i+1 == len(c.Args) || !slices.Contains([]string{"state", "name", "message"}, field) {
			return resp.ErrSyntax
		}
		fields[field] = c.Args[i+1]
	}
	last := state(strings.ToLower(fields["state"]))
	switch {
	case fields["name"] == "" || last != succeeded && last != failed:
		return resp.ErrSyntax
	case !fromUpstream(c):
		return resp.Error("ERR CLUSTER SYNCSLOTS FINISH should only be used by a replica's primary")
	}
	// A job may have left the log already, after a flush.
	for _, j := range h.jobs {
		if j.name == fields["name"] && !j.exports {
			j.message = fields["message"]
			j.migration.Conclude(last == succeeded)
		}
	}
	c.Propagate(c.Args...)
	return nil
}

func (h *commands) saveImports(annex *engine.Annex) {
	for _, j := range h.jobs {
		if !j.exports && !j.state.finished() {
			annex.Imports = append(annex.Imports, store.Import{Name: j.name, Ranges: j.ranges})
		}
	}
}

// loadImports lets the new data say which imports there are to follow.
func (h *commands) loadImports(annex *engine.Annex) {
	h.jobs = slices.DeleteFunc(h.jobs, func(j *job) bool { return j.source == "" && j.state.finished() })
	for _, i := range annex.Imports {
		h.follow(i)
	}
}
