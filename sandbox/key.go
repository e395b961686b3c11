package sandbox

import (
	"context"
	"fmt"
	"strconv"
	"strings"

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

func (p KeyPlace) show(ctx context.Context) {
	tag, primary, replicas := "none, so the whole key is hashed", "none", "none"
	if p.Tag != "" {
		tag = strconv.Quote(p.Tag)
	}
	if p.Primary != 0 {
		primary = strconv.Itoa(p.Primary)
	}
	if len(p.Replicas) > 0 {
		replicas = strings.Trim(fmt.Sprint(p.Replicas), "[]")
	}
	say(ctx, "key       %q", p.Key)
	say(ctx, "hash tag  %s", tag)
	say(ctx, "slot      %d", p.Slot)
	say(ctx, "primary   %s", primary)
	say(ctx, "replicas  %s", replicas)
}
