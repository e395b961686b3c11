package store

import (
	"bytes"

	"github.com/shardlab/shardlab/node/internal/base/number"
)

// String is a string value. Bitmaps and HyperLogLogs are strings too.
type String []byte

// Type implements Value.
func (String) Type() Type { return TypeString }

// Encoding implements Value.
func (s String) Encoding() string {
	const maxEmbedded = 44
	if _, ok := number.ParseInt([]byte(s)); ok {
		return "int"
	}
	if len(s) <= maxEmbedded {
		return "embstr"
	}
	return "raw"
}

// Len implements Value.
func (s String) Len() int { return len(s) }

// Size implements Value.
func (s String) Size() int { return cap(s) }

// Clone implements Value.
func (s String) Clone() Value { return String(bytes.Clone(s)) }

// longString is how an entry holds a string that does not fit beside its key.
type longString struct {
	String
	// shared bytes are also a request's or a snapshot's, so a change must copy them.
	shared bool
}

func (s *longString) Size() int { return longStringOverhead + s.String.Size() }

// fits reports whether another string may take its memory, and would not waste it.
func (s *longString) fits(length int) bool {
	const slack = 32
	return !s.shared && length <= cap(s.String) && cap(s.String) <= 2*length+slack
}
