package stringcmd

import (
	"fmt"
	"strings"

	"github.com/zeebo/xxh3"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

const digestLen = 16

func digestOf(entry *store.Entry) string {
	return fmt.Sprintf("%0*x", digestLen, xxh3.Hash(entry.Bytes()))
}

func digest(c *engine.Call) error {
	entry, err := Checked(c.Read(c.Args[1]))
	if entry == nil {
		c.Reply.Null()
	} else {
		c.Reply.Bulk(digestOf(entry))
	}
	return err
}

func isComparison(word string) bool {
	return word == "ifeq" || word == "ifne" || word == "ifdeq" || word == "ifdne"
}

// compare reports whether a string passes a comparison. A missing one equals nothing.
func compare(entry *store.Entry, comparison, with string) (bool, error) {
	var equal bool
	switch {
	case entry == nil:
	case comparison == "ifeq" || comparison == "ifne":
		equal = string(entry.Bytes()) == with
	case len(with) != digestLen:
		return false, resp.Error("ERR must be exactly 16 hexadecimal characters")
	default:
		equal = strings.EqualFold(digestOf(entry), with)
	}
	return equal == strings.HasSuffix(comparison, "eq"), nil
}

func delEx(c *engine.Call) error {
	if len(c.Args) != 2 && len(c.Args) != 4 {
		return c.Spec.ArityError()
	}
	entry := c.Write(c.Args[1])
	deletes := entry != nil
	if deletes && len(c.Args) == 4 {
		var err error
		switch comparison := strings.ToLower(c.Args[2]); {
		case entry.Type() != store.TypeString:
			err = resp.Error("ERR Key should be of string type if conditions are specified")
		case !isComparison(comparison):
			err = resp.Error("ERR Invalid condition. Use IFEQ, IFNE, IFDEQ, or IFDNE")
		default:
			deletes, err = compare(entry, comparison, c.Args[3])
		}
		if err != nil {
			return err
		}
	}
	if deletes {
		deleteKey(c, c.Args[1])
	}
	c.Reply.Flag(deletes)
	return nil
}
