package node

import (
	"cmp"
	"slices"
	"sync/atomic"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// Command describes one command that a client sent.
type Command struct {
	// Client is its name if it set one, or else its address.
	Client string
	// Args have their passwords hidden.
	Args []string
	// Slot is -1 for a command without keys.
	Slot int
	// Err is the redirect or error that it was answered with, if any.
	Err string
	// InScript marks a call that the client's script made.
	InScript bool
}

// Refusals counts the redirects and cluster errors that one client was sent.
type Refusals struct {
	// Client is its name if it set one, or else its address.
	Client      string `json:"client"`
	Moved       uint64 `json:"moved"`
	Ask         uint64 `json:"ask"`
	CrossSlot   uint64 `json:"crossslot"`
	TryAgain    uint64 `json:"tryagain"`
	ClusterDown uint64 `json:"clusterdown"`
}

// tracer follows what clients send, and counts the cluster's objections to it.
type tracer struct {
	engine   *engine.Engine
	sink     *atomic.Pointer[func(Command)]
	refusals map[string]*Refusals
}

// Clients come and go without end, so past this many they are counted together.
const maxClientsCounted, otherClients = 256, "(others)"

func newTracer(e *engine.Engine, sink *atomic.Pointer[func(Command)]) *tracer {
	t := &tracer{engine: e, sink: sink, refusals: map[string]*Refusals{}}
	e.Hooks.AfterCommand.Add(t.record)
	e.Hooks.Refused.Add(t.record)
	return t
}

func (t *tracer) record(c *engine.Call) {
	sink := t.sink.Load()
	if sink == nil && c.Err == nil {
		return
	}
	client, inScript := c.Origin().Session, c.Session.Kind == engine.Script
	if client.Kind != engine.Client {
		return
	}
	var failure resp.Error
	if c.Err != nil {
		failure = resp.AsError(c.Err)
	}
	if !inScript {
		t.count(client, failure.Code())
	}
	if sink != nil && !t.engine.Process.Exited() {
		(*sink)(Command{Client: clientName(client), Args: c.ShownArgs(), Slot: c.Slot, Err: t.engine.HideAdminKey(string(failure)), InScript: inScript})
	}
}

func (t *tracer) count(s *engine.Session, code string) {
	switch code {
	case "MOVED":
		t.tally(s).Moved++
	case "ASK":
		t.tally(s).Ask++
	case "CROSSSLOT":
		t.tally(s).CrossSlot++
	case "TRYAGAIN":
		t.tally(s).TryAgain++
	case "CLUSTERDOWN":
		t.tally(s).ClusterDown++
	}
}

func (t *tracer) tally(s *engine.Session) *Refusals {
	name := clientName(s)
	if t.refusals[name] == nil && len(t.refusals) >= maxClientsCounted {
		name = otherClients
	}
	if t.refusals[name] == nil {
		t.refusals[name] = &Refusals{Client: name}
	}
	return t.refusals[name]
}

func (t *tracer) refusalsByClient() []Refusals {
	var all []Refusals
	for _, refusals := range t.refusals {
		all = append(all, *refusals)
	}
	slices.SortFunc(all, func(a, b Refusals) int { return cmp.Compare(a.Client, b.Client) })
	return all
}

func clientName(s *engine.Session) string {
	if s.Name != "" {
		return s.Name
	}
	return s.Addr()
}
