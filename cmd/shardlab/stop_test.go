package main

import (
	"context"
	"slices"
	"testing"
	"testing/synctest"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox"
)

// oneSilent is a sandbox of three nodes, of which the second never answers and the third is down.
type oneSilent struct{ sandbox.Control }

func (oneSilent) Status(context.Context) (sandbox.Status, error) {
	return sandbox.Status{Nodes: []sandbox.NodeStatus{
		{Port: 1, State: sandbox.Running}, {Port: 2, State: sandbox.Running}, {Port: 3, State: sandbox.Down},
	}}, nil
}

func (oneSilent) Do(ctx context.Context, name string, _ ...string) (node.Reply, error) {
	if name != "1" {
		<-ctx.Done()
	}
	return node.Reply{}, ctx.Err()
}

func TestStopFindsTheNodeThatWillHoldItUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		if got := silentNodes(t.Context(), oneSilent{}); !slices.Equal(got, []int{2}) {
			t.Errorf("got %v, want [2]", got)
		}
	})
}
