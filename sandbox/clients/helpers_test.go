package clients_test

import (
	"context"
	"errors"
	"strconv"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"
	"go.uber.org/goleak"

	"github.com/shardlab/shardlab/node/testdata/testkit"
	"github.com/shardlab/shardlab/sandbox"
)

func TestMain(m *testing.M) {
	redis.SetLogger(quiet{})
	goleak.VerifyTestMain(m, goleak.IgnoreAnyFunction("github.com/redis/go-redis/v9/internal/pool.startGlobalTimeCache.func1"),
		// After a redirect, valkey-go sleeps before it reads the slot map, even once it is closed.
		goleak.IgnoreAnyFunction("github.com/valkey-io/valkey-go.(*call).DelayDo.func1"))
}

type quiet struct{}

func (quiet) Printf(context.Context, string, ...any) {}

// patient is a node timeout that no busy machine reaches.
var patient = sandbox.WithNodeTimeout(time.Minute)

func bounded(t *testing.T) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), testkit.Patience)
	t.Cleanup(cancel)
	return ctx
}

func noError(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func find(t *testing.T, s *sandbox.Sandbox, name string) sandbox.NodeStatus {
	t.Helper()
	status, err := s.Status(t.Context())
	noError(t, err)
	n, err := status.Find(name)
	noError(t, err)
	return n
}

func nameOf(n sandbox.NodeStatus) string { return strconv.Itoa(n.Port) }

// send returns the text of a command's reply, which must not be an error.
func send(t *testing.T, s *sandbox.Sandbox, name string, args ...string) string {
	t.Helper()
	reply, err := s.Do(bounded(t), name, args...)
	noError(t, errors.Join(err, reply.Err()))
	return reply.Text
}

func clientOf(t *testing.T, options *redis.ClusterOptions) *redis.ClusterClient {
	options.ReadTimeout, options.WriteTimeout = time.Minute, time.Minute
	client := redis.NewClusterClient(options)
	t.Cleanup(func() { client.Close() })
	return client
}
