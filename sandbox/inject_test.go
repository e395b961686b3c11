package sandbox_test

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/node/testdata/testclient"
	"github.com/shardlab/shardlab/node/testdata/testkit"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/sandbox/sandboxtest"
)

func wordsOf(t *testing.T, line string) []string {
	t.Helper()
	words, err := input.Split(line)
	noError(t, err)
	return words
}

// unjudged starts a sandbox whose injections need not fire.
func unjudged(t *testing.T, options ...sandbox.Option) *sandbox.Sandbox {
	s, err := sandbox.Start(bounded(t), append(options, sandbox.WithPort(0), patient)...)
	noError(t, err)
	t.Cleanup(func() { noError(t, s.Stop(context.Background())) })
	return s
}

func arm(t *testing.T, s *sandbox.Sandbox, line string) {
	t.Helper()
	noError(t, s.Run(t.Context(), wordsOf(t, "inject "+line), nil))
}

// pipelined sends commands, which are parted by semicolons, and returns the text of each reply.
func pipelined(t *testing.T, client *testclient.Client, lines string) (texts []string) {
	t.Helper()
	var commands [][]string
	for line := range strings.SplitSeq(lines, ";") {
		commands = append(commands, wordsOf(t, line))
	}
	replies, err := client.Pipeline(bounded(t), commands)
	noError(t, err)
	for _, reply := range replies {
		texts = append(texts, reply.Text)
	}
	return texts
}

// hitsAmong marks the replies that are the error HIT with an x, as in ".x.".
func hitsAmong(replies []string) (marks string) {
	for _, reply := range replies {
		marks += map[bool]string{true: "x", false: "."}[strings.HasSuffix(reply, "HIT")]
	}
	return marks
}

func TestWhatAnInjectionMatches(t *testing.T) {
	t.Parallel()
	s := sandboxtest.Start(t, patient)
	owner := find(t, s, "key:k")
	for _, test := range []struct{ match, commands, hits string }{
		{"", "PING; CLIENT ID; CLUSTER MYID; COMMAND COUNT; READONLY; ASKING; HELLO 2; AUTH x; GET k; GET k", "........x."},
		{"--command ping", "GET k; PING; PING", ".x."},
		{"--command Incr,GET --always", "SET k 1; INCR k; GET k; GETDEL k; GET k", ".xx.x"},
		{"--command 'cluster myid' --always", "CLUSTER INFO; CLUSTER MYID", ".x"},
		{"--command client|id,object --always", "CLIENT INFO; CLIENT ID; OBJECT ENCODING k", ".xx"},
		{"--key {k}:?:b --always", "GET {k}:1:a; MGET {k} {k}:1:b; ECHO {k}:1:b; EVAL 'return 1' 1 {k}:2:b", ".x.x"},
		{"--client app --always", "GET k; CLIENT SETNAME app; GET k", "..x"},
		{"--node key:k --skip 2 --times 2", "GET k; GET k; GET k; GET k; GET k", "..xx."},
		{"--command GET", "GET foo; GET; GET k", "..x"},
		{"--command EXEC --key {k}b", "MULTI; GET k; EXEC; MULTI; GET {k}b; EXEC", ".....x"},
		{"--key k --skip 1", "MULTI; GET k; EXEC; GET k", "...x"},
		{"--command GET", `EVAL "return redis.call('GET', 'k')" 1 k; GET k`, ".x"},
	} {
		arm(t, s, "error HIT "+test.match)
		if got := hitsAmong(pipelined(t, directClient(t, owner.Addr), test.commands)); got != test.hits {
			t.Errorf("%q on %q hits %s, want %s", test.match, test.commands, got, test.hits)
		}
		noError(t, s.Heal(t.Context()))
	}

	arm(t, s, "error HIT --node key:foo")
	if got := hitsAmong(pipelined(t, clusterClient(t, s), "GET k; GET foo")); got != ".x" {
		t.Errorf("--node hits %s", got)
	}
	arm(t, s, "error HIT --skip 1")
	arm(t, s, "error HIT --skip 1")
	arm(t, s, "error HIT --skip 4")
	if got := hitsAmong(pipelined(t, directClient(t, owner.Addr), strings.Repeat("GET k;", 5)+"GET k")); got != ".xx.x." {
		t.Errorf("three injections hit %s", got)
	}
}

func TestInjectedErrorsHaveTheRealTexts(t *testing.T) {
	t.Parallel()
	s := sandboxtest.Start(t, patient)
	client := directClient(t, find(t, s, "key:k").Addr)
	for _, text := range []string{
		"LOADING Valkey is loading the dataset in memory",
		"TRYAGAIN Multiple keys request during rehashing of slot",
		"CLUSTERDOWN The cluster is down",
		"READONLY You can't write against a read only replica.",
		"MASTERDOWN Link with MASTER is down and replica-serve-stale-data is set to 'no'.",
		"OOM command not allowed when used memory > 'maxmemory'.",
		"BUSY Valkey is busy running a script. You can only call SCRIPT KILL or SHUTDOWN NOSAVE.",
		"NOSCRIPT No matching script.",
		"NOREPLICAS Not enough good replicas to write.",
	} {
		arm(t, s, "error "+strings.ToLower(strings.Fields(text)[0]))
		if got := pipelined(t, client, "SET k 1")[0]; got != text {
			t.Errorf("got %q, want %q", got, text)
		}
	}
	arm(t, s, "error LOADING --command EXEC")
	want := "EXECABORT Transaction discarded because of: LOADING Valkey is loading the dataset in memory"
	if got := pipelined(t, client, "MULTI; SET k 1; EXEC; GET k"); got[2] != want || got[3] != "" {
		t.Errorf("the transaction got %q", got)
	}
}

func TestInjectionsCountExactlyAcrossNodes(t *testing.T) {
	t.Parallel()
	s := sandboxtest.Start(t, patient)
	const clients, each, skip, times = 8, 300, 1000, 777
	var tapped, refused atomic.Int64
	defer s.Tap(func(r sandbox.Request) {
		if r.Name == "INCR" {
			tapped.Add(1)
		}
	})()
	noError(t, s.Inject(t.Context(), sandbox.Injection{Effect: sandbox.ReplyError, Error: "HIT", Skip: skip, Times: times}))
	var commands [][]string
	for i := range each {
		commands = append(commands, []string{"INCR", strconv.Itoa(i)})
	}
	var group sync.WaitGroup
	for range clients {
		client := clusterClient(t, s)
		group.Go(func() {
			replies, err := client.Pipeline(bounded(t), commands)
			if err != nil {
				t.Error(err)
			}
			refused.Add(int64(len(slices.DeleteFunc(replies, func(r node.Reply) bool { return r.Text != "HIT" }))))
		})
	}
	group.Wait()
	events, err := s.Events(t.Context(), 0)
	noError(t, err)
	events = slices.DeleteFunc(events, func(e event.Event) bool { return e.Kind != event.Injected })
	if hits := s.Injections()[0].Hits; refused.Load() != times || hits != times || len(events) != times || tapped.Load() != clients*each {
		t.Errorf("%d errors, %d hits and %d events, of %d commands", refused.Load(), hits, len(events), tapped.Load())
	}
}

func TestARateDrawsFromTheSeed(t *testing.T) {
	t.Parallel()
	draw := func(seed uint64) string {
		s := sandboxtest.Start(t, patient, sandbox.WithSeed(seed))
		arm(t, s, "error HIT --always --rate 0.25")
		return hitsAmong(pipelined(t, directClient(t, find(t, s, "key:k").Addr), strings.Repeat("GET k;", 399)+"GET k"))
	}
	first, again, other := draw(1), draw(1), draw(2)
	if hits := strings.Count(first, "x"); first != again || first == other || hits < 60 || hits > 140 {
		t.Errorf("the seeds 1, 1 and 2 hit\n%s\n%s\n%s", first, again, other)
	}
}

func TestTheClustersOwnCommandsNeverMatch(t *testing.T) {
	t.Parallel()
	s, ctx := unjudged(t, sandbox.WithPassword("secret")), bounded(t)
	arm(t, s, "lose-request --always")
	arm(t, s, "lose-request --always --command PING,AUTH,HELLO,CLUSTER,SELECT")
	send(t, s, "key:foo", "SET", "foo", "1")
	noError(t, s.Restart(ctx, "replica-of:key:foo"))
	noError(t, s.Reshard(ctx, sandbox.Reshard{Keys: []string{"foo"}, To: "1"}))
	noError(t, s.Failover(ctx, "key:foo"))
	if status := statusOf(t, s); !status.Ready || status.Injections[0].Hits+status.Injections[1].Hits != 0 {
		t.Errorf("ready is %t, with %+v", status.Ready, status.Injections)
	}

	// The built-in load is a client.
	noError(t, s.Run(ctx, []string{"load", "--no-wait"}, nil))
	testkit.Until(t, "load is hit", func() bool { return s.Injections()[1].Hits > 0 })
}

func TestAHitIsAnEventAndShowsInTheStatus(t *testing.T) {
	t.Parallel()
	s, ctx := sandboxtest.Start(t, patient), bounded(t)
	owner := find(t, s, "key:k")
	arm(t, s, "moved --command mset --key *b --node key:k --times 2")
	pipelined(t, directClient(t, owner.Addr), "CLIENT SETNAME app; MSET {k}a secret {k}b 2")

	e, err := s.WaitEvent(ctx, event.Injected) // The reshard that followed does not hide it.
	noError(t, err)
	want := "&{1 moved 1 app MSET {k}b [MSET {k}a secret {k}b 2]}"
	if fmt.Sprint(e.Injection) != want || e.Node != owner.Port || e.Slots[0][0] != slot.Of("k") || strings.Contains(e.Text, "secret") {
		t.Errorf("the event is %+v with %v", e, e.Injection)
	}
	want = fmt.Sprintf("inject moved --command MSET --key *b --node %d --times 2 (1 hit)", owner.Port)
	if faults := statusOf(t, s).Faults; len(faults) != 1 || faults[0].Text != want || *faults[0].Hits != 1 || faults[0].Nodes[0] != owner.Port {
		t.Errorf("the faults are %+v", faults)
	}
	if said, err := output(t, s, "heal"); err != nil || !strings.Contains(said, "healed 1 fault") {
		t.Errorf("heal says %q, %v", said, err)
	}
	if status := statusOf(t, s); len(status.Faults) != 0 || status.Injections[0].Armed || status.Injections[0].Hits != 1 {
		t.Errorf("after heal there are %+v and %+v", status.Faults, status.Injections)
	}
}

func TestAskMovesTheCommandsOwnKeyAndEndsByItself(t *testing.T) {
	t.Parallel()
	s := sandboxtest.Start(t, patient)
	owner := find(t, s, "key:k")
	client := directClient(t, owner.Addr)
	for i := range 6 {
		send(t, s, "key:k", "SET", fmt.Sprint("{k}", i), "kept")
	}
	arm(t, s, "ask")
	if got := pipelined(t, client, "MGET {k}0 {k}1 {k}2 {k}3 {k}4")[0]; !strings.HasPrefix(got, "ASK") {
		t.Errorf("got %q", got)
	}
	testkit.Until(t, "the move is finished", func() bool { return statusOf(t, s).Reshard == nil })
	if now := find(t, s, "key:k"); now.Port == owner.Port || now.Keys != 6 {
		t.Errorf("%d serves the slot, with %d keys", now.Port, now.Keys)
	}
}

func TestEffectsKeepUpWithAFastClock(t *testing.T) {
	t.Parallel()
	for effect, want := range map[string]string{"moved": "2", "ask": "2", "failover": "2", "lose-write": "1", "after 'kill key:k'": ""} {
		t.Run(effect, func(t *testing.T) {
			t.Parallel()
			s, ctx := sandboxtest.Start(t), bounded(t)
			client := clusterClient(t, s)
			noError(t, client.Incr(ctx, "k").Err())
			noError(t, s.Run(ctx, []string{"clock", "speed", "1000"}, nil))
			owner := find(t, s, "key:k")
			arm(t, s, effect)
			if want == "" {
				if err := directClient(t, owner.Addr).Incr(ctx, "k").Err(); err == nil {
					t.Error("a node that was killed has answered")
				}
				want = "2"
			} else {
				noError(t, client.Incr(ctx, "k").Err())
			}
			testkit.Until(t, "the key has another primary", func() bool { return find(t, s, "key:k").Port != owner.Port })
			noError(t, s.WaitReady(ctx))
			if got := send(t, s, "key:k", "GET", "k"); got != want {
				t.Errorf("the counter is %s, want %s", got, want)
			}
		})
	}
}

func TestALostWriteIsAcknowledgedUnderTLS(t *testing.T) {
	t.Parallel()
	s := sandboxtest.Start(t, patient, sandbox.WithTLS())
	owner := find(t, s, "key:k")
	arm(t, s, "lose-write")
	client := testclient.Direct(t, testclient.Options{Addrs: []string{owner.Addr}, TLS: s.TLSConfig()})
	if got := pipelined(t, client, "GET k; SET k 1"); got[1] != "OK" {
		t.Errorf("got %q", got)
	}
	testkit.Until(t, "the node is down", func() bool { return find(t, s, nameOf(owner)).State == sandbox.Down })
}

func TestMessagesWaitBehindAHeldReply(t *testing.T) {
	t.Parallel()
	s, ctx := sandboxtest.Start(t, patient), bounded(t)
	arm(t, s, "hang --command SUBSCRIBE")
	client, messages := directClient(t, s.Addrs()[0]), make(chan string, 1)
	go func() {
		subscriber, err := client.Subscribe(ctx, "SUBSCRIBE", "news")
		var message []string
		if err == nil {
			message, err = subscriber.Receive(ctx)
		}
		messages <- fmt.Sprint(message, err)
	}()
	_, err := s.WaitEvent(ctx, event.Injected)
	noError(t, err)
	send(t, s, "1", "PUBLISH", "news", "late")
	if faults := statusOf(t, s).Faults; len(faults) != 1 || len(messages) > 0 {
		t.Errorf("the faults are %+v, and %d messages have come", faults, len(messages))
	}
	noError(t, s.Heal(ctx))
	if got := <-messages; got != "[message news late] <nil>" {
		t.Errorf("got %s", got)
	}
}

func TestStopLetsGoOfHeldCommands(t *testing.T) {
	t.Parallel()
	s, ctx := sandboxtest.Start(t, patient), bounded(t)
	errs := make(chan error)
	effects := []string{"hang", "delay 1h", "before 'wait promoted'", "after 'wait promoted'"}
	for _, effect := range effects {
		arm(t, s, effect)
		client := directClient(t, s.Addrs()[0])
		go func() { errs <- client.Do(ctx, "BLPOP", "b", "0").Err() }()
	}
	testkit.Until(t, "all are hit", func() bool { return s.Injections()[len(effects)-1].Hits == 1 })
	noError(t, s.Stop(ctx))
	for range effects {
		wantError(t, <-errs)
	}
}

func TestAnEffectThatFailsIsReportedAndLetsItsCommandGo(t *testing.T) {
	t.Parallel()
	s := unjudged(t)
	noError(t, s.Kill(t.Context(), "replica-of:key:k"))
	arm(t, s, "failover")
	if got := pipelined(t, directClient(t, find(t, s, "key:k").Addr), "SET k 1"); got[0] != "OK" {
		t.Errorf("got %q", got)
	}
	wantError(t, s.Injections()[0].Err(), "inject failover fired, but its effect failed")
}

func TestAnInjectionThatCannotFireIsRefused(t *testing.T) {
	t.Parallel()
	for line, says := range map[string]string{
		"":                               "inject needs EFFECT",
		"lose-replay":                    "did you mean lose-reply?",
		"error":                          "needs a name or a text",
		`error "a\r\n+OK"`:               "one line",
		"delay":                          "a time above 0",
		"delay soon":                     "not a duration",
		"hang INCR":                      `unexpected argument "INCR"`,
		"before":                         "needs an action",
		"before 'kil 1'":                 "did you mean kill?",
		"after 'kill \"1'":               "quote",
		"hang --command INRC":            "did you mean incr?",
		"hang --command 'cluster slotz'": "did you mean cluster slots?",
		"hang --command psync":           "replication",
		"hang --key ''":                  "--key is empty",
		"hang --command PING --key k":    "PING has no key",
		"moved --command GET,DBSIZE":     "DBSIZE has no key",
		"ask --command SPUBLISH":         "never gets ASK",
		"lose-write --command GET":       "GET writes nothing",
		"hang --always --times 2":        "leave out --times",
		"hang --times 0":                 "never fire",
		"hang --skip -1":                 "negative",
		"hang --rate 0":                  "never fire",
		"hang --rate 1.5":                "from 0 to 1",
		"hang --rate NaN":                "from 0 to 1",
	} {
		if err := sandbox.CheckAction(wordsOf(t, "inject "+line)); !isUsageError(err) || !strings.Contains(err.Error(), says) {
			t.Errorf("inject %s: %v; want a usage error that says %q", line, err, says)
		}
	}
	s := sandboxtest.Start(t, patient, sandbox.WithNodes(1), sandbox.WithReplicas(0))
	wantError(t, s.Inject(t.Context(), sandbox.Injection{Effect: sandbox.Failover}), "needs a replica")
	wantError(t, s.Inject(t.Context(), sandbox.Injection{Effect: sandbox.Ask}), "needs another shard")
	wantError(t, s.Inject(t.Context(), sandbox.Injection{Effect: sandbox.Hang, Delay: time.Second}), "another effect")
	wantError(t, s.Inject(t.Context(), sandbox.Injection{Effect: sandbox.Hang, Node: "7"}), "7")
}

func TestAGateMissesNothing(t *testing.T) {
	t.Parallel()
	s := sandboxtest.Start(t, patient)
	end, err := s.Guard(sandbox.Gate{FailOn: []string{"crossslot", "WRONGTYPE", "OOM", "LOCKED"}, Forbid: []string{"keys", "config set"}})
	noError(t, err)
	addr := find(t, s, "key:k").Addr
	const flood = 20_000 // far more than a feed holds
	pipelined(t, directClient(t, addr), "CLIENT SETNAME flood"+strings.Repeat("; MGET a b", flood))
	arm(t, s, "error OOM --command EXEC --skip 1")
	pipelined(t, directClient(t, addr), `CLIENT SETNAME app; SET k text; CONFIG GET port; CONFIG SET nothing 1;
		KEYS *; KEYS; MULTI; KEYS *; DISCARD; MULTI; LPOP k; EXEC; MULTI; EXEC;
		EVAL "return redis.call('LPOP', 'k')" 1 k; EVAL "redis.pcall('KEYS', '*') redis.pcall('MGET', 'k', 'b')" 1 k;
		EVAL "return redis.error_reply('LOCKED by another')" 0`)
	send(t, s, "1", "KEYS", "*")

	want := []string{
		"flood got CROSSSLOT for MGET, 20000 times",
		"app sent KEYS, 3 times",
		"app got CROSSSLOT for MGET in a script, 1 time",
		"app got LOCKED for EVAL, 1 time",
		"app got OOM for EXEC, 1 time",
		"app got WRONGTYPE for LPOP in a script, 1 time",
		"app got WRONGTYPE for LPOP, 1 time",
		"app sent CONFIG SET, 1 time",
		"app sent KEYS in a script, 1 time",
	}
	if got := end(); fmt.Sprint(got) != fmt.Sprint(want) {
		t.Errorf("the offences are\n%q, want\n%q", got, want)
	}
	wantError(t, sandbox.Gate{FailOn: []string{"CROSSLOT"}}.Check(), "did you mean CROSSSLOT?")
	wantError(t, sandbox.Gate{Forbid: []string{"FLUSHAL"}}.Check(), "did you mean flushall?")
}

func TestASlowFollowerIsToldHowManyCommandsItMissed(t *testing.T) {
	t.Parallel()
	s := sandboxtest.Start(t, patient)
	commands, err := s.FollowCommands(bounded(t))
	noError(t, err)
	const flood = 10_000
	pipelined(t, directClient(t, find(t, s, "key:k").Addr), strings.Repeat("GET k;", flood)+`EVAL "return redis.call('INCR', 'k')" 1 k`)
	var seen []sandbox.Command
	var dropped int
	for c := range commands {
		if seen, dropped = append(seen, c), dropped+c.Dropped; c.Args[0] == "EVAL" {
			break
		}
	}
	if call := seen[len(seen)-2]; dropped == 0 || len(seen)+dropped != flood+2 || !call.InScript || call.Args[0] != "INCR" {
		t.Errorf("saw %d and dropped %d; before the script came %+v", len(seen), dropped, call)
	}
}
