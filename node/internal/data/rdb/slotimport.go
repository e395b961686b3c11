package rdb

import (
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/slot"
)

// opSlotImport has this meaning only in Valkey's own formats.
const opSlotImport = 243

func appendImports(dst []byte, imports []store.Import) []byte {
	for _, i := range imports {
		dst = appendLength(appendString(append(dst, opSlotImport), i.Name, nil), len(i.Ranges))
		for _, r := range i.Ranges {
			dst = appendLength(appendLength(dst, r[0]), r[1])
		}
	}
	return dst
}

func (l *loader) slotImport() {
	i := store.Import{Name: l.string()}
	for range l.counted() {
		first, last := l.uint(), l.uint()
		if first > last || last >= slot.Count {
			l.failf("an import has the slots %d to %d", first, last)
		}
		i.Ranges = append(i.Ranges, slot.Range{int(first), int(last)})
	}
	l.contents.Imports = append(l.contents.Imports, i)
}
