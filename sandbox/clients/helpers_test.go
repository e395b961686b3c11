package clients_test

import (
	"context"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"
	"go.uber.org/goleak"

	"github.com/shardlab/shardlab/node/testdata/testkit"
	"github.com/shardlab/shardlab/sandbox/internal/controltest"
)

func TestMain(m *testing.M) {
	redis.SetLogger(quiet{})
	goleak.VerifyTestMain(m, goleak.IgnoreAnyFunction("github.com/redis/go-redis/v9/internal/pool.startGlobalTimeCache.func1"),
		// After a redirect, valkey-go sleeps before it reads the slot map, even once it is closed.
		goleak.IgnoreAnyFunction("github.com/valkey-io/valkey-go.(*call).DelayDo.func1"))
}

type quiet struct{}

func (quiet) Printf(context.Context, string, ...any) {}

// Nearly every test uses these.
var (
	bounded, noError   = testkit.Bounded, testkit.NoError
	patient            = controltest.Patient
	find, nameOf, send = controltest.Find, controltest.NameOf, controltest.Send
)

func clientOf(t *testing.T, options *redis.ClusterOptions) *redis.ClusterClient {
	options.ReadTimeout, options.WriteTimeout = time.Minute, time.Minute
	client := redis.NewClusterClient(options)
	t.Cleanup(func() { client.Close() })
	return client
}
