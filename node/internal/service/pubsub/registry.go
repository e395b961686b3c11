package pubsub

import (
	"maps"
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// registry holds one kind of subscription, in both directions.
type registry struct {
	// prefix makes "message" and "subscribe" into the words for this kind.
	prefix   string
	sessions relation[string, *engine.Session]
	names    relation[*engine.Session, string]
}

func newRegistry(prefix string) *registry {
	return &registry{prefix, relation[string, *engine.Session]{}, relation[*engine.Session, string]{}}
}

func (r *registry) add(s *engine.Session, name string) {
	name = strings.Clone(name)
	r.sessions.add(name, s)
	r.names.add(s, name)
}

func (r *registry) remove(s *engine.Session, name string) {
	r.sessions.remove(name, s)
	r.names.remove(s, name)
}

func (r *registry) namesOf(s *engine.Session) []string { return slices.Sorted(maps.Keys(r.names[s])) }

func (r *registry) send(name string, parts ...string) (receivers int) {
	kind := r.prefix + "message"
	for s := range r.sessions[name] {
		s.Push(func(w *resp.Writer) {
			w.Push(1 + len(parts))
			w.Bulk(kind)
			for _, part := range parts {
				w.Bulk(part)
			}
		})
	}
	return len(r.sessions[name])
}

// relation maps each key to a set that is never empty.
type relation[K, V comparable] map[K]map[V]struct{}

func (r relation[K, V]) add(key K, value V) {
	if r[key] == nil {
		r[key] = map[V]struct{}{}
	}
	r[key][value] = struct{}{}
}

func (r relation[K, V]) remove(key K, value V) {
	if delete(r[key], value); len(r[key]) == 0 {
		delete(r, key)
	}
}
