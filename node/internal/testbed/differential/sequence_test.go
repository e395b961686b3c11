package differential_test

import (
	"flag"
	"fmt"
	"strconv"
	"testing"

	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/testbed/realserver"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
	"github.com/shardlab/shardlab/node/testdata/testkit"
)

var (
	seeds      = flag.Int("seeds", 0, "how many sequences to generate; the default is 20, or 60 in CI, and a third of that for the other versions")
	historyLen = flag.Int("history", 12, "how many commands to show before a failure")
)

const stepsPerSequence = 500

func TestGeneratedSequences(t *testing.T) { realserver.ForEach(t, runSequences) }

func runSequences(t *testing.T, program realserver.Program) {
	ref, count := startReference(t, program), *seeds
	if count == 0 {
		if count = 20; testkit.InCI() {
			count = 60
		}
		if program.As != flavor.Default {
			count /= 3
		}
	}
	for seed := range count {
		t.Run(fmt.Sprint("seed=", seed), func(t *testing.T) {
			// Each family leads a sequence in one protocol, and then one in the other.
			protocol := strconv.Itoa(2 + seed/len(families())%2)
			g := newGenerator(uint64(seed))
			q := sequence{session: ref.newSession(t, protocol, g.directives()), generator: g}
			for range stepsPerSequence {
				q.step()
				q.agreeOnNotifications()
			}
			q.endWait()
			q.agreeOnData()
		})
	}
}

// sequence is a session of generated commands.
type sequence struct {
	*session
	*generator
	// waiter is another client, and waitingIn the command that it may be blocked in.
	waiter    pair
	waiterIDs [2]string
	waitingIn []string
}

func (q *sequence) step() {
	switch roll := q.IntN(100); {
	case roll < 4:
		q.transaction()
	case roll < 10:
		q.script()
	case roll < 12:
		q.swapDumps()
	case roll < 14:
		q.endWait()
		q.beginWait()
	case roll == 14 && q.oneIn(5):
		q.client.ours.do("BGREWRITEAOF") // so that the node is reloaded from a snapshot too
	default:
		q.plain()
	}
}

// next returns a command to send.
func (q *sequence) next() []string {
	for {
		if args := q.command(); !q.avoids(args) {
			return args
		}
	}
}

// nextNested returns a command for a transaction or a script, where SPOP could not be made up for.
func (q *sequence) nextNested() []string {
	for {
		if args := q.next(); args[0] != "SPOP" && !q.avoidsNested(args) {
			return args
		}
	}
}

func (q *sequence) plain() {
	args := q.next()
	ours, theirs := q.agree(args...)
	if args[0] != "SPOP" || identical(sorted(ours.Value, 1), sorted(theirs.Value, 1)) {
		return
	}
	// Each drew its own members, so the real server's draw is replaced by the node's.
	q.agreeOnNotifications()
	members := func(r reply) []string {
		if r.Kind == resp.KindBulk {
			return []string{r.Text}
		}
		return texts(r.Value)
	}
	q.client.theirs.must(append([]string{"SADD", args[1]}, members(theirs)...)...)
	if removed := q.client.theirs.must(append([]string{"SREM", args[1]}, members(ours)...)...); int(removed.Int) != len(members(ours)) {
		q.t.Fatalf("SPOP returned %s, of which %d were in the set", ours, removed.Int)
	}
	q.notifications()
}

func (q *sequence) transaction() {
	if q.oneIn(2) {
		q.agree(q.expand("WATCH" + anyKey + anyKey + anyKey)...)
		for q.oneIn(2) {
			q.agree(q.nextNested()...)
		}
	}
	q.agree("MULTI")
	var queued [][]string
	for range q.IntN(6) {
		args := q.nextNested()
		if ours, _ := q.agree(args...); ours.Text == "QUEUED" {
			queued = append(queued, args)
		}
	}
	if q.oneIn(10) {
		q.agree("DISCARD")
		return
	}
	ours, theirs := q.send("EXEC")
	if len(queued) == 0 || len(ours.Items) != len(queued) || len(theirs.Items) != len(queued) {
		q.judgeWhole([]string{"EXEC"}, ours, theirs)
		return
	}
	for i, args := range queued {
		q.judge(args, ours.Items[i], theirs.Items[i])
	}
}

func (q *sequence) script() {
	args := q.nextNested()
	if q.avoidsInScript(args) {
		return
	}
	source := q.expand(`"return redis.{call|pcall}(unpack(ARGV))"`)[0]
	// In RESP3 these answer with a map, whose order a Lua table does not keep.
	if q.oneIn(2) && !among(args[0], "LCS XINFO XREAD XREADGROUP") {
		source = "redis.setresp(3) " + source
	}
	ours, theirs := q.send(append([]string{"EVAL", source, "1", tag}, args...)...)
	q.judgeWhole(args, ours, theirs)
}

// swapDumps has each server restore what the other dumped.
func (q *sequence) swapDumps() {
	key := q.expand(anyKey)[0]
	ours, theirs := q.send("DUMP", key)
	if ours.Kind != resp.KindBulk {
		q.judgeWhole([]string{"DUMP", key}, ours, theirs)
		return
	}
	q.client.ours.must("RESTORE", tag+"any", "0", theirs.Text, "REPLACE")
	q.client.theirs.must("RESTORE", tag+"any", "0", ours.Text, "REPLACE")
	q.agreeOnKey(tag + "any")
}

func (q *sequence) beginWait() {
	if q.waiter.ours == nil {
		q.waiter = q.connect()
		ours, theirs := q.waiter.do("CLIENT", "ID")
		q.waiterIDs = [2]string{ours.Text, theirs.Text}
	}
	args := q.expand(waitPatterns()...)
	if q.avoids(args) {
		return
	}
	q.waitingIn, q.history = args, append(q.history, fmt.Sprintf("another client: %q", args))
	for _, c := range []*conn{q.waiter.ours, q.waiter.theirs} {
		// By the time that PING is answered, the command behind it has run or blocked.
		c.send([]string{"PING"}, args)
		c.read()
	}
}

func (q *sequence) endWait() {
	if q.waitingIn == nil {
		return
	}
	q.client.ours.must("CLIENT", "UNBLOCK", q.waiterIDs[0])
	q.client.theirs.must("CLIENT", "UNBLOCK", q.waiterIDs[1])
	q.judgeWhole(q.waitingIn, q.waiter.ours.read(), q.waiter.theirs.read())
	q.waitingIn = nil
}
