package cluster

import "github.com/shardlab/shardlab/node/internal/wire/bus"

// Publish sends a Pub/Sub message to every node, or a sharded one to the nodes
// of this shard. A node whose link is down misses it.
func (s *State) Publish(channel, message string, sharded bool) {
	kind := bus.Publish
	if sharded {
		kind = bus.PublishShard
	}
	for _, n := range s.nodes {
		if n.isPeer() && (!sharded || n.shard == s.myself.shard) {
			// One link only, so that messages keep their order.
			f := s.send(n.out, kind)
			f.Channel, f.Message = channel, message
			// A light frame does not name its sender, so the peer must have seen a
			// full one on this link since it came to know this node.
			if n.out.isUp() {
				f.Light = s.myself.Is(bus.FlagLightHeader) && n.Is(bus.FlagLightHeader) && n.out.recognised
				n.out.recognised = n.out.recognised || n.in != nil
			}
		}
	}
}

// UnsentMessageBytes returns the size of the messages that await the next Flush.
func (s *State) UnsentMessageBytes() (size int) {
	for i := range s.batch.Send {
		f := &s.batch.Send[i].Frame
		size += len(f.Channel) + len(f.Message)
	}
	return size
}
