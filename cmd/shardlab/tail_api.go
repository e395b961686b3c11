package main

import (
	"context"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/shardlab/shardlab/sandbox"
)

// tailThroughAPI is tail for a sandbox whose files are on another machine. With no name it is tailall.
func tailThroughAPI(ctx context.Context, s sandbox.Control, names []string, backlog uint, follow bool) error {
	const pollEvery, lineGuess, mostAtOnce = 200 * time.Millisecond, 4096, 1 << 20
	next := map[int]int64{}
	for ticks := time.Tick(pollEvery); ; {
		status, err := s.Status(ctx)
		nodes := status.Nodes
		if err == nil && len(names) > 0 {
			var n sandbox.NodeStatus
			n, err = status.Find(names[0])
			nodes, names = []sandbox.NodeStatus{n}, []string{strconv.Itoa(n.Port)} // key:foo stays with its first node.
		}
		if err != nil {
			return unlessInterrupted(ctx, err)
		}
		for _, n := range nodes {
			offset, seen := next[n.Port]
			if !seen {
				offset = -int64(min(backlog+1, mostAtOnce/lineGuess) * lineGuess)
			}
			chunk, err := s.Log(ctx, strconv.Itoa(n.Port), offset)
			if err != nil {
				return unlessInterrupted(ctx, err)
			}
			lines := slices.Collect(strings.Lines(chunk.Text))
			if !seen {
				lines = lines[uint(len(lines))-min(backlog, uint(len(lines))):]
			}
			for _, line := range lines {
				if len(names) == 0 {
					line = strconv.Itoa(n.Port) + " | " + line
				}
				say("%s", strings.TrimSuffix(line, "\n"))
			}
			next[n.Port] = chunk.Next
		}
		if !follow {
			return nil
		}
		select {
		case <-ticks:
		case <-ctx.Done():
			return nil
		}
	}
}
