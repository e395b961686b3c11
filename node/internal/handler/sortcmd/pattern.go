package sortcmd

import (
	"strings"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// pattern leads from an element to a value. "prefix*suffix" names a string, and
// "prefix*suffix->field" a field of a hash.
type pattern struct {
	kind                  patternKind
	prefix, suffix, field string
}

type patternKind uint8

const (
	namesNothing patternKind = iota
	namesElement
	namesKey
)

// itself is the pattern "#".
var itself = pattern{kind: namesElement}

func parsePattern(text string) pattern {
	if text == "#" {
		return itself
	}
	prefix, rest, found := strings.Cut(text, "*")
	if !found {
		return pattern{}
	}
	suffix, field, _ := strings.Cut(rest, "->")
	if field == "" {
		suffix = rest
	}
	return pattern{namesKey, prefix, suffix, field}
}

// fetcher follows patterns, and counts what that takes: one value can be
// fetched for every element and every pattern, so the data does not bound it.
type fetcher struct {
	call  *engine.Call
	bytes int64
}

func (f *fetcher) exhausted() bool { return f.bytes > resp.MaxReply }

func (f *fetcher) fetch(p pattern, element string) (value string, found bool) {
	const overhead = 32
	switch p.kind {
	case namesElement:
		value, found = element, true
	case namesKey:
		value, found = f.read(p.prefix+element+p.suffix, p.field)
	}
	f.bytes += int64(overhead + len(value))
	return value, found
}

func (f *fetcher) read(key, field string) (value string, found bool) {
	entry := f.call.Read(key)
	switch {
	case entry == nil:
	case field == "" && entry.Type() == store.TypeString:
		return string(entry.Bytes()), true
	case field != "" && entry.Type() == store.TypeHash:
		if hash := entry.Value().(*store.Hash); !f.call.FieldExpired(hash, field) {
			return hash.Get(field)
		}
	}
	return "", false
}
