package clients_test

import (
	"context"
	"fmt"
	"log"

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

func Example_partition() {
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

func Example_reshard() {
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
