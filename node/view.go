package node

import (
	"slices"

	"github.com/shardlab/shardlab/node/internal/cluster"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
	"github.com/shardlab/shardlab/node/slot"
)

// Belief is what a node holds true of one member of its cluster: a line of
// CLUSTER NODES. A node's View has one for each member, itself included.
type Belief struct {
	ID          string       `json:"id"`
	Host        string       `json:"host"`
	Port        int          `json:"port"`
	BusPort     int          `json:"bus_port"`
	Role        Role         `json:"role"`
	PrimaryID   string       `json:"primary_id"`
	ConfigEpoch uint64       `json:"config_epoch"`
	Slots       []slot.Range `json:"slots"`
	Myself      bool         `json:"myself"`
	Handshake   bool         `json:"handshake"`
	PFail       bool         `json:"pfail"`
	Fail        bool         `json:"fail"`
	// Connected reports whether the bus link to it is up.
	Connected bool `json:"connected"`
	// Online is its health in CLUSTER SHARDS. A replica that is not online is
	// also left out of CLUSTER SLOTS.
	Online bool `json:"online"`
}

func beliefs(state *cluster.State) []Belief {
	view := make([]Belief, len(state.Nodes()))
	for i, n := range state.Nodes() {
		view[i] = beliefOf(n)
	}
	return view
}

func beliefOf(n *cluster.Node) Belief {
	belief := Belief{
		ID:          n.ID().String(),
		Host:        n.Address().IP,
		Port:        n.Port(),
		BusPort:     int(n.Address().BusPort),
		Role:        Primary,
		ConfigEpoch: n.ConfigEpoch(),
		Slots:       slices.Clone(n.Slots()),
		Myself:      n.Is(bus.FlagMyself),
		Handshake:   n.Is(bus.FlagHandshake),
		PFail:       n.Is(bus.FlagPFail),
		Fail:        n.Is(bus.FlagFail),
		Connected:   n.Connected(),
		Online:      n.Online(),
	}
	if n.IsReplica() {
		belief.Role = Replica
	}
	if primary := n.Primary(); primary != nil {
		belief.PrimaryID = primary.ID().String()
	}
	return belief
}
