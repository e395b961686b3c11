// Package bus reads and writes the binary frames that cluster nodes exchange,
// in the layout of Valkey 9.1. Older servers speak a subset of it.
package bus

import (
	"strconv"

	"github.com/shardlab/shardlab/node/frametype"
	"github.com/shardlab/shardlab/node/internal/base/slotset"
)

// Type says what a frame is for.
type Type uint16

// The types, numbered as on the wire.
const (
	Ping         Type = iota // a heartbeat that wants an answer
	Pong                     // the answer, or an announcement
	Meet                     // a ping that makes a stranger accept its sender
	Fail                     // a majority holds that a node has failed
	Publish                  // a Pub/Sub message
	AuthRequest              // a replica asks for votes
	AuthAck                  // a vote
	Update                   // the receiver's claim to some slots is stale
	MFStart                  // a replica asks its primary to pause for a manual failover
	Module                   // a message between modules; only its header is read
	PublishShard             // a sharded Pub/Sub message

	// TypeCount is the number of known types.
	TypeCount = iota
)

var typeNames = [TypeCount]string{
	Ping: frametype.Ping, Pong: frametype.Pong, Meet: frametype.Meet, Fail: frametype.Fail, Publish: frametype.Publish,
	AuthRequest: frametype.AuthRequest, AuthAck: frametype.AuthAck, Update: frametype.Update, MFStart: frametype.MFStart,
	Module: "module", PublishShard: frametype.PublishShard,
}

func (t Type) String() string {
	if t < TypeCount {
		return typeNames[t]
	}
	return "type-" + strconv.Itoa(int(t))
}

// IsPublish reports whether frames of this type carry a Pub/Sub message.
func (t Type) IsPublish() bool { return t == Publish || t == PublishShard }

// Frame is one message on the bus. Its type says which of the fields after
// the header it uses.
type Frame struct {
	Type Type
	// Light marks a publish frame that goes without a Header.
	Light bool
	Header

	// Gossip and Extensions belong to heartbeats.
	Gossip     []Gossip
	Extensions Extensions
	// About is the node that a Fail or an Update concerns.
	About ID
	// Claim is what an Update says of that node.
	Claim Claim
	// Channel and Message belong to publish frames.
	Channel, Message string
}

// Header is what every frame says of its sender.
type Header struct {
	Sender ID
	// Address has no IP unless the sender announces one.
	Address Address
	Flags   Flags
	// Primary is the node that the sender follows. It is zero in a primary.
	Primary      ID
	CurrentEpoch uint64
	// ConfigEpoch and Slots are those of its primary if the sender is a replica.
	ConfigEpoch uint64
	Slots       slotset.Set
	// Offset is the sender's place in the replication stream.
	Offset int64
	// ClusterDown is cluster_state:fail.
	ClusterDown bool
	// Paused says that the sender has stopped writes for a manual failover.
	Paused bool
	// ForceAck asks for a vote although the sender's primary has not failed.
	ForceAck bool
	// Extended says that the sender understands extensions, whether or not this
	// frame has any.
	Extended bool
}

// Address is where a node listens.
type Address struct {
	IP string
	// Port is the client port that uses TLS if the bus does, and is plain if the
	// bus is. OtherPort is the other kind, or 0.
	Port, OtherPort uint16
	BusPort         uint16
}

// Gossip is what the sender of a heartbeat believes of another node.
type Gossip struct {
	ID      ID
	Address Address
	Flags   Flags
	// PingSent and PongReceived are Unix times in seconds, or 0.
	PingSent, PongReceived uint32
}

// Claim says that a primary serves some slots as of a configEpoch.
type Claim struct {
	ConfigEpoch uint64
	Slots       slotset.Set
}

// Extensions are the optional parts of a heartbeat. Empty ones are not sent.
type Extensions struct {
	Names     Names
	Forgotten []Ban
	Shard     ID
	// Secret is what the nodes of Redis 8 log in to each other with.
	Secret ID
}

// Names are what a node goes by, besides its ID and address.
type Names struct {
	Hostname, Nodename     string
	ClientIPv4, ClientIPv6 string
	// Zone is its availability zone.
	Zone string
	// ClientPort and ClientTLSPort are told to clients in place of its own ports, unless they are 0.
	ClientPort, ClientTLSPort uint16
}

// Ban asks the receiver to forget a node and not to learn of it again for a time.
type Ban struct {
	ID      ID
	Seconds uint64
}
