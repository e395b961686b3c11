package node

import (
	"github.com/shardlab/shardlab/node/internal/cluster"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
)

// Frame describes one bus frame.
type Frame struct {
	// Type is one of the names in package frametype, such as ping or auth-ack.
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
	// News is empty unless it is a heartbeat that has some.
	News News `json:"news,omitempty"`
}

// frameObserver adapts Env.OnFrame and Env.Witness, which may be nil, to the frames of the bus.
func frameObserver(onFrame func(Frame) bool, witness Witness) func(*cluster.State, *cluster.Send, int) bool {
	if onFrame == nil && witness == nil {
		return nil
	}
	var peers informed
	return func(state *cluster.State, send *cluster.Send, size int) bool {
		f := &send.Frame
		frame := Frame{
			Type: f.Type.String(), From: state.Myself().Port(), To: send.To,
			CurrentEpoch: f.CurrentEpoch, ConfigEpoch: f.ConfigEpoch, Gossip: len(f.Gossip), Bytes: size,
			News: peers.tell(f, send.To),
		}
		if about := state.Node(f.About); about != nil {
			frame.About = about.Port()
		}
		for i := range f.Gossip {
			if g := &f.Gossip[i]; g.Flags.Has(bus.FlagPFail | bus.FlagFail) {
				frame.Suspects = append(frame.Suspects, int(g.Address.Port))
			}
		}
		delivered := onFrame == nil || onFrame(frame)
		if witness != nil && witness.WantsFrame(frame) {
			witness.Frame(frame, fieldsOf(state, f), delivered)
		}
		return delivered
	}
}
