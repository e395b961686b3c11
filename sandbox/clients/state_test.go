package clients_test

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/redis/go-redis/v9"

	"github.com/shardlab/shardlab/sandbox/sandboxtest"
)

func TestOneClientSeesAnImportASaveAndResets(t *testing.T) {
	t.Parallel()
	s, ctx := sandboxtest.Start(t), bounded(t)
	client := clientOf(t, &redis.ClusterOptions{Addrs: s.Addrs()})
	wantSeeded := func() {
		t.Helper()
		for key, want := range map[string]string{"foo": "1", "bar": "two words"} {
			if got, err := client.Get(ctx, key).Result(); err != nil || got != want {
				t.Errorf("%s is %q, %v; want %q", key, got, err, want)
			}
		}
	}
	seed := filepath.Join(t.TempDir(), "seed.txt")
	noError(t, os.WriteFile(seed, []byte("SET foo 1\nSET bar \"two words\"\n"), 0o600))
	_, err := s.Import(ctx, seed)
	noError(t, err)
	wantSeeded()

	noError(t, s.Save(ctx, "seeded"))
	noError(t, client.Incr(ctx, "foo").Err())
	noError(t, client.RPush(ctx, "list", "item").Err())
	if keys, err := s.Keys(ctx, "l*"); err != nil || len(keys) != 1 || keys[0].Key != "list" {
		t.Errorf("the keys are %+v, %v", keys, err)
	}
	noError(t, s.ResetTo(ctx, "seeded"))
	wantSeeded()

	noError(t, s.Reset(ctx))
	if err := client.Get(ctx, "foo").Err(); !errors.Is(err, redis.Nil) {
		t.Errorf("after a reset, GET gives %v", err)
	}
}
