package store

import (
	"iter"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/cespare/xxhash/v2"
)

// Dict is a hash table that, unlike a Go map, can be scanned with a cursor and
// sampled at random. Its order follows from a seed and from what was done to it,
// so a seeded run repeats it. The zero value is empty.
//
// A key's hash is its position. The items lie in the order of their positions,
// each in the cell that its position scales to or in the first free one after that.
// A cursor is therefore just a position, "go on from here", and it stays valid
// however the table is resized between calls. Neither a resize nor a lookup reads
// any item but the one that is wanted.
type Dict[V any] struct {
	// positions has 0 where items has nil. The last cell is always such a gap.
	positions []uint32
	items     []*Item[V]
	// salt multiplies each hash. It starts as the node's seed.
	salt uint64
	// homes is how many cells positions scale to. The rest take what runs over.
	homes, count int32
}

const (
	minHomes = 4
	// spareCells are allocated beyond the homes: the last gap, and some for what runs over.
	spareCells = 4
)

// capacity returns how many keys a table of that many homes takes.
func capacity(homes int32) int32 { return homes - homes/5 }

// grown returns a table's next size. A node has thousands of small tables that grow
// together, so the first steps are few, and each fills one of Go's size classes.
func grown(homes int32) int32 {
	const small = 64
	if cells := homes + spareCells; cells < small {
		return homes + cells
	}
	return homes + homes/2
}

// Len returns the number of keys.
func (d *Dict[V]) Len() int { return int(d.count) }

// Find returns the item for a key, or nil.
func (d *Dict[V]) Find(key string) *Item[V] {
	if d.count == 0 {
		return nil
	}
	_, item := d.search(key, d.position(key))
	return item
}

// Insert returns the item for a key, adding one with a zero value if needed.
func (d *Dict[V]) Insert(key string) (item *Item[V], added bool) {
	item, _, added = d.insert(key, 0)
	return item, added
}

// insert is Insert that also returns the memory that newItem leaves beside a new key.
func (d *Dict[V]) insert(key string, room int) (item *Item[V], beside []byte, added bool) {
	if d.homes == 0 {
		// With one salt for all, a table that is filled in the order of another
		// would crowd its first cells.
		d.salt = d.salt ^ xxhash.Sum64String(key) | 1
		d.resize(minHomes)
	}
	position := d.position(key)
	cell, item := d.search(key, position)
	if item != nil {
		return item, nil, false
	}
	gap := cell
	for d.positions[gap] != 0 {
		gap++
	}
	copy(d.positions[cell+1:], d.positions[cell:gap])
	copy(d.items[cell+1:], d.items[cell:gap])
	item, beside = newItem[V](key, room)
	d.fill(cell, position, item)
	d.keepLastGap(gap)
	if d.count++; d.count > capacity(d.homes) {
		d.resize(grown(d.homes))
	}
	return item, beside, true
}

// Delete removes a key and returns its item, or nil.
func (d *Dict[V]) Delete(key string) *Item[V] {
	if d.count == 0 {
		return nil
	}
	cell, item := d.search(key, d.position(key))
	if item == nil {
		return nil
	}
	for ; d.positions[cell+1] != 0 && d.home(d.positions[cell+1]) <= cell; cell++ {
		d.fill(cell, d.positions[cell+1], d.items[cell+1])
	}
	d.fill(cell, 0, nil)
	if d.count--; d.count < d.homes/8 {
		d.resize(max(d.homes/4, minHomes))
	}
	return item
}

// All yields every item. No key may be added or deleted meanwhile.
func (d *Dict[V]) All() iter.Seq[*Item[V]] {
	return func(yield func(*Item[V]) bool) {
		for items := range slices.Chunk(d.items, 2*PrefetchBatch) {
			prefetchItems(items)
			for _, item := range items {
				if item != nil && !yield(item) {
					return
				}
			}
		}
	}
}

// Scan visits about count items from the cursor on, and returns the next cursor.
// A scan from 0 until 0 comes back visits every key that was present throughout,
// and none twice. visit may not add or delete keys.
func (d *Dict[V]) Scan(cursor uint32, count int, visit func(*Item[V])) (next uint32) {
	var last uint32
	for cell, fetched := d.home(cursor), 0; cell < len(d.positions); cell++ {
		position := d.positions[cell]
		if position == 0 || position < cursor {
			continue
		}
		if count <= 0 && position != last { // a cursor cannot part keys that share a position
			return position
		}
		if cell >= fetched {
			fetched = min(cell+2*min(count, PrefetchBatch), len(d.items))
			prefetchItems(d.items[cell:max(cell, fetched)])
		}
		visit(d.items[cell])
		count, last = count-1, position
	}
	return 0
}

// Random returns an item, or nil if there is none.
func (d *Dict[V]) Random(random *rand.Rand) (item *Item[V]) {
	for item == nil && d.count > 0 {
		item = d.items[random.IntN(len(d.items))]
	}
	return item
}

// search returns the key's cell and item, or else the cell where it belongs and nil.
func (d *Dict[V]) search(key string, position uint32) (cell int, item *Item[V]) {
	for cell = d.first(position); d.positions[cell] == position; cell++ {
		if item := d.items[cell]; item.Key() == key {
			return cell, item
		}
	}
	return cell, nil
}

// first returns the first cell that may have a position.
func (d *Dict[V]) first(position uint32) (cell int) {
	cell = d.home(position)
	for d.positions[cell] != 0 && d.positions[cell] < position {
		cell++
	}
	return cell
}

func (d *Dict[V]) position(key string) uint32 { return uint32(xxhash.Sum64String(key)*d.salt>>32) | 1 }

func (d *Dict[V]) home(position uint32) int { return int(uint64(position) * uint64(d.homes) >> 32) }

func (d *Dict[V]) fill(cell int, position uint32, item *Item[V]) {
	d.positions[cell], d.items[cell] = position, item
}

func (d *Dict[V]) keepLastGap(filled int) {
	if filled == len(d.positions)-1 {
		d.positions, d.items = lengthen(d.positions, 1), lengthen(d.items, 1)
	}
}

// reserve makes room for that many keys at once, in a table that has one.
func (d *Dict[V]) reserve(count int) {
	homes := d.homes
	for d.count > 0 && int(capacity(homes)) < min(count, math.MaxInt32/2) {
		homes = grown(homes)
	}
	if homes > d.homes {
		d.resize(homes)
	}
}

func (d *Dict[V]) resize(homes int32) {
	positions, items := d.positions, d.items
	d.homes, d.positions, d.items = homes, lengthen[uint32](nil, int(homes)+1), lengthen[*Item[V]](nil, int(homes)+1)
	cell := -1
	for i, position := range positions {
		if position != 0 {
			cell = max(d.home(position), cell+1)
			d.fill(cell, position, items[i])
			d.keepLastGap(cell)
		}
	}
}

// lengthen adds zeros. Unlike append it does not double, as few cells ever run over.
func lengthen[T any](s []T, more int) []T {
	length := len(s) + more
	if length > cap(s) {
		s = append(slices.Grow([]T(nil), length+spareCells-1), s...)
	}
	return s[:length]
}
