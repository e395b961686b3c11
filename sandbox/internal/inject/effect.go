package inject

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/sandbox/internal/inflight"
	"github.com/shardlab/shardlab/sandbox/internal/survey"
)

// Effect is what becomes of a command that is hit. Its value is the word that inject takes.
type Effect string

// The effects, which package sandbox describes.
const (
	ReplyError  Effect = "error"
	LoseRequest Effect = "lose-request"
	LoseReply   Effect = "lose-reply"
	Hang        Effect = "hang"
	DelayReply  Effect = "delay"
	Moved       Effect = "moved"
	Ask         Effect = "ask"
	Failover    Effect = "failover"
	LoseWrite   Effect = "lose-write"
	Before      Effect = "before"
	After       Effect = "after"
)

// EffectNames returns every effect.
func EffectNames() (names []string) {
	for _, e := range []Effect{ReplyError, LoseRequest, LoseReply, Hang, DelayReply, Moved, Ask, Failover, LoseWrite, Before, After} {
		names = append(names, string(e))
	}
	return names
}

// suits reports whether the effect can befall a request.
func (e Effect) suits(r node.Request) bool {
	switch e {
	case Moved:
		return len(r.Keys) > 0 && !r.Asking
	case Ask:
		return len(r.Keys) > 0 && !r.Asking && !r.PubSub
	case LoseWrite:
		return r.Write
	default:
		return true
	}
}

// possible returns why the cluster has no room for the effect, or nil.
func (e Effect) possible(nodes Nodes) error {
	if e != Moved && e != Ask && e != Failover {
		return nil
	}
	sv := nodes.Survey()
	replicas := len(slices.DeleteFunc(slices.Clone(sv.Nodes), func(n *survey.Node) bool { return n.Role != node.Replica }))
	switch {
	case !sv.Formed():
	case e == Failover && replicas == 0:
		return errors.New("failover needs a replica to hand over to, and the cluster has none")
	case e != Failover && len(sv.Nodes)-replicas < 2:
		return fmt.Errorf("%s needs another shard to move a slot to, and the cluster has only one", e)
	}
	return nil
}

// outcome ends a sentence about the command.
func (h hit) outcome() string {
	switch h.Effect {
	case ReplyError:
		return "is not run, and gets the error " + h.Error
	case LoseRequest:
		return "is lost: its connection is reset before it runs"
	case LoseReply:
		return "runs, and its connection is reset in place of the reply"
	case LoseWrite:
		return "is acknowledged, and the node crashes before any replica has it"
	case Hang:
		return "runs, and its connection is silent until heal"
	case DelayReply:
		return fmt.Sprintf("runs, and its reply is %v late", h.Delay)
	case Moved:
		return "waits while its slot moves to another shard"
	case Failover:
		return "waits while its primary hands over"
	case Ask:
		return "waits while its slot is half moved to another shard"
	case Before:
		return "waits for: " + input.Join(h.shown().Action)
	default:
		return "runs, and its reply waits for: " + input.Join(h.shown().Action)
	}
}

func (h hit) verdict() *node.Verdict {
	in, r := h.in, h.request
	switch h.Effect {
	case ReplyError:
		return &node.Verdict{Error: h.Error}
	case LoseRequest:
		return &node.Verdict{LoseRequest: true}
	case LoseReply:
		return &node.Verdict{LoseReply: true}
	case LoseWrite:
		return &node.Verdict{LoseWrite: true}
	case Hang:
		return &node.Verdict{After: func(proceed func()) { context.AfterFunc(h.unhealed, proceed) }}
	case DelayReply:
		return &node.Verdict{After: in.hold(func() {
			late, cancel := context.WithTimeout(h.unhealed, h.Delay)
			defer cancel()
			<-late.Done()
		})}
	case Moved:
		return &node.Verdict{Before: h.reshape(func(ctx context.Context) error { return in.Operator.MoveAway(ctx, r.Node, r.Slot) })}
	case Failover:
		return &node.Verdict{Before: h.reshape(func(ctx context.Context) error { return in.Operator.HandOver(ctx, r.Node, r.Replica) })}
	case Ask:
		return &node.Verdict{Before: h.halfMove}
	case Before:
		return &node.Verdict{Before: in.hold(h.runAction)}
	default:
		return &node.Verdict{After: in.hold(h.runAction)}
	}
}

// hold returns a hold that lasts while work runs in the background.
func (in *Injector) hold(work func()) func(proceed func()) {
	return func(proceed func()) {
		in.Spawn(func() {
			defer proceed()
			work()
		})
	}
}

func (h hit) runAction() { h.settle(h.in.RunAction(h.standing, h.Action)) }

// reshape returns a hold that lasts while the cluster is changed. A change that
// has begun is seen through, and one that heal overtakes is not begun.
func (h hit) reshape(change func(context.Context) error) func(proceed func()) {
	return h.in.hold(func() {
		ctx, leave := h.in.Verbs.Enter(h.standing)
		defer leave()
		h.in.reshaping.Lock()
		defer h.in.reshaping.Unlock()
		if h.unhealed.Err() == nil {
			h.settle(change(ctx))
		}
	})
}

// settle notes an effect that could not be brought about. Its command goes on without it.
func (h hit) settle(err error) {
	if err == nil || h.standing.Err() != nil || errors.Is(err, inflight.ErrCutShort) {
		return
	}
	h.in.change(func() { h.failures, h.lastFailure = h.failures+1, err.Error() })
	h.in.History.Failed("inject", fmt.Errorf("%s: %w", h.Effect, err))
}
