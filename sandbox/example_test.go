package sandbox_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/sandbox"
)

func check(err error) {
	if err != nil {
		log.Panic(err)
	}
}

func Example() {
	ctx := context.Background()
	s, err := sandbox.Start(ctx)
	check(err)
	defer func() { check(s.Stop(ctx)) }()

	// Any cluster client can connect to s.Addrs(). Do needs none.
	_, err = s.Do(ctx, "key:foo", "SET", "foo", "bar")
	check(err)

	check(s.Failover(ctx, "key:foo"))
	reply, err := s.Do(ctx, "key:foo", "GET", "foo")
	check(err)
	fmt.Println(reply.Text)
	// Output: bar
}

func ExampleSandbox_Kill() {
	ctx := context.Background()
	s, err := sandbox.Start(ctx)
	check(err)
	defer func() { check(s.Stop(ctx)) }()
	check(s.SetClockSpeed(ctx, 50)) // The same rules, in a fiftieth of the time.

	check(s.Kill(ctx, "key:foo"))
	promoted, err := s.WaitEvent(ctx, event.Promoted)
	check(err)
	check(s.WaitReady(ctx))

	place, err := s.Key(ctx, "foo")
	check(err)
	fmt.Println("the winner serves foo:", place.Primary == promoted.Node)
	// Output: the winner serves foo: true
}

func ExampleSandbox_Run() {
	ctx := context.Background()
	s, err := sandbox.Start(ctx, sandbox.WithNodes(3), sandbox.WithReplicas(0), sandbox.WithNodeTimeout(time.Minute))
	check(err)
	defer func() { check(s.Stop(ctx)) }()

	check(s.Run(ctx, []string{"pause", "slot:866"}, nil))
	status, err := s.Status(ctx)
	check(err)
	fmt.Println(status.Ready, status.Nodes[0].State, status.Nodes[0].Slots)
	// Output: false paused [0-5460]
}
