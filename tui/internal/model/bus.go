package model

import (
	"cmp"
	"slices"
	"time"

	"github.com/shardlab/shardlab/node/frametype"
)

const (
	maxMessages = 1000
	// burstWindow is the longest that one broadcast is taken to last.
	burstWindow = 50 * time.Millisecond
)

// Bus keeps the frames that have passed lately.
type Bus struct {
	// Counts has the number of frames seen, by type.
	Counts map[string]int

	// Skipped counts those among them that the history did not keep.
	Skipped int

	// Heartbeats are kept apart so that they cannot push the rest out.
	heartbeats, others []*Message
}

// Message is a frame, with every node that it was sent to.
type Message struct {
	Frame
	Recipients []int
	// Copies counts the frames, which may be several to one node.
	Copies int
}

// isHeartbeat reports whether frames of a type flow even when nothing happens.
func isHeartbeat(frameType string) bool {
	return frameType == frametype.Ping || frameType == frametype.Pong
}

func (b *Bus) add(f Frame, skipped int) {
	if b.Counts == nil {
		b.Counts = map[string]int{}
	}
	b.Counts[f.Type] += 1 + skipped
	b.Skipped += skipped
	list := &b.others
	if isHeartbeat(f.Type) {
		list = &b.heartbeats
	} else if m := b.broadcastOf(f); m != nil {
		if m.Copies++; !slices.Contains(m.Recipients, f.To) {
			m.Recipients = append(m.Recipients, f.To)
		}
		return
	}
	*list = keepLast(*list, &Message{Frame: f, Recipients: []int{f.To}, Copies: 1}, maxMessages)
}

// broadcastOf returns the message that a frame is one more copy of, or nil.
func (b *Bus) broadcastOf(f Frame) *Message {
	for _, m := range slices.Backward(b.others) {
		if f.Time.Sub(m.Time) > burstWindow {
			break
		}
		if inOneBurst(m.Frame.Frame, f.Frame) && m.Lost() == f.Lost() {
			return m
		}
	}
	return nil
}

// Messages returns the messages in order. A port other than 0 keeps only those
// that its node sent or was sent.
func (b *Bus) Messages(heartbeats bool, port int) []*Message {
	messages := slices.Clone(b.others)
	if heartbeats {
		messages = append(messages, b.heartbeats...)
		slices.SortFunc(messages, func(x, y *Message) int { return cmp.Compare(x.Seq, y.Seq) })
	}
	return slices.DeleteFunc(messages, func(m *Message) bool {
		return port != 0 && m.From != port && !slices.Contains(m.Recipients, port)
	})
}
