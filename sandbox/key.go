package sandbox

import (
	"context"

	"github.com/shardlab/shardlab/node/slot"
)

// KeyPlace is where a key lives, or would.
type KeyPlace struct {
	Key string `json:"key"`
	// Tag is its hash tag, if it has one.
	Tag  string `json:"tag,omitempty"`
	Slot int    `json:"slot"`
	// Primary is the port of the node that serves the slot, or 0 if none does.
	Primary  int   `json:"primary"`
	Replicas []int `json:"replicas"`
}

// Key returns where a key lives.
func (s *Sandbox) Key(ctx context.Context, key string) (KeyPlace, error) {
	status, err := s.Status(ctx)
	if err != nil {
		return KeyPlace{}, err
	}
	place := KeyPlace{Key: key, Slot: slot.Of(key), Replicas: []int{}}
	place.Tag, _ = slot.Tag(key)
	place.Primary = status.ownerOf(place.Slot)
	for _, n := range status.replicasOf(place.Primary) {
		place.Replicas = append(place.Replicas, n.Port)
	}
	for _, g := range status.Guests {
		if g.ReplicaOf != nil && *g.ReplicaOf == place.Primary {
			place.Replicas = append(place.Replicas, g.Port)
		}
	}
	return place, nil
}
