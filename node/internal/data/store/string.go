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
