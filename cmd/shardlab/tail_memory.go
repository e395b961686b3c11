package main

import (
	"context"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/shardlab/shardlab/sandbox"
)

// tailInMemory is tail for a sandbox that has no files, such as a lesson's, if that is what runs.
func tailInMemory(cmd *cobra.Command, names []string, backlog uint, once bool) (inMemory bool, err error) {
	ctx := cmd.Context()
	// The files of a sandbox that does not answer can still be read.
	brief, cancel := context.WithTimeout(ctx, time.Second)
	defer cancel()
	s, err := sandbox.Open(brief, sandboxDir(cmd))
	if err != nil {
		return false, err
	}
	defer s.Close()
	if access, err := s.Access(brief); err != nil || access.Dir != "" {
		return false, err
	}
	t := memoryTail{sandbox: s, names: names, backlog: backlog, next: map[int]int64{}}
	for tick := time.Tick(200 * time.Millisecond); ; {
		if err := t.poll(ctx); err != nil || once {
			return true, unlessInterrupted(ctx, err)
		}
		select {
		case <-tick:
		case <-ctx.Done():
			return true, nil
		}
	}
}

type memoryTail struct {
	sandbox sandbox.Control
	// names has the one node to follow, or none for all.
	names   []string
	backlog uint
	// next is the offset up to which each node's log has been shown.
	next map[int]int64
}

func (t *memoryTail) poll(ctx context.Context) error {
	names := t.names
	if len(names) == 0 {
		status, err := t.sandbox.Status(ctx)
		if err != nil {
			return err
		}
		for _, n := range status.Nodes {
			names = append(names, strconv.Itoa(n.Port))
		}
	}
	for _, name := range names {
		if err := t.show(ctx, name); err != nil {
			return err
		}
	}
	return nil
}

func (t *memoryTail) show(ctx context.Context, name string) error {
	const lastMegabyte = -1 << 20
	port, _ := strconv.Atoi(name)
	offset, known := t.next[port]
	if !known {
		offset = lastMegabyte
	}
	chunk, err := t.sandbox.Log(ctx, name, offset)
	if err != nil {
		return err
	}
	lines, prefix := slices.Collect(strings.Lines(chunk.Text)), strconv.Itoa(chunk.Port)+" | "
	if !known {
		lines = lines[uint(len(lines))-min(t.backlog, uint(len(lines))):]
	}
	// A name such as key:foo stays with the node that it first stood for.
	if t.next[chunk.Port] = chunk.Next; len(t.names) > 0 {
		t.names, prefix = []string{strconv.Itoa(chunk.Port)}, ""
	}
	for _, line := range lines {
		say("%s%s", prefix, strings.TrimSuffix(line, "\n"))
	}
	return nil
}
