// Package lifetime has what the commands that make keys and fields expire share.
package lifetime

import (
	"strings"

	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// Conditions say when an expiry may be changed. The zero value always allows it.
type Conditions struct{ nx, xx, gt, lt bool }

// ParseConditions reads any of NX, XX, GT and LT.
func ParseConditions(words ...string) (Conditions, error) {
	var c Conditions
	for _, word := range words {
		switch strings.ToLower(word) {
		case "nx":
			c.nx = true
		case "xx":
			c.xx = true
		case "gt":
			c.gt = true
		case "lt":
			c.lt = true
		default:
			return c, resp.Errorf("ERR Unsupported option %s", word)
		}
	}
	switch {
	case c.nx && (c.xx || c.gt || c.lt):
		return c, resp.Error("ERR NX and XX, GT or LT options at the same time are not compatible")
	case c.gt && c.lt:
		return c, resp.Error("ERR GT and LT options at the same time are not compatible")
	}
	return c, nil
}

// Allow treats what has no expiry, 0, as expiring last of all.
func (c Conditions) Allow(current, wanted int64) bool {
	if current == 0 {
		return !c.xx && !c.gt
	}
	return !c.nx && (!c.gt || wanted > current) && (!c.lt || wanted < current)
}
