package sandbox

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"

	"github.com/shardlab/shardlab/node"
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

func frameTypes() []string {
	return []string{"ping", "pong", "meet", "fail", "publish", "auth-request", "auth-ack", "update", "mfstart", "publish-shard"}
}

// Drop loses bus frames until [Sandbox.Heal]. It replaces an earlier drop of the
// same type from the same nodes.
func (s *Sandbox) Drop(ctx context.Context, d Drop) error {
	rule := dropRule{frameType: strings.ToLower(d.Type), rate: d.Rate}
	if err := checkChoice("frame type", rule.frameType, frameTypes()); err != nil {
		return err
	}
	if inRange := 0 <= d.Rate && d.Rate <= 1; !inRange {
		return usageErrorf("a rate is a share from 0 to 1, such as 0.5, not %v", d.Rate)
	}
	var err error
	if rule.senders, err = s.resolvePorts(d.Nodes); err != nil {
		return err
	}
	frames := rule.frameType + " frames"
	if len(rule.senders) > 0 {
		frames += " from " + joinPorts(rule.senders)
	}
	text := "drop " + frames
	if d.Rate == 0 || d.Rate == 1 {
		rule.rate = 1
	} else {
		text = fmt.Sprintf("drop %.3g%% of %s", d.Rate*100, frames)
	}
	s.addFault(ctx, fault{Fault: Fault{Kind: "drop", Nodes: rule.senders, Text: text}, key: frames, drop: &rule})
	return nil
}

// loses decides whether a frame that a node is sending is dropped.
func (s *Sandbox) loses(frame node.Frame) bool {
	drops := s.faults.drops.Load()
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
