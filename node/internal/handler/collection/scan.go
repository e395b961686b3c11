package collection

import (
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/handler/scan"
)

// Scanner makes HSCAN, SSCAN and ZSCAN.
type Scanner[V Unordered[T], T comparable] struct {
	Name func(T) string
	// Value, if set, gives what follows each name.
	Value func(V, T) string
	// Hidden, if set, picks elements to pass over.
	Hidden func(*engine.Call, V, T) bool
}

// Handle is the command's handler.
func (s Scanner[V, T]) Handle(c *engine.Call) error {
	cursor, err := scan.Cursor(c, 2)
	if err != nil {
		return err
	}
	value, err := engine.ReadAs[V](c, c.Args[1])
	if value.Len() == 0 {
		scan.Reply(c, 0, nil)
		return err
	}
	opts, err := scan.Parse(c, 3)
	if err != nil {
		return err
	}
	var found []string
	next := value.Scan(uint32(cursor), opts.Count, func(element T) {
		if name := s.Name(element); opts.Matches(name) && (s.Hidden == nil || !s.Hidden(c, value, element)) {
			if found = append(found, name); s.Value != nil && !opts.NamesOnly {
				found = append(found, s.Value(value, element))
			}
		}
	})
	scan.Reply(c, uint64(next), found)
	return nil
}
