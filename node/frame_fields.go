package node

import (
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node/internal/cluster"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
	"github.com/shardlab/shardlab/node/slot"
)

// FrameFields is what a frame holds beyond what [Frame] says of it, except a
// Pub/Sub channel and message. Nodes are named by their client port.
type FrameFields struct {
	// Light marks a Pub/Sub frame that has no header, and so none of the rest.
	Light    bool   `json:"light,omitempty"`
	SenderID string `json:"sender_id,omitempty"`
	Flags    Flags  `json:"flags,omitempty"`
	// Primary is the node that the sender follows. Slots are then that node's.
	Primary     int          `json:"primary,omitempty"`
	Slots       []slot.Range `json:"slots,omitempty"`
	Offset      int64        `json:"offset,omitempty"`
	ClusterDown bool         `json:"cluster_down,omitempty"`
	// Paused and ForceAck are the flags of a manual failover.
	Paused   bool `json:"paused,omitempty"`
	ForceAck bool `json:"force_ack,omitempty"`

	Entries []Gossip `json:"entries,omitempty"`
	// Forgotten are the IDs of the nodes that the receiver is to forget.
	Forgotten []string `json:"forgotten,omitempty"`
	Hostname  string   `json:"hostname,omitempty"`
	// ClaimEpoch and ClaimSlots are what an update frame says of Frame.About.
	ClaimEpoch uint64       `json:"claim_epoch,omitempty"`
	ClaimSlots []slot.Range `json:"claim_slots,omitempty"`
}

// Gossip is what the sender of a heartbeat believes of a third node.
type Gossip struct {
	Port  int   `json:"port"`
	Flags Flags `json:"flags"`
	// PingSent and PongReceived are Unix times in seconds, or 0.
	PingSent     uint32 `json:"ping_sent,omitempty"`
	PongReceived uint32 `json:"pong_received,omitempty"`
}

// Flags describe a node, and are numbered as on the wire.
type Flags uint16

// String names the flags that say how a node stands, such as "primary, PFAIL".
func (f Flags) String() string {
	var set []string
	for _, flag := range []struct {
		bit  bus.Flags
		name string
	}{
		{bus.FlagPrimary, "primary"}, {bus.FlagReplica, "replica"}, {bus.FlagPFail, "PFAIL"}, {bus.FlagFail, "FAIL"},
		{bus.FlagHandshake, "handshake"}, {bus.FlagNoAddress, "noaddr"}, {bus.FlagNoFailover, "nofailover"},
	} {
		if bus.Flags(f).Has(flag.bit) {
			set = append(set, flag.name)
		}
	}
	return strings.Join(set, ", ")
}

func fieldsOf(state *cluster.State, f *bus.Frame) *FrameFields {
	if f.Light {
		return &FrameFields{Light: true}
	}
	fields := &FrameFields{
		SenderID: f.Sender.String(), Flags: Flags(f.Flags), Slots: slices.Clone(f.Slots), Offset: f.Offset,
		ClusterDown: f.ClusterDown, Paused: f.Paused, ForceAck: f.ForceAck,
		Entries: make([]Gossip, len(f.Gossip)), Hostname: f.Extensions.Names.Hostname,
		ClaimEpoch: f.Claim.ConfigEpoch, ClaimSlots: slices.Clone(f.Claim.Slots),
	}
	if primary := state.Myself().Primary(); primary != nil {
		fields.Primary = primary.Port()
	}
	for i := range f.Gossip {
		g := &f.Gossip[i]
		fields.Entries[i] = Gossip{Port: int(g.Address.Port), Flags: Flags(g.Flags), PingSent: g.PingSent, PongReceived: g.PongReceived}
	}
	for _, ban := range f.Extensions.Forgotten {
		fields.Forgotten = append(fields.Forgotten, ban.ID.String())
	}
	return fields
}
