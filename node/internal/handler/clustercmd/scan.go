package clustercmd

import (
	"fmt"
	"strconv"
	"strings"
	"sync"

	"github.com/shardlab/shardlab/node/internal/base/glob"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/handler/scan"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
	"github.com/shardlab/shardlab/node/slot"
)

// A cursor of CLUSTERSCAN is layout-{tag}-position. The tag routes it to the
// slot that comes next, so a client follows it as it would a key. The position
// means something only in hash tables of that layout. On any other node, as
// after a failover or a reshard, the slot is scanned from its start.

// scanEnds is both the first cursor and the last.
const scanEnds = "0"

// scan is CLUSTERSCAN cursor [MATCH pattern] [COUNT n] [TYPE type] [SLOT slot].
func (h *commands) scan(c *engine.Call) error {
	opts, err := scan.Parse(c, 2)
	if err != nil {
		return err
	}
	wanted := wantedSlots(opts)
	if c.Args[1] == scanEnds {
		return scanReply(c, startOf(wanted[0], wanted), nil)
	}
	layout := layoutOf(c.Config.HashSeed)
	at, position, ok := parseCursor(c.Args[1], layout)
	switch {
	case !ok:
		return resp.Error("ERR Invalid cursor")
	case opts.Slot != engine.NoSlot && opts.Slot != at:
		return resp.Error("ERR Cursor slot mismatch with SLOT argument")
	case !wanted.Contains(at):
		return scanReply(c, startOf(max(at, wanted[0]), wanted), nil)
	}
	last := min(wanted[1], h.State().EndOfRun(at))
	position, found := scan.Keys(c, position, last, opts)
	if position == 0 {
		return scanReply(c, startOf(last+1, wanted), found)
	}
	return scanReply(c, fmt.Sprintf("%s-{%s}-%d", layout, tagOf(int(position%slot.Count)), position), found)
}

// wantedSlots returns those that SLOT and MATCH leave, which may be none.
func wantedSlots(opts scan.Options) slot.Range {
	wanted := slot.Range{0, slot.Count - 1}
	if opts.Slot != engine.NoSlot {
		wanted = slot.Range{opts.Slot, opts.Slot}
	}
	if only, ok := glob.Slot(opts.Pattern); ok {
		wanted = slot.Range{max(only, wanted[0]), min(only, wanted[1])}
	}
	return wanted
}

// startOf returns the cursor at which any node begins a slot, or ends the scan if that is not wanted.
func startOf(n int, wanted slot.Range) string {
	if !wanted.Contains(n) {
		return scanEnds
	}
	return "0-{" + tagOf(n) + "}-0"
}

func scanReply(c *engine.Call, cursor string, found []string) error {
	c.Reply.Array(2)
	c.Reply.Bulk(cursor)
	c.Reply.Strings(found...)
	return nil
}

// parseCursor returns a cursor's slot, and where Keyspace.Scan goes on in it.
func parseCursor(cursor, ownLayout string) (at int, position uint64, ok bool) {
	layout, rest, _ := strings.Cut(cursor, "-")
	tag, digits, _ := strings.Cut(rest, "-")
	position, err := strconv.ParseUint(digits, 10, 64)
	if at = slot.Of(tag); layout != ownLayout || int(position%slot.Count) != at {
		position = uint64(at)
	}
	return at, position, err == nil
}

// layoutOf names the order of a node's hash tables in six characters, none of which is a brace or a dash.
func layoutOf(hashSeed uint64) string {
	name, bits := make([]byte, 6), uint32(hashSeed>>32^hashSeed)
	for i := range name {
		name[i] = '0' + byte(bits>>(6*i)&63)
	}
	return string(name)
}

func tagOf(n int) string {
	return strings.TrimRight(string(tags()[n][:]), "\x00")
}

// tags are the first of the shortest words of digits and letters that hash to each slot.
var tags = sync.OnceValue(func() *[slot.Count][3]byte {
	const alphabet = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
	var table [slot.Count][3]byte
	var spell func(word []byte, length int)
	spell = func(word []byte, length int) {
		if len(word) < length {
			for _, letter := range []byte(alphabet) {
				spell(append(word, letter), length)
			}
		} else if tag := &table[slot.Of(string(word))]; tag[0] == 0 {
			copy(tag[:], word)
		}
	}
	for length := 1; length <= len(table[0]); length++ {
		spell(make([]byte, 0, length), length)
	}
	return &table
})
