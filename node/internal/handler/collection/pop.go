package collection

import (
	"strconv"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// ErrNumKeys is the reply to a number of keys that is not positive.
const ErrNumKeys resp.Error = "ERR numkeys should be greater than 0"

// Ends are a family's words for store.Head and store.Tail.
type Ends [2]string

// Parse parses argument i as one of the words.
func (e Ends) Parse(c *engine.Call, i int) (store.End, error) {
	for end, word := range e {
		if c.Is(i, word) {
			return store.End(end), nil
		}
	}
	return 0, resp.ErrSyntax
}

// Popper makes the commands that pop from the first of several keys to hold a V.
type Popper[V store.Value] struct {
	Ends Ends
	// Commands pop from each end of a single key. Replicas are sent these.
	Commands Ends
	// One and Many pop from a value that is not empty. One writes the whole
	// reply, and Many the array that follows the key.
	One  func(c *engine.Call, key string, value V, end store.End)
	Many func(c *engine.Call, key string, value V, end store.End, n int)
}

// Blocking returns the handler of BLPOP, BRPOP, BZPOPMIN or BZPOPMAX.
func (p Popper[V]) Blocking(end store.End) engine.Handler {
	return func(c *engine.Call) error {
		last := len(c.Args) - 1
		timeout, err := c.TimeoutSeconds(last)
		if err != nil {
			return err
		}
		keys := c.Args[1:last]
		key, value, err := firstOf[V](c, keys)
		switch {
		case err != nil:
			return err
		case value.Len() == 0:
			return c.Block(engine.KeyWait{Keys: keys, Type: value.Type(), Timeout: timeout})
		}
		p.One(c, key, value, end)
		c.Propagate(p.Commands[end], key)
		return nil
	}
}

// Multi is the handler of LMPOP or ZMPOP.
func (p Popper[V]) Multi(c *engine.Call) error {
	req, err := p.parseMulti(c, 1)
	if err != nil {
		return err
	}
	served, err := p.serve(c, req)
	if !served {
		c.Reply.NullArray()
	}
	return err
}

// BlockingMulti is the handler of BLMPOP or BZMPOP.
func (p Popper[V]) BlockingMulti(c *engine.Call) error {
	req, err := p.parseMulti(c, 2)
	if err != nil {
		return err
	}
	timeout, err := c.TimeoutSeconds(1)
	if err != nil {
		return err
	}
	if served, err := p.serve(c, req); served || err != nil {
		return err
	}
	var awaited V
	return c.Block(engine.KeyWait{Keys: req.keys, Type: awaited.Type(), Timeout: timeout})
}

type multiPop struct {
	keys  []string
	end   store.End
	count int64
}

// parseMulti parses "numkeys key... end [COUNT count]" from argument i on.
func (p Popper[V]) parseMulti(c *engine.Call, i int) (req multiPop, err error) {
	numKeys, err := c.IntAtLeast(i, 1, ErrNumKeys)
	if err != nil {
		return req, err
	}
	endAt := i + 1 + AtMost(numKeys, len(c.Args))
	if req.end, err = p.Ends.Parse(c, endAt); err != nil {
		return req, err
	}
	req.keys, req.count = c.Args[i+1:endAt], 1
	rest := endAt + 1
	if c.Is(rest, "count") && rest+1 < len(c.Args) {
		req.count, err = c.IntAtLeast(rest+1, 1, "ERR count should be greater than 0")
		rest += 2
	}
	if err == nil && rest < len(c.Args) {
		err = resp.ErrSyntax
	}
	return req, err
}

func (p Popper[V]) serve(c *engine.Call, req multiPop) (served bool, err error) {
	key, value, err := firstOf[V](c, req.keys)
	if value.Len() == 0 {
		return false, err
	}
	n := AtMost(req.count, value.Len())
	c.Reply.Array(2)
	c.Reply.Bulk(key)
	p.Many(c, key, value, req.end, n)
	c.Propagate(p.Commands[req.end], key, strconv.Itoa(n))
	return true, nil
}

// firstOf returns the first of the keys that exists, or a nil value.
func firstOf[V store.Value](c *engine.Call, keys []string) (key string, value V, err error) {
	for _, key = range keys {
		if value, err = engine.WriteAs[V](c, key); err != nil || value.Len() > 0 {
			break
		}
	}
	return key, value, err
}
