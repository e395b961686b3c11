package sandbox_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/redis/go-redis/v9"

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

	client := redis.NewClusterClient(&redis.ClusterOptions{Addrs: s.Addrs()})
	defer client.Close()
	check(client.Set(ctx, "foo", "bar", 0).Err())

	check(s.Failover(ctx, "key:foo"))
	fmt.Println(client.Get(ctx, "foo").Val())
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

func ExampleSandbox_Partition() {
	ctx := context.Background()
	s, err := sandbox.Start(ctx)
	check(err)
	defer func() { check(s.Stop(ctx)) }()
	client := redis.NewClusterClient(&redis.ClusterOptions{Addrs: s.Addrs()})
	defer client.Close()

	// While the clock stands still, nobody can notice the partition.
	check(s.PauseClock(ctx))
	check(s.Partition(ctx, sandbox.Partition{Nodes: []string{"key:foo"}}))
	fmt.Println(client.Set(ctx, "foo", "bar", 0).Val())

	check(s.SetClockSpeed(ctx, 50))
	check(s.ResumeClock(ctx))
	_, err = s.WaitEvent(ctx, event.Promoted)
	check(err)
	check(s.Heal(ctx))
	lost, err := s.WaitEvent(ctx, event.WritesLost)
	check(err)
	fmt.Println("writes lost:", lost.Count)
	// Output:
	// OK
	// writes lost: 1
}

func ExampleSandbox_Reshard() {
	ctx := context.Background()
	s, err := sandbox.Start(ctx)
	check(err)
	defer func() { check(s.Stop(ctx)) }()
	client := redis.NewClusterClient(&redis.ClusterOptions{Addrs: s.Addrs()})
	defer client.Close()
	check(client.MSet(ctx, "{foo}a", 1, "{foo}b", 2).Err())

	check(s.Reshard(ctx, sandbox.Reshard{Keys: []string{"foo"}, To: "1", Hold: true}))
	err = client.MGet(ctx, "{foo}a", "{foo}b").Err()
	fmt.Println("half moved:", redis.HasErrorPrefix(err, "TRYAGAIN"))

	check(s.FinishReshard(ctx))
	fmt.Println(client.MGet(ctx, "{foo}a", "{foo}b").Val())
	// Output:
	// half moved: true
	// [1 2]
}
