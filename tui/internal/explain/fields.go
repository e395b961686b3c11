package explain

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/shardlab/shardlab/node/frametype"
	"github.com/shardlab/shardlab/tui/internal/ink"
	"github.com/shardlab/shardlab/tui/internal/model"
)

// Field is one field of a frame, and what it is for.
type Field struct{ Name, Value, Meaning string }

// Part is fields that belong together.
type Part struct {
	Title, Meaning string
	Fields         []Field
}

// Frame takes a frame apart: first what its type adds, and then the header that every frame has.
func Frame(f model.Frame) []Part {
	if f.Fields.Light {
		return []Part{body(f), {Title: "Header", Meaning: "It has only its type and length. Pub/Sub between servers that allow it does without the rest."}}
	}
	parts := []Part{header(f)}
	if b := body(f); b.Title != "" {
		parts = []Part{b, header(f)}
	}
	var extensions []Field
	if name := f.Fields.Hostname; name != "" {
		extensions = append(extensions, Field{"hostname", name, "The name that clients may be given for the sender."})
	}
	for _, id := range f.Fields.Forgotten {
		extensions = append(extensions, Field{"forgotten", id, "Drop this node, and ignore gossip about it for a minute."})
	}
	if extensions != nil {
		parts = append(parts, Part{Title: "Extensions", Fields: extensions})
	}
	return parts
}

func header(f model.Frame) Part {
	h, whose := f.Fields, "The sender's"
	primary := Field{"replicaof", "nobody", "A replica names its primary here."}
	if h.Primary != 0 {
		primary, whose = Field{"replicaof", strconv.Itoa(h.Primary), "The primary that the sender follows."}, "Its primary's"
	}
	state := "ok"
	if h.ClusterDown {
		state = "fail"
	}
	fields := []Field{
		{"sender", fmt.Sprintf("%d, %.8s…", f.From, h.SenderID), "Its port and its ID. A stranger's frames are not believed."},
		{"flags", h.Flags.String(), "The sender's role."},
		primary,
		{"currentEpoch", fmt.Sprint(f.CurrentEpoch), "The cluster's logical clock. A receiver that is behind catches up."},
		{"configEpoch", fmt.Sprint(f.ConfigEpoch), "The age of the claim to the slots. Of two claims, the greater wins."},
		{"slots", cmp.Or(ink.SlotsIn(h.Slots, 40), "none"), whose + " claim, as a bitmap of 2 KB."},
		{"offset", fmt.Sprint(h.Offset), "How much of the replication stream it has. Replicas are ranked by it."},
		{"state", state, "Whether the sender thinks that the cluster can serve."},
	}
	if h.Paused {
		fields = append(fields, Field{"PAUSED", "set", "The sender has stopped writes for a manual failover, so its offset is final."})
	}
	if h.ForceAck {
		fields = append(fields, Field{"FORCEACK", "set", "The failover is manual: vote although the primary has not failed."})
	}
	return Part{Title: "Header", Fields: append(fields, Field{"length", fmt.Sprint(f.Bytes, " bytes"), "The whole frame."})}
}

func body(f model.Frame) Part {
	switch f.Type {
	case frametype.Fail:
		return Part{Title: "Body", Fields: []Field{{"node", strconv.Itoa(f.About), "The receiver marks it FAIL, whatever it has seen itself."}}}
	case frametype.Update:
		return Part{Title: "Body", Fields: []Field{
			{"node", strconv.Itoa(f.About), "The primary that has the better claim."},
			{"configEpoch", fmt.Sprint(f.Fields.ClaimEpoch), "The age of that claim, which is greater than the receiver's."},
			{"slots", ink.SlotsIn(f.Fields.ClaimSlots, 40), "All that it serves."},
		}}
	case frametype.Publish, frametype.PublishShard:
		return Part{Title: "Body", Meaning: "A channel and a message, which the history does not keep."}
	case frametype.Ping, frametype.Pong, frametype.Meet:
		return gossip(f)
	}
	return Part{}
}

func gossip(f model.Frame) Part {
	p := Part{Title: "Gossip", Meaning: "What the sender believes of a few other nodes, and of every suspect. " +
		"PFAIL or FAIL from a primary is a failure report. A node that the receiver does not know is added."}
	ago := func(seconds uint32) time.Duration {
		return max(f.Time.Sub(time.Unix(int64(seconds), 0)), 0).Truncate(time.Second)
	}
	for _, g := range f.Fields.Entries {
		heard := []string{"No pong yet"}
		if g.PongReceived != 0 {
			heard[0] = fmt.Sprintf("Last pong %v ago", ago(g.PongReceived))
		}
		if g.PingSent != 0 {
			heard = append(heard, fmt.Sprintf("a ping unanswered for %v", ago(g.PingSent)))
		}
		p.Fields = append(p.Fields, Field{strconv.Itoa(g.Port), g.Flags.String(), strings.Join(heard, "; ") + "."})
	}
	if p.Fields == nil {
		p.Meaning = "None: the sender knows no third node that is worth a word."
	}
	return p
}

// Purpose says what frames of a type are for.
func Purpose(frameType string) string {
	for _, t := range FrameTypes() {
		if t.Name == frameType {
			return t.Purpose
		}
	}
	return "This version of shardlab does not know this type of frame."
}
