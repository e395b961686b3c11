// Package scan has what SCAN, HSCAN, SSCAN, ZSCAN and CLUSTERSCAN share.
package scan

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/shardlab/shardlab/node/internal/base/glob"
	"github.com/shardlab/shardlab/node/internal/base/number"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
	"github.com/shardlab/shardlab/node/slot"
)

// Cursor parses argument i as a cursor.
func Cursor(c *engine.Call, i int) (uint64, error) {
	digits, negative := strings.TrimLeft(c.Args[i], " "), false
	if !c.Has(flavor.StrictCursors) {
		digits, negative = strings.CutPrefix(cmp.Or(c.Args[i], "0"), "-")
	}
	cursor, err := strconv.ParseUint(strings.TrimPrefix(digits, "+"), 10, 64)
	if negative {
		cursor = -cursor
	}
	if err != nil {
		return 0, resp.Error("ERR invalid cursor")
	}
	return cursor, nil
}

// Options are the options after the cursor.
type Options struct {
	Count   int
	Pattern string
	// Type is SCAN's TYPE, in lower case, or empty.
	Type string
	// NamesOnly is HSCAN's NOVALUES or ZSCAN's NOSCORES.
	NamesOnly bool
	// Slot is CLUSTERSCAN's SLOT, or engine.NoSlot.
	Slot int

	call *engine.Call
}

// Matches reports whether a name passes MATCH.
func (o Options) Matches(name string) bool {
	return o.Pattern == "*" || glob.MatchUntil(o.call.Context(), o.Pattern, name)
}

// Parse parses the options, from argument i on.
func Parse(c *engine.Call, i int) (Options, error) {
	opts := Options{Count: 10, Pattern: "*", Slot: engine.NoSlot, call: c}
	for ; i < len(c.Args); i++ {
		var err error
		switch word := strings.ToLower(c.Args[i]); {
		case word == "novalues" && c.Config.Flavor.HasOption("hscan", word):
			err = opts.namesOnly(c, word, "hscan")
		case word == "noscores" && c.Config.Flavor.HasOption("zscan", word):
			err = opts.namesOnly(c, word, "zscan")
		case i+1 < len(c.Args):
			i++
			err = opts.set(c, word, i)
		default:
			err = resp.ErrSyntax
		}
		if err != nil {
			return opts, err
		}
	}
	return opts, nil
}

func (o *Options) namesOnly(c *engine.Call, word, command string) error {
	if o.NamesOnly = true; c.Spec.Name != command {
		return resp.Errorf("ERR %s option can only be used in %s", strings.ToUpper(word), strings.ToUpper(command))
	}
	return nil
}

func (o *Options) set(c *engine.Call, word string, i int) error {
	switch {
	case word == "match":
		o.Pattern = c.Args[i]
		return nil
	case word == "count":
		count, err := c.Int(i)
		if o.Count = int(min(count, math.MaxInt32)); err == nil && count < 1 {
			return resp.ErrSyntax
		}
		return err
	case word == "slot" && c.Spec.Name == "clusterscan":
		return o.setSlot(c.Args[i])
	case word == "type" && (c.Spec.Name == "scan" || c.Spec.Name == "clusterscan"):
		o.Type = strings.ToLower(c.Args[i])
		for t := range store.TypeStream + 1 {
			if t.String() == o.Type {
				return nil
			}
		}
		if !c.Has(flavor.ScanChecksType) {
			o.Type = "none" // which no key has
			return nil
		}
		return resp.Errorf("ERR unknown type name '%s'", c.Args[i])
	}
	return resp.ErrSyntax
}

func (o *Options) setSlot(text string) error {
	n, ok := number.ParseInt(text)
	switch {
	case o.Slot != engine.NoSlot:
		return resp.Error("ERR SLOT option can only be specified once")
	case !ok || n < 0 || n >= slot.Count:
		return resp.Error("ERR Invalid or out of range slot")
	}
	o.Slot = int(n)
	return nil
}

// Keys takes a step through the keyspace, up to a last slot, and returns the live keys that pass the options.
func Keys(c *engine.Call, cursor uint64, last int, opts Options) (next uint64, found []string) {
	next = c.Keyspace().Scan(cursor, last, opts.Count, func(key string, entry *store.Entry) {
		if opts.Matches(key) && (opts.Type == "" || opts.Type == entry.Type().String()) {
			found = append(found, key)
		}
	})
	return next, slices.DeleteFunc(found, func(key string) bool { return c.Peek(key) == nil })
}

// Reply writes the next cursor and what was found.
func Reply(c *engine.Call, next uint64, found []string) {
	c.Reply.Array(2)
	c.Reply.Bulk(strconv.FormatUint(next, 10))
	c.Reply.Strings(found...)
}
