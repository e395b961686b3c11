package config

import (
	"strings"

	"github.com/shardlab/shardlab/node/internal/flavor"
)

// KeyspaceEvents is a set of the classes and channels of notify-keyspace-events.
type KeyspaceEvents uint32

// The members, in the order of their letters in keyspaceLetters.
const (
	NotifyGeneric KeyspaceEvents = 1 << iota
	NotifyString
	NotifyList
	NotifySet
	NotifyHash
	NotifyZSet
	NotifyExpired
	NotifyEvicted
	NotifyStream
	NotifyModule
	NotifyArray
	NotifyNew
	NotifyOverwritten
	NotifyTypeChanged
	NotifyKeyspace
	NotifyKeyevent
	NotifyKeyMiss
	NotifySubkeyspace
	NotifySubkeyevent
	NotifySubkeyspaceItem
	NotifySubkeyspaceEvent

	// NotifyAll is what the letter A stands for in every version.
	NotifyAll = NotifyArray - 1
	// NotifySubkeys are the channels that name fields.
	NotifySubkeys = NotifySubkeyspace | NotifySubkeyevent | NotifySubkeyspaceItem | NotifySubkeyspaceEvent
)

const keyspaceLetters = "g$lshzxetdanocKEmSTIV"

// Has reports whether any of the classes is in the set.
func (e KeyspaceEvents) Has(classes KeyspaceEvents) bool { return e&classes != 0 }

func notifications() *Directive {
	row := func(letters string, all KeyspaceEvents) *Directive {
		return field("notify-keyspace-events", "", keyspaceEvents(letters, all), func(c *Config) *KeyspaceEvents { return &c.NotifyKeyspaceEvents })
	}
	const usual = "Ag$lshzxeKEtmdn"
	return row(usual, NotifyAll).unless(with(flavor.EventDetails), row(usual+"ocaSTIV", NotifyAll|NotifyArray))
}

// keyspaceEvents makes the kind that takes some letters, of which A stands for all.
func keyspaceEvents(letters string, all KeyspaceEvents) kind[KeyspaceEvents] {
	return word(func(s string) (events KeyspaceEvents, _ error) {
		for _, letter := range s {
			switch {
			case !strings.ContainsRune(letters, letter):
				return 0, refusal("Invalid event class character. Use '" + letters + "'.")
			case letter == 'A':
				events |= all
			default:
				events |= 1 << strings.IndexRune(keyspaceLetters, letter)
			}
		}
		return events, nil
	}, func(events KeyspaceEvents) string {
		var shown []byte
		if events&all == all {
			shown, events = append(shown, 'A'), events&^all
		}
		for i := range len(keyspaceLetters) {
			if events.Has(1 << i) {
				shown = append(shown, keyspaceLetters[i])
			}
		}
		return string(shown)
	})
}
