// Package explain says, for somebody who has never read the cluster
// specification, which rule lies behind an event and why the rule is there.
package explain

import (
	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/frametype"
)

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
		{frametype.Ping, "Are you there? It carries the sender's slots and epochs, and gossip about a few other nodes."},
		{frametype.Pong, "The answer to a ping, with the same contents. It is also sent unasked, to spread news."},
		{frametype.Meet, "A ping that makes a stranger accept the sender into its cluster."},
		{frametype.Fail, "A majority of primaries cannot reach a node: everyone must mark it FAIL."},
		{frametype.AuthRequest, "A replica asks for votes in a new epoch."},
		{frametype.AuthAck, "A primary's vote. There is no frame for a refusal."},
		{frametype.Update, "Your claim to these slots is out of date: here is their owner."},
		{frametype.MFStart, "A replica asks its primary to pause writes for a manual failover."},
		{frametype.Publish, "A Pub/Sub message, for every node."},
		{frametype.PublishShard, "A Pub/Sub message, for the nodes of one shard."},
	}
}
