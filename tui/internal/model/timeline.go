package model

import (
	"slices"

	"github.com/shardlab/shardlab/node/event"
)

const maxChanges = 1000

// Timeline remembers who has led each shard, and in which configEpoch.
type Timeline struct {
	changes []event.Event
	// firstEpochs has the configEpoch in which each primary was first seen with slots.
	firstEpochs map[int]uint64
}

// Tenure is a primary's time in one configEpoch, which is 0 if it is not known.
type Tenure struct {
	Port  int
	Epoch uint64
	// Cause is the kind of event that began it. It is empty for a shard's first.
	Cause event.Kind
}

func (t *Timeline) add(e event.Event) {
	if e.Kind == event.Promoted || e.Kind == event.EpochBumped || e.Kind == event.EpochCollision {
		t.changes = keepLast(t.changes, e, maxChanges)
	}
}

func (t *Timeline) observe(c Cluster) {
	if t.firstEpochs == nil {
		t.firstEpochs = map[int]uint64{}
	}
	for _, m := range c.Members {
		if len(m.Slots) > 0 && t.firstEpochs[m.Port] == 0 {
			t.firstEpochs[m.Port] = m.ConfigEpoch
		}
	}
}

// Lineage returns the tenures that led up to a primary's present one, oldest first.
func (t *Timeline) Lineage(port int) []Tenure {
	var tenures []Tenure
	for _, e := range slices.Backward(t.changes) {
		if e.Node != port {
			continue
		}
		tenures = append(tenures, Tenure{port, e.Epoch, e.Kind})
		if e.Kind == event.Promoted {
			port = e.Peer
		}
	}
	first := Tenure{Port: port, Epoch: t.firstEpochs[port]}
	if len(tenures) > 0 && first.Epoch >= tenures[len(tenures)-1].Epoch {
		first.Epoch = 0
	}
	tenures = append(tenures, first)
	slices.Reverse(tenures)
	return tenures
}

// successor returns the node that now stands where a primary stood, or 0.
func (t *Timeline) successor(port int) int {
	heir := port
	for _, e := range t.changes {
		if e.Kind == event.Promoted && (e.Peer == heir || e.Node == port) {
			heir = e.Node
		}
	}
	if heir == port {
		return 0
	}
	return heir
}
