package status

import "github.com/shardlab/shardlab/node/slot"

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

// Locate returns where a key lives.
func Locate(s Status, key string) KeyPlace {
	place := KeyPlace{Key: key, Slot: slot.Of(key), Replicas: []int{}}
	place.Tag, _ = slot.Tag(key)
	place.Primary = s.ownerOf(place.Slot)
	for _, n := range s.replicasOf(place.Primary) {
		place.Replicas = append(place.Replicas, n.Port)
	}
	for _, g := range s.Guests {
		if g.ReplicaOf != nil && *g.ReplicaOf == place.Primary {
			place.Replicas = append(place.Replicas, g.Port)
		}
	}
	return place
}
