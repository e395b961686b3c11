package clients_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/redis/go-redis/v9"
	"github.com/valkey-io/valkey-go"

	"github.com/shardlab/shardlab/node/testdata/testkit"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/sandbox/explore"
)

// job increments the key "done" and reads it, with a library's defaults.
type job func(ctx context.Context, addr string) error

func goRedisJob(*testing.T) job {
	return func(ctx context.Context, addr string) error {
		client := redis.NewClusterClient(&redis.ClusterOptions{Addrs: []string{addr}})
		defer client.Close()
		if err := client.Incr(ctx, "done").Err(); err != nil {
			return err
		}
		return client.Get(ctx, "done").Err()
	}
}

func valkeyGoJob(*testing.T) job {
	return func(ctx context.Context, addr string) error {
		client, err := valkey.NewClient(valkey.ClientOption{InitAddress: []string{addr}})
		if err != nil {
			return err
		}
		defer client.Close()
		if err := client.Do(ctx, client.B().Incr().Key("done").Build()).Error(); err != nil {
			return err
		}
		return client.Do(ctx, client.B().Get().Key("done").Build()).Error()
	}
}

func nodeJob(library string) func(*testing.T) job {
	return func(t *testing.T) job {
		needNodeClients(t)
		return programJob("node", filepath.Join(clientsDir, "job.js"), library)
	}
}

func pythonJob(t *testing.T) job {
	needPythonClient(t)
	return programJob(python, filepath.Join(clientsDir, "job.py"))
}

func programJob(name string, args ...string) job {
	return func(ctx context.Context, addr string) error {
		if out, err := exec.CommandContext(ctx, name, append(slices.Clip(args), addr)...).CombinedOutput(); err != nil {
			return fmt.Errorf("%w: %s", err, out)
		}
		return nil
	}
}

// asTest passes a job that sees no error and counts once. The first line of a failure's output is its cell in the table.
func (j job) asTest(ctx context.Context, trial *explore.Trial) (outcome explore.Outcome, err error) {
	s, err := sandbox.Start(ctx, patient)
	if err != nil {
		return outcome, err
	}
	defer func() { err = errors.Join(err, s.Stop(ctx)) }()
	limited, end, err := trial.Arm(ctx, s)
	if err != nil {
		return outcome, err
	}
	defer end()
	failure := j(limited, s.Addrs()[0])
	if err := s.WaitReady(ctx); err != nil {
		return outcome, err
	}
	count, err := s.Do(ctx, "key:done", "GET", "done")
	switch {
	case count.Text == "2":
		outcome.Output = "**runs twice**"
	case failure != nil && count.Text == "1" && strings.Contains(trial.Name(), "INCR"):
		outcome.Output = fmt.Sprint("error, applied\n", failure)
	case failure != nil || count.Text != "1":
		outcome.Output = fmt.Sprint("error\n", failure)
	}
	outcome.Passed = outcome.Output == ""
	return outcome, err
}

func TestLibrariesMeetFaultsAsTheManualSays(t *testing.T) {
	t.Parallel()
	page, err := os.ReadFile("../../docs/explore.md")
	noError(t, err)
	for name, prepare := range map[string]func(*testing.T) job{
		"go-redis": goRedisJob, "valkey-go": valkeyGoJob, "ioredis": nodeJob("ioredis"), "node-redis": nodeJob("node-redis"), "redis-py": pythonJob,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			search := explore.Search{
				Faults: []string{"lose-request", "lose-reply", "moved", "ask", "failover", "error LOADING", "error TRYAGAIN"},
				Key:    "done", RunTimeout: testkit.Patience,
			}
			report, err := search.Run(t.Context(), prepare(t).asTest)
			noError(t, err)
			for _, row := range report.Rows {
				cells := []string{name, "`" + row[0].Command + "`"}
				for _, result := range row {
					cell, _, _ := strings.Cut(result.Output, "\n")
					if result.Verdict != explore.Fails {
						cell = strings.Replace(string(result.Verdict), string(explore.Passes), "ok", 1)
					}
					cells = append(cells, cell)
					t.Logf("%s: %s %s", result.Fault, result.Story, result.Output)
				}
				if line := "| " + strings.Join(cells, " | ") + " |\n"; !strings.Contains(string(page), line) {
					t.Errorf("docs/explore.md lacks the row\n%s", line)
				}
			}
		})
	}
}
