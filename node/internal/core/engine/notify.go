package engine

import (
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

// NotifiesFields reports whether notifications name fields, so that a list of them is worth making.
func (e *Engine) NotifiesFields() bool {
	wanted := e.Config.NotifyKeyspaceEvents
	return wanted.Has(config.NotifySubkeys) && wanted.Has(config.NotifyHash) && e.Hooks.NotifyFields != nil
}

// NotifyFields is Notify for an event that concerns some fields of a hash.
func (e *Engine) NotifyFields(event, key string, fields []string) {
	e.Notify(config.NotifyHash, event, key)
	if len(fields) > 0 && e.NotifiesFields() {
		e.Hooks.NotifyFields(event, key, fields)
	}
}

// NotifiesFields is [Engine.NotifiesFields].
func (c *Call) NotifiesFields() bool { return c.engine.NotifiesFields() }

// NotifyFields is [Engine.NotifyFields].
func (c *Call) NotifyFields(event, key string, fields []string) {
	c.engine.NotifyFields(event, key, fields)
}

// Overwrite is the replacing of a key's whole value, which has notifications of its own.
type Overwrite struct {
	call    *Call // nil if there is nothing to tell
	key     string
	retypes bool
}

// Overwriting looks at a key that is about to be given a value of some type.
func (c *Call) Overwriting(key string, with store.Type) Overwrite {
	if c.Config.NotifyKeyspaceEvents.Has(config.NotifyOverwritten | config.NotifyTypeChanged) {
		if old := c.Peek(key); old != nil {
			return Overwrite{c, key, old.Type() != with}
		}
	}
	return Overwrite{}
}

// Notify tells of it, if the key had a value.
func (o Overwrite) Notify() {
	if o.call == nil {
		return
	}
	o.call.Notify(config.NotifyOverwritten, "overwritten", o.key)
	if o.retypes {
		o.call.Notify(config.NotifyTypeChanged, "type_changed", o.key)
	}
}
