package pubsub

import (
	"strconv"
	"strings"

	"github.com/shardlab/shardlab/node/internal/system/config"
)

// notifyFields publishes on the channels that name the fields of a hash.
func (h *Hub) notifyFields(event, key string, fields []string) {
	wanted, database := h.engine.Config.NotifyKeyspaceEvents, "@"+strconv.Itoa(h.engine.Database())+"__:"
	list := measured(fields...)
	if wanted.Has(config.NotifySubkeyspace) {
		h.Deliver(Message{Channel: "__subkeyspace" + database + key, Payload: event + "|" + list})
	}
	if wanted.Has(config.NotifySubkeyevent) {
		h.Deliver(Message{Channel: "__subkeyevent" + database + event, Payload: measured(key) + "|" + list})
	}
	if wanted.Has(config.NotifySubkeyspaceItem) && !strings.Contains(key, "\n") {
		for _, field := range fields {
			h.Deliver(Message{Channel: "__subkeyspaceitem" + database + key + "\n" + field, Payload: event})
		}
	}
	if wanted.Has(config.NotifySubkeyspaceEvent) {
		h.Deliver(Message{Channel: "__subkeyspaceevent" + database + event + "|" + key, Payload: list})
	}
}

// measured joins names with commas, each behind its length, as in "1:a,2:bc".
func measured(names ...string) string {
	parts := make([]string, len(names))
	for i, name := range names {
		parts[i] = strconv.Itoa(len(name)) + ":" + name
	}
	return strings.Join(parts, ",")
}
