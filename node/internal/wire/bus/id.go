package bus

import "bytes"

// ID names a node or a shard: 40 lower-case letters and digits. The zero ID
// names none.
type ID [40]byte

// ParseID returns the ID that a text spells, if it spells one.
func ParseID(text string) (id ID, ok bool) {
	if copy(id[:], text); len(text) != len(id) || !id.valid() {
		return ID{}, false
	}
	return id, true
}

// IsZero reports whether the ID names nothing.
func (id ID) IsZero() bool { return id == ID{} }

// Compare orders IDs as their texts are ordered.
func (id ID) Compare(other ID) int { return bytes.Compare(id[:], other[:]) }

func (id ID) String() string {
	if id.IsZero() {
		return ""
	}
	return string(id[:])
}

// idBytes is a table because gossip is mostly IDs, and a branch on random
// letters and digits is mispredicted half the time.
var idBytes = func() (table [256]bool) {
	for _, c := range "0123456789abcdefghijklmnopqrstuvwxyz" {
		table[c] = true
	}
	return table
}()

func (id ID) valid() bool {
	for _, c := range &id {
		if !idBytes[c] {
			return false
		}
	}
	return true
}

// IsPlain reports whether a name or an IP can stand in a line of CLUSTER NODES
// or nodes.conf without being taken for a separator.
func IsPlain(text string) bool {
	for _, c := range []byte(text) {
		if c <= ' ' || c == 0x7f || c == ',' || c == '=' || c == '"' || c == '\'' {
			return false
		}
	}
	return true
}
