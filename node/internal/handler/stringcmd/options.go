package stringcmd

import (
	"strings"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// options are those of SET, MSETEX and GETEX. Each field holds one choice among
// several, which may be repeated but not changed.
type options struct {
	condition string // nx, xx or a comparison
	lifetime  string // ex, px, exat, pxat, keepttl or persist
	get       bool
	// expected is what the condition compares the value with.
	expected string

	unit     engine.TimeUnit
	expiryAt int // the index of the number, or 0
}

func parseOptions(c *engine.Call, from int) (options, error) {
	var opts options
	isSet, writes := c.Spec.Name == "set", c.Spec.Name != "getex"
	for i := from; i < len(c.Args); i++ {
		word := strings.ToLower(c.Args[i])
		choice := &opts.lifetime
		switch unit, timed := timeUnit(word); {
		case timed && i+1 < len(c.Args):
			i++
			opts.unit, opts.expiryAt = unit, i
		case writes && word == "keepttl", !writes && word == "persist":
		case writes && (word == "nx" || word == "xx"):
			choice = &opts.condition
		case isSet && isComparison(word) && i+1 < len(c.Args) && c.HasOption(word) && (opts.condition == "" || c.Has(flavor.RedisConditions)):
			i++
			choice, opts.expected = &opts.condition, c.Args[i]
		case isSet && word == "get":
			opts.get = true
			continue
		default:
			return opts, resp.ErrSyntax
		}
		if *choice != "" && *choice != word {
			return opts, resp.ErrSyntax
		}
		*choice = word
	}
	return opts, nil
}

func timeUnit(word string) (unit engine.TimeUnit, ok bool) {
	switch word {
	case "ex":
		return engine.Seconds, true
	case "px":
		return engine.Milliseconds, true
	case "exat":
		return engine.UnixSeconds, true
	case "pxat":
		return engine.UnixMilliseconds, true
	}
	return 0, false
}

// expireAt returns the expiry in Unix milliseconds, or 0 for none.
func (o options) expireAt(c *engine.Call) (int64, error) {
	if o.expiryAt == 0 {
		return 0, nil
	}
	if n, err := c.Int(o.expiryAt); err == nil && n <= 0 {
		return 0, c.ExpiryError()
	}
	return c.Expiry(o.expiryAt, o.unit)
}

// allows reports whether the condition lets a key be written.
func (o options) allows(c *engine.Call, key string) (bool, error) {
	switch o.condition {
	case "":
		return true, nil
	case "nx", "xx":
		return (c.Write(key) != nil) == (o.condition == "xx"), nil
	}
	entry, err := Checked(c.Write(key))
	if err != nil {
		return false, err
	}
	return compare(entry, o.condition, o.expected)
}

// holds reports whether a key is a string with that value.
func holds(c *engine.Call, key, value string) (bool, error) {
	entry, err := Checked(c.Write(key))
	return entry != nil && string(entry.Bytes()) == value, err
}
