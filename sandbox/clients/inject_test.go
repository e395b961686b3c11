package clients_test

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/testdata/testkit"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/sandbox/sandboxtest"
)

// A situation pushes onto the list {k}aim by the one command that is aimed at.
// If that blocks, it pops one of two that another client then pushes.
// Where it has company, {k}before and {k}after get a push too.
type situation int

const (
	alone situation = iota
	inPipeline
	inTransaction
	blocked
)

func (s situation) String() string {
	return [...]string{"alone", "pipeline", "transaction", "blocked"}[s]
}

// scene is one effect in one situation, on a cluster of its own.
type scene struct {
	*testing.T
	*sandbox.Sandbox
	situation
	owner sandbox.NodeStatus
}

// plain returns a client of the key's primary that neither retries nor follows redirects.
func (s *scene) plain() redis.UniversalClient {
	// Under RESP3 it looks for pushes first, and that swallows the news of a reset.
	client := redis.NewClient(&redis.Options{Addr: s.owner.Addr, Protocol: 2, MaxRetries: -1, ReadTimeout: time.Minute, WriteTimeout: time.Minute})
	s.Cleanup(func() { client.Close() })
	return client
}

// play returns what the client makes of the replies, a word for each.
func (s *scene) play(client redis.UniversalClient) string {
	ctx := bounded(s.T)
	three := func(p redis.Pipeliner) error {
		for _, key := range []string{"{k}before", "{k}aim", "{k}after"} {
			p.RPush(ctx, key, "x")
		}
		return nil
	}
	var replies []redis.Cmder
	switch s.situation {
	case alone:
		replies = append(replies, client.RPush(ctx, "{k}aim", "x"))
	case inPipeline:
		replies, _ = client.Pipelined(ctx, three) // Each has its own error.
	case inTransaction:
		if _, err := client.TxPipelined(ctx, three); err != nil {
			return wordFor(err)
		}
		return "ok"
	case blocked:
		returned, fed := make(chan struct{}), make(chan error)
		go func() { fed <- s.feed(returned) }()
		replies = append(replies, client.BLPop(ctx, 0, "{k}aim"))
		close(returned)
		if err := <-fed; err != nil {
			s.Error(err)
		}
	}
	var words []string
	for _, reply := range replies {
		// A broken connection makes go-redis fail a whole pipeline, but it keeps what it had read.
		if length, isPush := reply.(*redis.IntCmd); isPush && length.Val() > 0 {
			reply.SetErr(nil)
		}
		words = append(words, wordFor(reply.Err()))
	}
	return strings.Join(words, " ")
}

func wordFor(err error) string {
	switch {
	case err == nil:
		return "ok"
	case errors.Is(err, syscall.ECONNRESET):
		return "reset"
	case errors.Is(err, io.EOF):
		return "closed"
	}
	return strings.Fields(err.Error())[0]
}

// feed wakes the client once it has blocked, on whichever node that is.
func (s *scene) feed(returned <-chan struct{}) error {
	ctx := s.Context()
	return testkit.Poll(func() error {
		select {
		case <-returned:
			return nil
		default:
		}
		for _, addr := range s.Addrs() {
			if info, _ := s.Do(ctx, addr, "INFO", "clients"); strings.Contains(info.Text, "total_blocking_keys:1") {
				_, _ = s.Do(ctx, addr, "ASKING")
				// Under lose-write the node may crash before it answers, and what the client gets is checked anyway.
				_, _ = s.Do(ctx, addr, "RPUSH", "{k}aim", "x", "x")
				return nil
			}
		}
		return errors.New("nobody has blocked")
	})
}

// lengths returns those of before, aim and after, as in "110".
func (s *scene) lengths(name string) (lengths string) {
	send(s.T, s.Sandbox, name, "READONLY")
	for _, key := range []string{"{k}before", "{k}aim", "{k}after"} {
		reply, err := s.Do(bounded(s.T), name, "LLEN", key)
		noError(s.T, errors.Join(err, reply.Err()))
		lengths += fmt.Sprint(reply.Int)
	}
	return lengths
}

func (s *scene) awaitLengths(name, want string) {
	s.Helper()
	testkit.Until(s.T, name+" has "+want, func() bool { return s.lengths(name) == want })
}

func (s *scene) redirects() (moved, ask uint64) {
	for _, counts := range find(s.T, s.Sandbox, nameOf(s.owner)).Refusals {
		moved, ask = moved+counts.Moved, ask+counts.Ask
	}
	return moved, ask
}

// These are by situation.
var (
	allOK   = [4]string{"ok", "ok ok ok", "ok", "ok"}
	resets  = [4]string{"reset", "ok reset reset", "reset", "reset"}
	allRan  = [4]string{"010", "111", "111", "010"}
	upToAim = [4]string{"010", "110", "111", "010"}
	notAim  = [4]string{"000", "100", "000", "000"}
)

func plainly(s *scene) string { return s.play(s.plain()) }

// redirected plays with a cluster client, and checks that the key's primary has changed.
func redirected(byAsk, sameShard bool) func(*scene) string {
	return func(s *scene) string {
		replica := find(s.T, s.Sandbox, "replica-of:key:k")
		replies := s.play(clientOf(s.T, &redis.ClusterOptions{Addrs: s.Addrs()}))
		if moved, ask := s.redirects(); (ask > 0) != byAsk || !byAsk && moved == 0 {
			s.Errorf("the client got MOVED %d times and ASK %d times", moved, ask)
		}
		status, err := s.Status(s.Context())
		noError(s.T, err)
		if now := find(s.T, s.Sandbox, "key:k"); now.Port == s.owner.Port || (now.Port == replica.Port) != sameShard || status.Reshard != nil {
			s.Errorf("the key has gone from %d to %d, and the reshard is %+v", s.owner.Port, now.Port, status.Reshard)
		}
		return replies
	}
}

// held plays until the data shows that the client is held, and then lets it go.
func held(lengths [4]string, release func(*scene) error) func(*scene) string {
	return func(s *scene) string {
		replies := make(chan string, 1)
		client := s.plain()
		go func() { replies <- s.play(client) }()
		_, err := s.WaitEvent(bounded(s.T), event.Injected)
		noError(s.T, err)
		s.awaitLengths("key:k", lengths[s.situation])
		noError(s.T, s.plain().Set(bounded(s.T), "{k}other", "is served", 0).Err())
		select {
		case early := <-replies:
			s.Fatalf("the client was answered while it should be held: %s", early)
		default:
		}
		noError(s.T, release(s))
		return <-replies
	}
}

func heal(s *scene) error { return s.Heal(s.Context()) }

// crashing plays, and then promotes the replica once it has read all that it was sent.
func crashing(s *scene) string {
	replica := nameOf(find(s.T, s.Sandbox, "replica-of:key:k"))
	replies := plainly(s)
	testkit.Until(s.T, "the replica has lost its primary", func() bool { return !find(s.T, s.Sandbox, replica).LinkUp })
	noError(s.T, s.ForceFailover(bounded(s.T), replica))
	// Whether the kernel says so with a reset depends on what the node had yet to read.
	return strings.ReplaceAll(replies, "reset", "closed")
}

// TestInjectedEffects gives the same result every time: run it with -count 200.
func TestInjectedEffects(t *testing.T) {
	t.Parallel()
	untilStopped := []string{"wait", "stopped"}
	for _, test := range []struct {
		sandbox.Injection
		play             func(*scene) string
		replies, lengths [4]string
	}{
		{
			sandbox.Injection{Effect: sandbox.ReplyError, Error: "OOM"}, plainly,
			[4]string{"OOM", "ok OOM ok", "EXECABORT", "OOM"}, [4]string{"000", "101", "000", "000"},
		},
		{sandbox.Injection{Effect: sandbox.LoseRequest}, plainly, resets, notAim},
		{sandbox.Injection{Effect: sandbox.LoseReply}, plainly, resets, upToAim},
		{sandbox.Injection{Effect: sandbox.Hang}, held(upToAim, heal), allOK, allRan},
		{sandbox.Injection{Effect: sandbox.DelayReply, Delay: time.Hour}, held(upToAim, heal), allOK, allRan},
		{sandbox.Injection{Effect: sandbox.DelayReply, Delay: 20 * time.Millisecond}, late, allOK, allRan},
		{sandbox.Injection{Effect: sandbox.Moved}, redirected(false, false), allOK, allRan},
		{sandbox.Injection{Effect: sandbox.Ask}, redirected(true, false), allOK, allRan},
		{sandbox.Injection{Effect: sandbox.Failover}, redirected(false, true), allOK, allRan},
		{sandbox.Injection{Effect: sandbox.LoseWrite}, crashing, [4]string{"ok", "ok ok closed", "ok", "ok"}, [4]string{"000", "100", "000", "020"}},
		{sandbox.Injection{Effect: sandbox.Before, Action: untilStopped}, held(notAim, stopBystander), allOK, allRan},
		{sandbox.Injection{Effect: sandbox.After, Action: untilStopped}, held(upToAim, stopBystander), allOK, allRan},
	} {
		for situation := range blocked + 1 {
			t.Run(fmt.Sprintf("%s/%v", test.Effect, situation), func(t *testing.T) {
				t.Parallel()
				s := &scene{T: t, Sandbox: sandboxtest.Start(t, patient), situation: situation}
				s.owner = find(t, s.Sandbox, "key:k")
				aimed := test.Injection
				aimed.Key = "*aim"
				noError(t, s.Inject(t.Context(), aimed))

				if got := test.play(s); got != test.replies[situation] {
					t.Errorf("the client saw %q, want %q", got, test.replies[situation])
				}
				if got := s.lengths("key:k"); got != test.lengths[situation] {
					t.Errorf("the lists have the lengths %s, want %s", got, test.lengths[situation])
				}
				if aimed.Effect == sandbox.LoseReply {
					s.awaitLengths("replica-of:key:k", test.lengths[situation])
				}
				if got := s.Injections()[0]; got.Hits != 1 || got.Failures != 0 || got.Armed {
					t.Errorf("the injection is %+v", got)
				}
			})
		}
	}
}

// late checks a lower bound, which no slowness of the machine can break.
func late(s *scene) string {
	began := time.Now()
	replies := plainly(s)
	if took := time.Since(began); took < 20*time.Millisecond {
		s.Errorf("the reply came after only %v", took)
	}
	return replies
}

// stopBystander shuts down another shard's replica. It is no action, so it ends a wait for its event whenever that began.
func stopBystander(s *scene) error {
	_, _ = s.Do(bounded(s.T), "replica-of:key:a", "SHUTDOWN", "NOSAVE", "NOW") // It closes the connection.
	return nil
}
