package replication

import "github.com/shardlab/shardlab/node/internal/system/config"

// showLoading follows each piece of a snapshot. A replica keeps its old data
// until the new is whole, but clients must meet what they would on a real one:
// LOADING, from the point at which that first turns from the load to answer them.
func (r *Replication) showLoading() {
	switch u := r.primary; {
	case r.config.ReplDisklessLoad == config.LoadAndSwap:
		r.engine.LoadingAside = true
	case u.received > int64(r.config.QuietLoadBytes):
		u.loading, r.engine.Loading = true, true
	}
}

func (r *Replication) endLoading() {
	if r.engine.LoadingAside = false; r.primary.loading {
		r.primary.loading, r.engine.Loading = false, false
	}
}
