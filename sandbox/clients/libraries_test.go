package clients_test

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"
	"github.com/valkey-io/valkey-go"

	"github.com/shardlab/shardlab/node/testdata/testkit"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/sandbox/sandboxtest"
)

const clientsDir = "../testdata/clients"

func goRedis(t *testing.T, addr string) round {
	client, ctx := clientOf(t, &redis.ClusterOptions{Addrs: []string{addr}}), t.Context()
	read := redis.NewScript(roundScript)
	return func(n string) error {
		_, added := client.Pipelined(ctx, func(p redis.Pipeliner) error {
			for _, key := range setNames() {
				p.SAdd(ctx, key, n)
			}
			return nil
		})
		_, paired := client.TxPipelined(ctx, func(p redis.Pipeliner) error {
			return errors.Join(p.Set(ctx, "{pair}a", n, 0).Err(), p.Set(ctx, "{pair}b", n, 0).Err())
		})
		pair, set := client.MGet(ctx, "{pair}a", "{pair}b"), client.Set(ctx, "last", n, 0)
		last, err := read.Run(ctx, client, []string{"last"}).Text()
		if err := errors.Join(added, paired, pair.Err(), set.Err(), err); err != nil {
			return err
		}
		return allAre(n, fmt.Sprint(pair.Val()[0]), fmt.Sprint(pair.Val()[1]), last)
	}
}

func valkeyGo(t *testing.T, addr string) round {
	client, err := valkey.NewClient(valkey.ClientOption{
		InitAddress: []string{addr}, ConnWriteTimeout: time.Minute, Dialer: net.Dialer{Timeout: time.Minute},
	})
	noError(t, err)
	t.Cleanup(client.Close)
	ctx, b, read := t.Context(), client.B, valkey.NewLuaScript(roundScript)
	return func(n string) error {
		var adds valkey.Commands
		for _, key := range setNames() {
			adds = append(adds, b().Sadd().Key(key).Member(n).Build())
		}
		var errs []error
		for _, result := range slices.Concat(
			client.DoMulti(ctx, adds...),
			client.DoMulti(ctx, b().Multi().Build(), b().Set().Key("{pair}a").Value(n).Build(), b().Set().Key("{pair}b").Value(n).Build(), b().Exec().Build()),
			client.DoMulti(ctx, b().Set().Key("last").Value(n).Build()),
		) {
			errs = append(errs, result.Error())
		}
		pair, pairErr := client.Do(ctx, b().Mget().Key("{pair}a", "{pair}b").Build()).AsStrSlice()
		last, lastErr := read.Exec(ctx, client, []string{"last"}, nil).ToString()
		if err := errors.Join(append(errs, pairErr, lastErr)...); err != nil {
			return err
		}
		return allAre(n, append(pair, last)...)
	}
}

func allAre(want string, got ...string) error {
	if slices.ContainsFunc(got, func(value string) bool { return value != want }) {
		return fmt.Errorf("read %q after writing %q", got, want)
	}
	return nil
}

func needNodeClients(t *testing.T) {
	testkit.NeedPrograms(t, "node")
	_, err := os.Stat(filepath.Join(clientsDir, "node_modules"))
	testkit.Need(t, "npm install --prefix "+clientsDir, err)
}

const python = "/usr/bin/python3" // the one that sees Debian's packages

func needPythonClient(t *testing.T) {
	testkit.Need(t, "python3-redis", exec.CommandContext(t.Context(), python, "-c", "import redis.cluster").Run())
}

func nodeClient(file string) func(*testing.T, string) round {
	return func(t *testing.T, addr string) round {
		needNodeClients(t)
		return program(t, "node", filepath.Join(clientsDir, file), addr)
	}
}

func pythonClient(t *testing.T, addr string) round {
	needPythonClient(t)
	return program(t, python, filepath.Join(clientsDir, "redis-py.py"), addr)
}

// program starts a workload that plays a round for each line that it reads, and
// answers with "ok" or the error.
func program(t *testing.T, name string, args ...string) round {
	var complaints strings.Builder
	ctx, stop := context.WithTimeout(t.Context(), 5*time.Minute)
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Stderr = &complaints
	in, inErr := cmd.StdinPipe()
	out, outErr := cmd.StdoutPipe()
	noError(t, errors.Join(inErr, outErr, cmd.Start()))
	t.Cleanup(func() {
		stop()
		_ = cmd.Wait() // It has been killed.
		if t.Failed() {
			t.Logf("%s said: %.4000s", name, &complaints)
		}
	})
	answers := bufio.NewScanner(out)
	return func(n string) error {
		if _, err := fmt.Fprintln(in, n); err != nil || !answers.Scan() {
			t.Fatalf("%s has gone", name)
		}
		if answer := answers.Text(); answer != "ok" {
			return errors.New(answer)
		}
		return nil
	}
}

func TestGoRedisTakesTheURLWithItsPassword(t *testing.T) {
	t.Parallel()
	s, ctx := sandboxtest.Start(t, sandbox.WithPassword(`p@ss "word"/1`), patient), bounded(t)
	access, err := s.Access(ctx)
	noError(t, err)
	options, err := redis.ParseClusterURL(access.URL)
	noError(t, err)
	client := clientOf(t, options)
	noError(t, client.Set(ctx, "foo", "bar", 0).Err())
	noError(t, s.Failover(ctx, "key:foo"))
	if got := client.Get(ctx, "foo"); got.Val() != "bar" {
		t.Error(got)
	}
}

func TestGoRedisReadsTheShardsAndHearsTheirChannelsOverTLS(t *testing.T) {
	t.Parallel()
	s, ctx := sandboxtest.Start(t, sandbox.WithTLS(), patient), bounded(t)
	client := clientOf(t, &redis.ClusterOptions{Addrs: s.Addrs(), TLSConfig: s.TLSConfig()})
	if shards, err := client.ClusterShards(ctx).Result(); len(shards) != 3 || strings.Count(fmt.Sprint(shards), " online") != 6 {
		t.Errorf("the shards are %v, %v", shards, err)
	}
	subscriber := client.SSubscribe(ctx, "foo")
	defer subscriber.Close()
	_, err := subscriber.Receive(ctx)
	noError(t, errors.Join(err, client.SPublish(ctx, "foo", "news").Err()))
	if got, err := subscriber.ReceiveMessage(ctx); err != nil || got.Payload != "news" {
		t.Errorf("got %v, %v", got, err)
	}
}
