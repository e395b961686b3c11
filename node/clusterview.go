package node

import (
	"slices"

	"github.com/shardlab/shardlab/node/internal/bus"
	"github.com/shardlab/shardlab/node/internal/cluster"
)

// describeCluster fills in the cluster's half of a Snapshot.
func describeCluster(snapshot *Snapshot, state *cluster.State) {
	me := beliefOf(state.Myself())
	snapshot.ID, snapshot.Role, snapshot.PrimaryID = me.ID, me.Role, me.PrimaryID
	snapshot.ConfigEpoch, snapshot.Slots = me.ConfigEpoch, me.Slots
	snapshot.CurrentEpoch, snapshot.LastVoteEpoch = state.CurrentEpoch(), state.LastVoteEpoch()
	snapshot.Migrating, snapshot.Importing = state.OpenSlots()
	snapshot.ClusterOK, snapshot.KnownNodes = state.OK(), len(state.Nodes())
	if c, standing := state.Candidacy(); standing {
		snapshot.Election = &Election{
			Rank: c.Rank, StartsAt: c.StartsAt, ExpiresAt: c.ExpiresAt, Epoch: c.Epoch, Quorum: c.Quorum, Manual: c.Manual,
		}
		for _, voter := range c.Voters {
			snapshot.Election.Voters = append(snapshot.Election.Voters, voter.String())
		}
	}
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

// frameObserver adapts Env.OnFrame, which may be nil, to the frames of the bus.
func frameObserver(onFrame func(Frame) bool) func(*cluster.State, *cluster.Send, int) bool {
	if onFrame == nil {
		return nil
	}
	return func(state *cluster.State, send *cluster.Send, size int) bool {
		f := &send.Frame
		frame := Frame{
			Type: f.Type.String(), From: state.Myself().Port(), To: send.To,
			CurrentEpoch: f.CurrentEpoch, ConfigEpoch: f.ConfigEpoch, Gossip: len(f.Gossip), Bytes: size,
		}
		if about := state.Node(f.About); about != nil {
			frame.About = about.Port()
		}
		for i := range f.Gossip {
			if g := &f.Gossip[i]; g.Flags.Has(bus.FlagPFail | bus.FlagFail) {
				frame.Suspects = append(frame.Suspects, int(g.Address.Port))
			}
		}
		return onFrame(frame)
	}
}
