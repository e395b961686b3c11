// Package sortcmd has SORT and SORT_RO.
package sortcmd

import (
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/handler/collection"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// Register binds the handlers.
func Register(e *engine.Engine) {
	e.Handle(map[string]engine.Handler{"sort": sort, "sort_ro": sort})
}

func sort(c *engine.Call) error {
	req, err := parse(c)
	if err != nil {
		return err
	}
	var source store.Value = store.NewList()
	if entry := c.Read(c.Args[1]); entry != nil {
		source = entry.Value()
	}
	values := &fetcher{call: c}
	elements, err := req.arrange(source, values)
	if err != nil {
		return err
	}
	if req.targetAt != 0 {
		return req.store(c, elements, values)
	}
	c.Reply.Array(len(elements) * len(req.gets))
	return req.project(elements, values, func(value string, found bool) {
		if found {
			c.Reply.Bulk(value)
		} else {
			c.Reply.Null()
		}
	})
}

func (req *request) store(c *engine.Call, elements []string, values *fetcher) error {
	result := store.NewList()
	err := req.project(elements, values, func(value string, _ bool) { result.Push(store.Tail, c.Config, value) })
	if err == nil {
		collection.Store(c, "sortstore", c.Args[req.targetAt], result)
	}
	return err
}

// project emits what each GET pattern finds for each element.
func (req *request) project(elements []string, values *fetcher, emit func(value string, found bool)) error {
	for _, element := range elements {
		for _, get := range req.gets {
			if emit(values.fetch(get, element)); values.exhausted() {
				return resp.ErrTooLarge
			}
		}
	}
	return nil
}
