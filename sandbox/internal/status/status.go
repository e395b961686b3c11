// Package status has the types that describe a sandbox, and finds nodes in them
// by name. Package sandbox exports the types, so they stay compatible.
package status

import (
	"fmt"
	"slices"
	"time"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/slot"
)

// Status is the whole sandbox at one moment. Nodes are named by their client port.
type Status struct {
	PID int `json:"pid"`
	// Dir is empty for a sandbox in memory.
	Dir string `json:"dir,omitempty"`
	// Formed reports whether any node knows another or serves a slot.
	Formed bool `json:"formed"`
	Ready  bool `json:"ready"`
	// NotReady is one reason why the cluster is not ready, for people.
	NotReady     string `json:"not_ready,omitempty"`
	CurrentEpoch uint64 `json:"current_epoch"`
	// NodeTimeoutMillis is the cluster-node-timeout that nodes start with.
	NodeTimeoutMillis int64       `json:"node_timeout_ms"`
	Clock             ClockStatus `json:"clock"`
	// Pace is "quick" or "real".
	Pace string `json:"pace,omitempty"`
	// LastEvent is the Seq of the newest event.
	LastEvent uint64  `json:"last_event"`
	Faults    []Fault `json:"faults"`
	// Injections are all since the start. Those in force are among the Faults too.
	Injections []Injection `json:"injections,omitempty"`
	// Reshard is nil unless slots are being moved, or are held half moved.
	Reshard *ReshardStatus `json:"reshard,omitempty"`
	// Migrations are the atomic ones under way, whoever started them.
	Migrations []Migration `json:"migrations,omitempty"`
	// Load is nil unless the built-in traffic is running.
	Load *LoadStats `json:"load,omitempty"`
	// Nodes are the sandbox's own, in the order of their ports.
	Nodes []NodeStatus `json:"nodes"`
	// Guests are the servers from outside that have joined.
	Guests []Guest `json:"guests,omitempty"`
	// Problems are what is amiss and will not mend itself, though the cluster may be ready.
	Problems []Problem `json:"problems,omitempty"`
}

// Problem is something amiss that will not mend itself.
type Problem struct {
	Kind ProblemKind `json:"kind"`
	// Nodes are those that have it.
	Nodes []int        `json:"nodes"`
	Slots []slot.Range `json:"slots,omitempty"`
	// Text describes it and gives the way out, for people.
	Text string `json:"text"`
}

// ProblemKind says what a problem is. Later releases may add kinds.
type ProblemKind string

// The kinds of problem, which package sandbox describes.
const (
	StrayOpenSlots ProblemKind = "open-slots"
	StrayKeys      ProblemKind = "stray-keys"
	StaleID        ProblemKind = "stale-id"
)

// Node returns the node with a port.
func (s Status) Node(port int) (NodeStatus, bool) {
	for _, n := range s.Nodes {
		if n.Port == port {
			return n, true
		}
	}
	return NodeStatus{}, false
}

// Versions returns the versions of the server that the nodes are, in order.
func (s Status) Versions() (versions []string) {
	for _, n := range s.Nodes {
		versions = append(versions, n.As)
	}
	slices.Sort(versions)
	return slices.Compact(versions)
}

// State is the state of a node's process.
type State string

// The states.
const (
	Running State = "running"
	Paused  State = "paused"
	Down    State = "down"
)

// Unavailable returns the error for asking something of a node, or nil if it is running.
func Unavailable(port int, state State) error {
	switch state {
	case Running:
		return nil
	case Paused:
		return fmt.Errorf("%d is paused: resume it first", port)
	}
	return fmt.Errorf("%d is down: revive it first", port)
}

// NodeStatus is what one node says of itself. For a node that is down, it is
// what the node last said, less the slots that others have taken since.
type NodeStatus struct {
	Port    int `json:"port"`
	BusPort int `json:"bus_port"`
	// Addr is the host:port at which clients reach it.
	Addr string `json:"addr"`
	// RealAddr is where the sandbox's own machine reaches it, if clients are told another address.
	RealAddr string `json:"real_addr,omitempty"`
	// As is its version of the server, such as "valkey-8.0".
	As    string `json:"as"`
	Zone  string `json:"zone,omitempty"`
	ID    string `json:"id"`
	State State  `json:"state"`
	// Busy marks a node that is stuck in one command. The rest is as it last said.
	Busy bool `json:"busy,omitempty"`
	// Loading marks a node that is reading its files, and answers LOADING.
	Loading bool `json:"loading,omitempty"`
	// Cause says why it is down.
	Cause string    `json:"cause,omitempty"`
	Role  node.Role `json:"role"`
	// ReplicaOf is the port of a replica's primary.
	ReplicaOf     *int         `json:"replica_of"`
	ConfigEpoch   uint64       `json:"config_epoch"`
	CurrentEpoch  uint64       `json:"current_epoch"`
	LastVoteEpoch uint64       `json:"last_vote_epoch"`
	Slots         []slot.Range `json:"slots"`
	Migrating     []OpenSlot   `json:"migrating,omitempty"`
	Importing     []OpenSlot   `json:"importing,omitempty"`
	Keys          int          `json:"keys"`

	// ClusterOK is its cluster_state:ok.
	ClusterOK bool `json:"cluster_ok"`
	// PFailBy and FailBy are the running nodes that flag it PFAIL and FAIL.
	PFailBy []int `json:"pfail_by,omitempty"`
	FailBy  []int `json:"fail_by,omitempty"`
	// CutFrom are the nodes that a partition keeps it from reaching.
	CutFrom []int `json:"cut_from,omitempty"`
	// Election is nil unless it is a candidate.
	Election *Election `json:"election,omitempty"`

	// LinkUp reports whether a replica has synced and follows its primary's stream.
	LinkUp            bool  `json:"link_up"`
	ReplicationOffset int64 `json:"replication_offset"`
	// Lag is how many bytes of its primary's stream a replica has yet to apply.
	Lag int64 `json:"lag"`

	Clients int `json:"clients"`
	// Commands counts what clients have sent since it started.
	Commands uint64          `json:"commands"`
	Refusals []node.Refusals `json:"refusals,omitempty"`
	// Lacking is what it has been sent since it started that only other versions have.
	Lacking []node.Lacking `json:"lacking,omitempty"`
}

// OpenSlot is a slot on its way to or from another node, Peer.
type OpenSlot struct {
	Slot int `json:"slot"`
	Peer int `json:"peer"`
}

// Election is a replica's bid to replace its primary. Its times are protocol time.
type Election struct {
	Rank      int       `json:"rank"`
	StartsAt  time.Time `json:"starts_at"`
	ExpiresAt time.Time `json:"expires_at"`
	// Epoch is 0 until it has asked for votes.
	Epoch  uint64 `json:"epoch"`
	Voters []int  `json:"voters"`
	Quorum int    `json:"quorum"`
	Manual bool   `json:"manual"`
}

// Guest is a member of the cluster that the sandbox does not run, as the
// sandbox's nodes see it.
type Guest struct {
	Port        int          `json:"port"`
	Addr        string       `json:"addr"`
	ID          string       `json:"id"`
	Role        node.Role    `json:"role"`
	ReplicaOf   *int         `json:"replica_of"`
	ConfigEpoch uint64       `json:"config_epoch"`
	Slots       []slot.Range `json:"slots"`
	Failed      bool         `json:"failed"`
}

// ClockStatus is the state of the two clocks.
type ClockStatus struct {
	// Now is protocol time, which events are stamped with.
	Now    time.Time `json:"now"`
	Paused bool      `json:"paused"`
	// Speed is 1 for real time.
	Speed float64 `json:"speed"`
	// SkippedMillis is how far key time has jumped ahead.
	SkippedMillis int64 `json:"skipped_ms"`
}

// Fault is a partition, delay, drop or injection that is in force.
type Fault struct {
	// Kind is the name of the action that made it.
	Kind string `json:"kind"`
	// Nodes are those it applies to. For a partition, see Groups.
	Nodes  []int   `json:"nodes,omitempty"`
	Groups [][]int `json:"groups,omitempty"`
	// Hits is set for an injection.
	Hits *int `json:"hits,omitempty"`
	// Text describes it in full, for people.
	Text string `json:"text"`
}

// ReshardStatus is the progress of a move of slots.
type ReshardStatus struct {
	// From and To are the primaries that give slots and those that get them.
	From []int `json:"from"`
	To   []int `json:"to"`
	// Slots are all that were asked for, and SlotsMoved counts those that are done.
	Slots      []slot.Range `json:"slots"`
	SlotsMoved int          `json:"slots_moved"`
	KeysMoved  int          `json:"keys_moved"`
	// Held reports whether it waits to be finished or aborted.
	Held bool `json:"held"`
	// Atomic says that the slots move whole. If it is Held and the status has no
	// Migrations, it has been interrupted.
	Atomic bool `json:"atomic,omitempty"`
}

// Migration is an atomic slot migration between two primaries.
type Migration struct {
	From  int                 `json:"from"`
	To    int                 `json:"to"`
	Slots []slot.Range        `json:"slots"`
	Stage node.MigrationStage `json:"stage"`
	// Held says that it could go on, and is being kept from it.
	Held bool `json:"held"`
	// Keys is how many the source has in the slots, and KeysCopied how many the
	// target has, hidden. A guest's are not known.
	Keys       int `json:"keys"`
	KeysCopied int `json:"keys_copied"`
}

// LoadStats is what the built-in consistency checker has counted.
type LoadStats struct {
	Reads       int64 `json:"reads"`
	ReadErrors  int64 `json:"read_errors"`
	Writes      int64 `json:"writes"`
	WriteErrors int64 `json:"write_errors"`
	// Lost counts writes that were acknowledged and then found missing.
	Lost int64 `json:"lost"`
	// Unacknowledged counts writes that were applied though the client got an error.
	Unacknowledged int64 `json:"unacknowledged"`
}

// Access is what a client needs to use a sandbox.
type Access struct {
	// Addrs has the host:port of every node.
	Addrs []string `json:"addrs"`
	// URL is the redis:// or rediss:// URL of the endpoint, or else of a node, with the login.
	URL string `json:"url"`
	// Endpoint is the host:port that leads to any running node, if there is one.
	Endpoint string `json:"endpoint,omitempty"`
	// User is empty for the default user, whose password is a running node's requirepass.
	User     string `json:"user,omitempty"`
	Password string `json:"password,omitempty"`
	// CAFile is the path of the certificate to trust, if the nodes speak TLS
	// and the sandbox has a directory.
	CAFile string `json:"ca_file,omitempty"`
	Dir    string `json:"dir,omitempty"`
	// API and Token are the control API's URL and bearer token, if it is served.
	API   string `json:"api,omitempty"`
	Token string `json:"token,omitempty"`
}
