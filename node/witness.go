package node

import "github.com/shardlab/shardlab/node/internal/core/engine"

// Witness keeps a history of one node, and so never has to wait for a look at
// it. It is asked before it is shown, because showing is what costs.
type Witness interface {
	// WantsFrame is asked of each frame that the node sends, and Frame then has its fields.
	WantsFrame(f Frame) bool
	Frame(f Frame, fields *FrameFields, delivered bool)

	// WantsState is asked at the end of each turn. changed says that the node's
	// view or its link to its primary may have changed in it, and worked that it
	// has served a client or taken a write. State then has the node as the turn left it.
	WantsState(changed, worked bool) bool
	State(s Snapshot, view []Belief)
}

// informWitness offers the witness the node's state after each turn.
func (s *server) informWitness() {
	witness := s.env.Witness
	if witness == nil || s.cluster == nil {
		return
	}
	changed, announce := true, s.process.OnChange
	s.process.OnChange = func() {
		changed = true
		announce()
	}
	s.cluster.Saved.Add(func() { changed = true })
	var commands uint64
	var offset int64
	s.engine.AtTurnEnd(engine.Report, func() {
		worked := commands != s.engine.Stats.ClientCommands || offset != s.replication.Offset()
		commands, offset = s.engine.Stats.ClientCommands, s.replication.Offset()
		if witness.WantsState(changed, worked) && !s.process.Exited() {
			witness.State(s.snapshot(), beliefs(s.cluster.State()))
		}
		changed = false
	})
}
