package store

// table is the large form of a collection: a Dict that counts its strings' bytes.
type table[V any] struct {
	Dict[V]
	bytes int
	walks []*walk[V]
}

func newTable[V any](seed uint64) *table[V] { return &table[V]{Dict: Dict[V]{salt: seed}} }

// What a collection, and each item of its table, take up beside their strings.
const collectionOverhead, itemOverhead = 48, 56

func (t *table[V]) size() int { return collectionOverhead + t.Len()*itemOverhead + t.bytes }

// add returns an item that may be changed, and for a new one the room beside its key.
func (t *table[V]) add(key string, room int) (item *Item[V], beside []byte, added bool) {
	if item, beside, added = t.insert(key, room); added {
		t.bytes += len(key)
		t.tell(item, justAdded)
	} else {
		t.tell(item, toBeModified)
	}
	return item, beside, added
}

func (t *table[V]) tell(item *Item[V], what change) {
	for _, w := range t.walks {
		if !w.passed(&t.Dict, item) {
			w.note(item, what)
		}
	}
}

func (t *table[V]) remove(key string) *Item[V] {
	item := t.Delete(key)
	if item != nil {
		t.bytes -= len(key)
		t.tell(item, toBeDeleted)
	}
	return item
}

func (t *table[V]) clone() *table[V] {
	if t == nil {
		return nil
	}
	copied := newTable[V](t.salt)
	copied.bytes = t.bytes
	for item := range t.All() {
		twin, _ := copied.Insert(item.Key())
		twin.Value = item.Value
	}
	return copied
}

// anyTable is a table, whatever it holds.
type anyTable interface {
	reserve(count int)
	prefetch(keys []string)
}

// tableOf returns nil unless the value is a large hash, set or sorted set.
func tableOf(value Value) anyTable {
	switch value := value.(type) {
	case *Hash:
		if value.large() != nil {
			return value.large()
		}
	case *Set:
		if value.large != nil {
			return value.large
		}
	case *ZSet:
		if value.large != nil {
			return &value.large.scores
		}
	}
	return nil
}

// Reserve saves a large hash, set or sorted set from growing step by step to that many elements.
func Reserve(value Value, count int) {
	if t := tableOf(value); t != nil {
		t.reserve(count)
	}
}
