package bitcmd

import (
	"crypto/subtle"
	"strings"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// operator folds a source, which is no longer than the result, into the result.
type operator func(result, source []byte)

func and(result, source []byte) {
	for i, b := range source {
		result[i] &= b
	}
	clear(result[len(source):])
}

func or(result, source []byte) {
	for i, b := range source {
		result[i] |= b
	}
}

func xor(result, source []byte) { subtle.XORBytes(result, result, source) }

// operation computes BITOP's result, which starts as a copy of the first source.
type operation func(result []byte, others []bitmap)

func (combine operator) fold(result []byte, others []bitmap) {
	for _, source := range others {
		combine(result, source)
	}
}

func not(result []byte, _ []bitmap) {
	for i := range result {
		result[i] = ^result[i]
	}
}

// againstOthers makes an operation on the first source and the union of the others.
func againstOthers(combine func(first, others byte) byte) operation {
	return func(result []byte, others []bitmap) {
		union := make([]byte, len(result))
		operator(or).fold(union, others)
		for i := range result {
			result[i] = combine(result[i], union[i])
		}
	}
}

func inJustOne(result []byte, others []bitmap) {
	repeated := make([]byte, len(result))
	for _, source := range others {
		for i, b := range source {
			repeated[i] |= result[i] & b
			result[i] |= b
		}
	}
	xor(result, repeated)
}

func parseOperation(c *engine.Call) (operation, error) {
	name, sources := strings.ToLower(c.Args[1]), len(c.Args)-3
	switch {
	case !c.HasOption(name):
		return nil, resp.ErrSyntax
	case name == "not" && sources > 1:
		return nil, resp.Error("ERR BITOP NOT must be called with a single source key.")
	case (name == "diff" || name == "diff1" || name == "andor") && sources < 2:
		return nil, resp.Errorf("ERR BITOP %s must be called with at least two source keys.", strings.ToUpper(name))
	}
	switch name {
	case "and":
		return operator(and).fold, nil
	case "or":
		return operator(or).fold, nil
	case "xor":
		return operator(xor).fold, nil
	case "not":
		return not, nil
	case "one":
		return inJustOne, nil
	case "diff":
		return againstOthers(func(first, others byte) byte { return first &^ others }), nil
	case "diff1":
		return againstOthers(func(first, others byte) byte { return others &^ first }), nil
	case "andor":
		return againstOthers(func(first, others byte) byte { return first & others }), nil
	}
	return nil, resp.ErrSyntax
}

func bitOp(c *engine.Call) error {
	compute, err := parseOperation(c)
	if err != nil {
		return err
	}
	var sources []bitmap
	length := 0
	for _, key := range c.Args[3:] {
		source, _, err := readBitmap(c, key)
		if err != nil {
			return err
		}
		sources, length = append(sources, source), max(length, len(source))
	}

	result := make(store.String, length)
	copy(result, sources[0])
	compute(result, sources[1:])
	if key := c.Args[2]; length > 0 {
		c.Overwriting(key, store.TypeString).Notify()
		c.Put(key, result).Extend(0) // marks it as raw
		c.Changed(config.NotifyString, "set", key)
	} else if c.Delete(key) {
		c.Changed(config.NotifyGeneric, "del", key)
	}
	c.Reply.Int(length)
	return nil
}
