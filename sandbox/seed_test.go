package sandbox_test

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/testdata/testkit"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/sandbox/sandboxtest"
)

// seededRun is what a seed is to fix.
type seededRun struct {
	IDs []string
	// Replies are by command, from the first primary and then from its successor.
	Replies map[string][]string
	Winner  string
	Delay   string
}

func TestSeedFixesARunThroughAnElection(t *testing.T) {
	t.Parallel()
	first := runWithSeed(t, 7, 0)
	for looks := 1; looks <= 2; looks++ {
		if diff := cmp.Diff(first, runWithSeed(t, 7, looks)); diff != "" {
			t.Fatalf("one seed gave two runs:\n%s", diff)
		}
	}
	other := runWithSeed(t, 8, 0)
	for command, replies := range first.Replies {
		if cmp.Equal(replies, other.Replies[command]) {
			t.Errorf("two seeds gave the same replies to %s", command)
		}
	}
}

// runWithSeed asks for INFO a number of times on its way, which must change nothing.
func runWithSeed(t *testing.T, seed uint64, looks int) seededRun {
	ctx := bounded(t)
	s := sandboxtest.Start(t, sandbox.WithSeed(seed), sandbox.WithNodes(9), sandbox.WithReplicas(2))
	defer func() { noError(t, s.Stop(ctx)) }()
	run := seededRun{Replies: map[string][]string{}}
	for _, n := range statusOf(t, s).Nodes {
		run.IDs = append(run.IDs, n.ID)
	}
	const owner = "key:k"
	do := func(line string) string {
		reply, err := s.Do(ctx, owner, strings.Fields(line)...)
		noError(t, err)
		return fmt.Sprint(reply)
	}
	ask := func() {
		for range looks {
			do("INFO keyspace")
		}
		for _, command := range []string{
			"KEYS *", "SCAN 0", "SMEMBERS {k}set", "HGETALL {k}hash", "ZSCAN {k}zset 0",
			"RANDOMKEY", "SPOP {k}set 5", "SRANDMEMBER {k}set 5", "HRANDFIELD {k}hash 5", "ZRANDMEMBER {k}zset 5",
		} {
			run.Replies[command] = append(run.Replies[command], do(command))
		}
	}

	var pairs strings.Builder
	for i := range 600 { // too many for the small encodings, which need no seed
		pairs.WriteString(" " + strconv.Itoa(i) + " m" + strconv.Itoa(i))
	}
	for _, command := range []string{"SADD {k}set", "HSET {k}hash", "ZADD {k}zset"} {
		do(command + pairs.String())
	}
	for i := range 50 {
		do(fmt.Sprintf("SET {k}%d v EX 10000", i))
	}
	ask()
	primary := find(t, s, owner).Port
	testkit.Until(t, "both replicas to have the whole stream", func() bool {
		status := statusOf(t, s)
		ahead, _ := status.Node(primary)
		return !slices.ContainsFunc(status.Nodes, func(n sandbox.NodeStatus) bool {
			return n.ReplicaOf != nil && *n.ReplicaOf == primary && n.ReplicationOffset != ahead.ReplicationOffset
		})
	})

	noError(t, s.Kill(ctx, owner))
	noError(t, s.SetClockSpeed(ctx, 10))
	promoted, err := s.WaitEvent(ctx, event.Promoted)
	noError(t, err)
	noError(t, s.WaitReady(ctx))
	run.Winner = find(t, s, strconv.Itoa(promoted.Node)).ID
	events, err := s.Events(ctx, 0)
	noError(t, err)
	for _, e := range events {
		if e.Kind == event.ElectionScheduled && e.Node == promoted.Node && e.Rule == "" {
			run.Delay += regexp.MustCompile(`[\d.]+ s \(rank \d`).FindString(e.Text)
		}
	}
	if run.Delay == "" {
		t.Fatalf("no event gives the delay of %d's election", promoted.Node)
	}
	ask()
	return run
}
