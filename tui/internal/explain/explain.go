// Package explain says, for somebody who has never read the cluster
// specification, which rule lies behind an event and why the rule is there.
package explain

import "github.com/shardlab/shardlab/node/event"

// Explanation is a rule in a few words, and then in paragraphs.
type Explanation struct {
	Title      string
	Paragraphs []string
}

type cause struct {
	kind event.Kind
	rule event.Rule
}

// Event explains a kind of event, starting with the rule that applied, if any.
func Event(kind event.Kind, rule event.Rule) Explanation {
	e, known := kinds[kind]
	if !known {
		return Explanation{Title: string(kind), Paragraphs: []string{"This version of shardlab does not know this kind of event."}}
	}
	if why, known := rules[cause{kind, rule}]; known {
		e.Paragraphs = append([]string{why}, e.Paragraphs...)
	}
	return e
}

// FrameType is a type of bus frame and what it is for.
type FrameType struct{ Name, Purpose string }

// FrameTypes returns every type of bus frame.
func FrameTypes() []FrameType {
	return []FrameType{
		{"ping", "Are you there? It carries the sender's slots and epochs, and gossip about a few other nodes."},
		{"pong", "The answer to a ping, with the same contents. It is also sent unasked, to spread news."},
		{"meet", "A ping that makes a stranger accept the sender into its cluster."},
		{"fail", "A majority of primaries cannot reach a node: everyone must mark it FAIL."},
		{"auth-request", "A replica asks for votes in a new epoch."},
		{"auth-ack", "A primary's vote. There is no frame for a refusal."},
		{"update", "Your claim to these slots is out of date: here is their owner."},
		{"mfstart", "A replica asks its primary to pause writes for a manual failover."},
		{"publish", "A Pub/Sub message, for every node."},
		{"publish-shard", "A Pub/Sub message, for the nodes of one shard."},
	}
}
