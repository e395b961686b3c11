package clusternet

import "github.com/shardlab/shardlab/node/internal/wire/bus"

// Traffic is what has passed over a node's links.
type Traffic struct {
	Sent, Received Bytes
	// Overflows counts the links that were closed for passing cluster-link-sendbuf-limit.
	Overflows int
}

// Bytes are the sizes of all frames, and of two kinds among them.
type Bytes struct{ All, PubSub, Module int64 }

func (b *Bytes) add(kind bus.Type, size int) {
	b.All += int64(size)
	if kind.IsPublish() {
		b.PubSub += int64(size)
	} else if kind == bus.Module {
		b.Module += int64(size)
	}
}

// Traffic returns the counts since the node started, or since ResetStats.
func (d *Driver) Traffic() Traffic { return d.traffic }

// ResetStats sets the counts of bytes and of frames to 0.
func (d *Driver) ResetStats() {
	d.traffic = Traffic{}
	d.state.ResetStats()
}
