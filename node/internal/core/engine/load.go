package engine

import "github.com/shardlab/shardlab/node/internal/system/config"

// LoadsStrings reports whether LoadStrings has all the effects that SET would have.
func (e *Engine) LoadsStrings() bool { return e.Config.NotifyKeyspaceEvents == 0 }

// LoadStrings does what a plain SET from the AOF does for each key, without the
// cost of a call. It keeps none of the strings.
func (s *Session) LoadStrings(keys, values []string) {
	e := s.engine
	outer := e.enter(s.Database)
	e.Keyspace.Prefetch(keys)
	e.Atomically(func() {
		for i, value := range values {
			item, added := e.Keyspace.InsertItem(keys[i], len(value))
			key, entry := item.Key(), &item.Value
			e.touch(entry, added)
			if entry.SetString(value); entry.ExpireAt() != 0 {
				e.Keyspace.SetExpiry(key, 0)
			}
			e.Changed(config.NotifyString, "set", key)
		}
	})
	e.enter(outer)
}
