package survey

import (
	"net/netip"
	"slices"

	"github.com/shardlab/shardlab/node"
)

// outsiders are the IDs that running nodes list and that none of the sandbox's
// nodes has, each with the most recent belief about it.
type outsiders struct {
	// guests are servers from outside.
	guests map[string]node.Belief
	// ghosts are IDs that nobody has any more, as after CLUSTER RESET HARD.
	ghosts map[string]node.Belief
}

// Guests returns the members of the cluster that the sandbox does not run, by ID.
func (sv *Survey) Guests() map[string]node.Belief { return sv.findOutsiders().guests }

func (sv *Survey) isGhost(id string) bool {
	_, ghost := sv.findOutsiders().ghosts[id]
	return ghost
}

func (sv *Survey) findOutsiders() *outsiders {
	if sv.outsiders != nil {
		return sv.outsiders
	}
	guests, gone := map[string]node.Belief{}, map[string]bool{}
	for _, view := range sv.distinctViews(sv.Running()) {
		for _, b := range view {
			if sv.byID[b.ID] != nil || b.Handshake {
				continue
			}
			if known, seen := guests[b.ID]; !seen || b.ConfigEpoch > known.ConfigEpoch {
				guests[b.ID] = b
			}
			if b.Port == 0 || sv.tookOver(b) || slices.Contains(sv.LooseEnds.Removed, b.ID) {
				gone[b.ID] = true
			}
		}
	}
	sv.outsiders = &outsiders{guests: guests, ghosts: map[string]node.Belief{}}
	for id := range gone {
		sv.outsiders.ghosts[id] = guests[id]
		delete(guests, id)
	}
	return sv.outsiders
}

// tookOver reports whether one of the sandbox's nodes has the address in a belief, under another ID.
func (sv *Survey) tookOver(b node.Belief) bool {
	ip, err := netip.ParseAddr(b.Host)
	n := sv.At(b.Port)
	return err == nil && ip.IsLoopback() && n.ID != "" && n.BusPort == b.BusPort
}
