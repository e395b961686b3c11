package memory

import (
	"cmp"
	"slices"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

// evictClients hangs up on the largest clients until the rest are within maxmemory-clients.
func (a *accountant) evictClients() {
	const lowestLimit = 128 << 10 // so that a mistaken limit leaves room to connect and lift it
	e := a.engine
	limit := e.Config.MaxMemoryClients.Of(e.Config.MaxMemory)
	if limit == 0 || e.Busy != nil {
		return
	}
	clients := slices.DeleteFunc(e.Sessions(), func(s *engine.Session) bool { return s.Kind != engine.Client })
	excess := -max(limit, lowestLimit)
	for _, s := range clients {
		excess += int64(s.Memory())
	}
	if excess <= 0 {
		return
	}
	slices.SortStableFunc(clients, func(a, b *engine.Session) int { return cmp.Compare(b.Memory(), a.Memory()) })
	for _, s := range clients {
		if excess > 0 && !s.NoEvict {
			excess -= int64(s.Memory())
			a.evictedClients++
			e.Process.Logf(config.LogNotice, "Evicting client: %s", s.Describe())
			s.Close()
		}
	}
}
