package sandbox

import (
	"context"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox/internal/status"
)

// The description of a sandbox. Nodes are named by their client port.
type (
	// Status is the whole sandbox at one moment. Its method Find takes any name of a node.
	Status = status.Status
	// NodeStatus is what one node says of itself, or last said.
	NodeStatus = status.NodeStatus
	// State is the state of a node's process.
	State = status.State
	// OpenSlot is a slot on its way to or from another node.
	OpenSlot = status.OpenSlot
	// Election is a replica's bid to replace its primary.
	Election = status.Election
	// Guest is a member of the cluster that the sandbox does not run.
	Guest = status.Guest
	// ClockStatus is the state of the two clocks.
	ClockStatus = status.ClockStatus
	// Fault is a fault that is in force.
	Fault = status.Fault
	// ReshardStatus is the progress of a move of slots.
	ReshardStatus = status.ReshardStatus
	// Migration is an atomic slot migration that is under way.
	Migration = status.Migration
	// LoadStats is what the built-in consistency checker has counted.
	LoadStats = status.LoadStats
	// Problem is something amiss that will not mend itself.
	Problem = status.Problem
	// KeyPlace is where a key lives, or would.
	KeyPlace = status.KeyPlace
	// Access is what a client needs to use a sandbox.
	Access = status.Access
)

// The states of a node's process.
const (
	Running = status.Running
	Paused  = status.Paused
	Down    = status.Down
)

// Status implements [Control].
func (s *Sandbox) Status(ctx context.Context) (Status, error) { return s.lab.Status(ctx) }

// Views implements [Control].
func (s *Sandbox) Views(ctx context.Context) (map[int][]node.Belief, error) { return s.lab.Views(ctx) }

// Key returns where a key lives.
func (s *Sandbox) Key(ctx context.Context, key string) (KeyPlace, error) {
	now, err := s.Status(ctx)
	if err != nil {
		return KeyPlace{}, err
	}
	return status.Locate(now, key), nil
}

// WaitReady waits until clients can count on the whole cluster, as docs/api.md
// sets out under Ready. It never gives up by itself. If the context ends first,
// the error says what was missing.
func (s *Sandbox) WaitReady(ctx context.Context) error { return s.lab.Operator.WaitReady(ctx, nobody) }

// FollowRedirects sends a command to a node, and on to wherever MOVED and ASK lead
// among the nodes of a status. send carries each hop, and the ASKING before one.
func FollowRedirects(s Status, n NodeStatus, args []string, send func(to NodeStatus, args ...string) (node.Reply, error)) (node.Reply, error) {
	return status.FollowRedirects(s, n, args, send)
}
