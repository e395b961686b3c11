package fault

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/frametype"
	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/status"
	"github.com/shardlab/shardlab/sandbox/internal/words"
)

// Drop describes the loss of bus frames.
type Drop struct {
	// Type is a [node.Frame] type, such as "auth-ack".
	Type string
	// Nodes are the senders whose frames are lost. Empty means all.
	Nodes []string
	// Rate is the share that is lost, up to 1. Zero also means all.
	Rate float64
}

type dropRule struct {
	frameType string
	senders   []int
	rate      float64
}

type dropSet struct {
	rules  []dropRule
	mu     sync.Mutex
	random *rand.Rand
}

// Drop loses bus frames until Heal. It replaces an earlier drop of the
// same type from the same nodes.
func (l *List) Drop(to report.Audience, d Drop) error {
	rule := dropRule{frameType: strings.ToLower(d.Type), rate: d.Rate}
	if err := words.CheckChoice("frame type", rule.frameType, frametype.All()); err != nil {
		return err
	}
	if inRange := 0 <= d.Rate && d.Rate <= 1; !inRange {
		return failure.Usagef("a rate is a share from 0 to 1, such as 0.5, not %v", d.Rate)
	}
	var err error
	if rule.senders, err = l.nodes.Resolve(d.Nodes...); err != nil {
		return err
	}
	slices.Sort(rule.senders)
	frames := rule.frameType + " frames"
	if len(rule.senders) > 0 {
		frames += " from " + words.List(rule.senders)
	}
	text, args := "drop "+frames, append([]string{rule.frameType}, words.Each(rule.senders)...)
	if d.Rate == 0 || d.Rate == 1 {
		rule.rate = 1
	} else {
		text = fmt.Sprintf("drop %.3g%% of %s", d.Rate*100, frames)
		args = append(args, "--rate", fmt.Sprint(d.Rate))
	}
	l.add(to, fault{Fault: status.Fault{Kind: "drop", Nodes: rule.senders, Text: text}, key: frames, drop: &rule}, args)
	return nil
}

// Loses decides whether a frame that a node is sending is dropped.
func (l *List) Loses(frame node.Frame) bool {
	drops := l.drops.Load()
	if drops == nil {
		return false
	}
	drops.mu.Lock()
	defer drops.mu.Unlock()
	return slices.ContainsFunc(drops.rules, func(r dropRule) bool {
		return r.frameType == frame.Type && (len(r.senders) == 0 || slices.Contains(r.senders, frame.From)) &&
			drops.random.Float64() < r.rate
	})
}
