package survey

import (
	"slices"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox/internal/status"
)

// Migrations returns the atomic migrations that the nodes take part in, each once.
func (sv *Survey) Migrations() (all []status.Migration) {
	var names []string
	// The sources come last, as they know better how far each has got.
	for _, outgoing := range []bool{false, true} {
		for _, n := range sv.Nodes {
			for _, end := range n.Migrations {
				if end.Outgoing != outgoing || n.State == status.Down {
					continue
				}
				i := slices.Index(names, end.Name)
				if i < 0 {
					i, names, all = len(all), append(names, end.Name), append(all, status.Migration{Slots: end.Slots})
				}
				sv.describeEnd(&all[i], n, end)
			}
		}
	}
	return all
}

func (sv *Survey) describeEnd(m *status.Migration, n *Node, end node.Migration) {
	m.Stage, m.Held = end.Stage, m.Held || end.Held
	if peer := sv.portOf(end.PeerID); end.Outgoing {
		m.From, m.To, m.Keys = n.Port, peer, end.Keys
	} else {
		m.From, m.To, m.KeysCopied = peer, n.Port, end.Keys
	}
}

// portOf returns the port of a node or a guest, or 0.
func (sv *Survey) portOf(id string) int {
	if n := sv.byID[id]; n != nil {
		return n.Port
	}
	return sv.Guests()[id].Port
}
