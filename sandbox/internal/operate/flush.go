package operate

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/wait"
)

// Flush gets all of a node's data onto its disk. It returns the value of
// appendonly that loads it, or nothing if the node does not run.
func (o *Operator) Flush(ctx context.Context, to report.Audience, port int) (appendOnly string, err error) {
	t := task{o, to}
	if !o.Fleet.Look(port).Running() {
		return "", nil
	}
	if slices.ContainsFunc(o.Fleet.Look(port).Migrations, func(m node.Migration) bool { return !m.Outgoing }) {
		return "", fmt.Errorf("%d is taking in slots atomically, and its files would hold a second copy of their keys: wait for that, or run reshard --finish or --abort", port)
	}
	var has func(field string) bool
	err = o.wait.Until(ctx, to, func() error {
		info, err := t.do(ctx, port, "INFO", "persistence")
		has = func(field string) bool { return strings.Contains(info.Text, field) }
		switch {
		case err != nil:
			return wait.Hopeless(err)
		case has("aof_last_write_status:err"):
			return wait.Hopeless(fmt.Errorf("%d cannot write its AOF, which so lacks data: see its log", port))
		case has("rdb_bgsave_in_progress:1"), has("aof_rewrite_in_progress:1"), has("aof_rewrite_scheduled:1"):
			return failure.Slow("%d is saving its data", port)
		}
		return nil
	})
	if err != nil || has("aof_enabled:1") {
		return "yes", err
	}
	_, err = t.do(ctx, port, "SAVE")
	return "no", err
}
