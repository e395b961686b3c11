package inject

import (
	"context"
	"time"

	"github.com/shardlab/shardlab/node"
)

// askPatience is how long a slot stays half moved for a client that does not
// follow ASK. It is real time, as the client lives in that.
const askPatience = time.Second

// halfMove is a slot that an ask has left open.
type halfMove struct {
	slot int
	// answered has the move finished, and finished is closed once it is.
	answered context.CancelFunc
	finished chan struct{}
}

// halfMove lets a command go once its keys have left, and then finishes their slot's move.
func (h hit) halfMove(proceed func()) {
	in, r := h.in, h.request
	in.Spawn(func() {
		ctx, leave := in.Verbs.Enter(h.standing)
		defer leave()
		in.reshaping.Lock()
		defer in.reshaping.Unlock()
		if h.unhealed.Err() != nil {
			proceed()
			return
		}
		finish, err := in.Operator.MoveKeysAway(ctx, r.Node, r.Keys)
		if err != nil {
			h.settle(err)
			proceed()
			return
		}
		open, answered := context.WithTimeout(h.unhealed, askPatience)
		defer answered()
		defer context.AfterFunc(ctx, answered)()
		move := &halfMove{slot: r.Slot, answered: answered, finished: make(chan struct{})}
		defer close(move.finished)
		in.change(func() { in.asked = move })
		proceed()
		<-open.Done()
		h.settle(finish(ctx))
		in.change(func() { in.asked = nil }) // Only now, as a slow client may arrive during the finish.
	})
}

// finishAfter adds to the verdict on a redirected command, which may be nil. The
// reply waits for the end of the move, so whoever gets it finds the cluster at rest.
func (in *Injector) finishAfter(move *halfMove, verdict *node.Verdict) *node.Verdict {
	if verdict == nil {
		verdict = &node.Verdict{}
	}
	then := verdict.After
	if then == nil {
		then = func(proceed func()) { proceed() }
	}
	verdict.After = func(proceed func()) {
		move.answered()
		in.Spawn(func() {
			<-move.finished
			then(proceed)
		})
	}
	return verdict
}
