// Package store holds a node's data: the keyspace, indexed by slot, and the
// value types. It knows nothing of clients, clocks or replication.
//
// A string handed in may be a small part of a large request, so whatever
// keeps one keeps a clone.
package store

// Type is the kind of value that a key holds.
type Type uint8

// The types.
const (
	TypeString Type = iota
	TypeList
	TypeSet
	TypeZSet
	TypeHash
	TypeStream
)

// String returns the name that TYPE gives.
func (t Type) String() string {
	return [...]string{"string", "list", "set", "zset", "hash", "stream"}[t]
}

// Value is what a key holds: a String, *List, *Set, *ZSet, *Hash or *Stream.
type Value interface {
	Type() Type
	// Encoding returns the name that OBJECT ENCODING gives.
	Encoding() string
	// Len counts the elements, or a string's bytes.
	Len() int
	// Size estimates the bytes in use, in constant time.
	Size() int
	// Clone returns a copy that shares nothing mutable.
	Clone() Value
}
