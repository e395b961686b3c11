package main

import (
	"context"
	"encoding/json"
	"os/exec"
	"time"
)

// measureExplore times explore on a test that costs next to nothing, so what is left is explore's own.
func measureExplore(ctx context.Context, b *bench, s side) ([]figure, error) {
	if _, ours := s.(labSide); !ours {
		return nil, nil
	}
	const (
		test      = `for key in a b c d; do redis-cli -c -u "$SHARDLAB_URL" set $key 1; done; true`
		plainRuns = 2
	)
	perRun, err := medianOf(b.runs, func() (time.Duration, error) {
		began := time.Now()
		out, err := output(exec.CommandContext(ctx, b.shardlab, "explore", "--json",
			"--faults", "lose-request,lose-reply,moved,ask,failover,lose-write", "--", "sh", "-c", test))
		if err != nil {
			return 0, err
		}
		var report struct {
			Runs int `json:"runs"`
		}
		err = json.Unmarshal([]byte(out), &report)
		return time.Since(began) / time.Duration(report.Runs+plainRuns), err
	})
	return []figure{timeFigure("one run of `explore`, with four `redis-cli` calls", perRun)}, err
}
