package node

import (
	"time"

	"github.com/shardlab/shardlab/node/slot"
)

// Role is a node's part in its shard.
type Role string

// The roles.
const (
	Primary Role = "primary"
	Replica Role = "replica"
)

// Snapshot is what a node says of itself at one moment. Its cost does not
// grow with the size of the cluster.
type Snapshot struct {
	ID   string
	Role Role
	// PrimaryID is the node that a replica follows.
	PrimaryID     string
	CurrentEpoch  uint64
	ConfigEpoch   uint64
	LastVoteEpoch uint64
	Slots         []slot.Range
	// Migrating and Importing give the other node's ID for each open slot.
	Migrating, Importing map[int]string
	// ClusterOK is cluster_state:ok.
	ClusterOK bool
	// KnownNodes counts the node's table, itself included.
	KnownNodes int
	// Election is nil unless the node is a candidate.
	Election *Election

	// Writable reports whether a write to one of its slots would be taken now.
	Writable bool
	// LinkUp reports whether a replica has synced and follows its primary's stream.
	LinkUp            bool
	ReplicationOffset int64
	Keys              int
	Clients           int
	// Commands counts what clients have sent since the node started.
	Commands uint64
	// Refusals counts the cluster's objections, by client.
	Refusals []Refusals
}

// Election is a replica's bid to replace its primary.
type Election struct {
	Rank int
	// StartsAt is when it asks, or asked, for votes, in protocol time.
	StartsAt time.Time
	// ExpiresAt is when it gives up.
	ExpiresAt time.Time
	// Epoch is 0 until it has asked.
	Epoch uint64
	// Voters are the IDs of the primaries whose votes have arrived.
	Voters []string
	Quorum int
	Manual bool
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

// Frame describes one bus frame.
type Frame struct {
	// Type is one of ping, pong, meet, fail, publish, auth-request, auth-ack,
	// update, mfstart and publish-shard.
	Type string `json:"type"`
	// From and To are client ports. To is 0 if the sender does not know it yet.
	From         int    `json:"from"`
	To           int    `json:"to"`
	CurrentEpoch uint64 `json:"current_epoch"`
	ConfigEpoch  uint64 `json:"config_epoch"`
	// About is the port of the node that a fail or update frame concerns.
	About int `json:"about,omitempty"`
	// Gossip counts its gossip entries. Suspects are the ports among them that
	// are flagged PFAIL or FAIL.
	Gossip   int   `json:"gossip,omitempty"`
	Suspects []int `json:"suspects,omitempty"`
	Bytes    int   `json:"bytes"`
}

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
}
