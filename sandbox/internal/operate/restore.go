package operate

import (
	"context"
	"encoding/json"
	"errors"

	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/reshard"
)

// Pending returns what verbs have left to do, as home.PendingFile has it, or nil.
func (o *Operator) Pending() json.RawMessage {
	left := o.pending.read()
	if left.empty() {
		return nil
	}
	text, _ := json.Marshal(left) // It always encodes.
	return text
}

// Recall returns a function that has the operator forget all that it has done,
// and take up what Pending once gave. That writes no file, and no verb may be under way.
func (o *Operator) Recall(text json.RawMessage) (takeUp func(), err error) {
	var left pending
	if text != nil && (json.Unmarshal(text, &left) != nil || !left.Reshard.valid()) {
		return nil, errors.New("what it says of unfinished verbs makes no sense")
	}
	return func() {
		o.moves.mu.Lock()
		o.moves.job, o.moves.progress, o.moves.gained = left.Reshard.restore(), reshard.Progress{}, nil
		o.moves.mu.Unlock()
		o.flights.forget()
		o.logins.mu.Lock()
		o.logins.given = nil
		o.logins.mu.Unlock()
		o.pending.current.Store(&left)
		o.pending.changed.Fire()
	}, nil
}

// Settle is BringUp for a cluster that was ready when it was saved: it fails if that cannot be so again.
func (o *Operator) Settle(ctx context.Context, to report.Audience) error {
	return task{o, to}.resume(ctx)
}
