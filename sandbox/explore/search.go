// Package explore finds the faults that break an application. It runs a test
// with no fault to learn what kinds of command it sends, and then again for
// each kind and each fault, on a fresh cluster.
//
// It is the search behind "shardlab explore" and sandboxtest.Explore, which are
// the usual ways in.
package explore

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/shardlab/shardlab/sandbox/internal/failure"
)

const (
	// defaultSpeed has a crashed primary replaced in about 30 ms.
	defaultSpeed = 100
	// A run that lasts this many times as long as with no fault counts as hung,
	// but never before clients have had the time to back off and retry.
	hungFactor    = 10
	leastPatience = 30 * time.Second
)

// Search says what to try. The zero value tries the usual faults on every kind of command.
type Search struct {
	// Faults are effects as inject takes them, such as "lose-write" and "error LOADING".
	// The default is lose-request, lose-reply, moved, ask and failover.
	Faults []string
	// Commands and Key narrow the search, as they narrow an injection.
	Commands []string
	Key      string
	// Jobs is how many runs may be under way at once. The default is one.
	Jobs int
	// Budget, unless it is zero, bounds the whole search.
	Budget time.Duration
	// RunTimeout is how long a run lasts before it counts as hung. The default is
	// ten times as long as with no fault, and 30 seconds at least.
	RunTimeout time.Duration
	// Speed is that of the protocol's clock. The default is 100.
	Speed float64
	// Progress, if set, is shown the report when the kinds are known and after
	// each verdict. The calls do not overlap.
	Progress func(*Report)
}

// Test runs the user's test once. It starts a fresh cluster, arms the trial on
// it, and stops it afterwards. Its error, for a test that could not be run, ends the search.
type Test func(context.Context, *Trial) (Outcome, error)

// Outcome is how a test has ended.
type Outcome struct {
	Passed bool
	// Output is the end of what it printed.
	Output string
}

var errBudget = errors.New("the budget has run out")

// Check returns the usage error in a search, or nil.
func (s Search) Check() error {
	if s.Jobs < 0 || s.Budget < 0 || s.RunTimeout < 0 || s.Speed < 0 {
		return failure.Usagef("the jobs, the budget, the run's timeout and the speed cannot be negative")
	}
	_, faultErr := parseFaults(s.Faults)
	_, scopeErr := newScope(s.Commands, s.Key)
	return cmp.Or(faultErr, scopeErr)
}

// Run searches. If the context or the budget ends once the kinds are known, the
// report has what was left as Untried, and there is no error.
func (s Search) Run(ctx context.Context, test Test) (*Report, error) {
	if err := s.Check(); err != nil {
		return nil, err
	}
	if s.Budget > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, s.Budget, errBudget)
		defer cancel()
	}
	r := &runner{Search: s, test: test, report: &Report{Speed: cmp.Or(s.Speed, defaultSpeed)}}
	if err := r.plan(ctx); err != nil {
		return nil, err
	}
	r.record(func() {})
	if err := r.tryAll(ctx); err != nil {
		return nil, err
	}
	return r.report, r.checkControl(ctx)
}

// runner is a search that is under way.
type runner struct {
	Search
	test Test

	mu     sync.Mutex
	report *Report
}

func (r *runner) record(change func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if change(); r.Progress != nil {
		r.Progress(r.report)
	}
}

// run gives a trial to the test, and leaves the outcome in it.
func (r *runner) run(ctx context.Context, t *Trial) (err error) {
	if ctx.Err() != nil {
		return nil
	}
	t.speed, t.timeout = r.report.Speed, r.RunTimeout
	if t.outcome, err = r.test(ctx, t); ctx.Err() != nil && (err != nil || t.cutShort) {
		t.ran, err = false, nil
	}
	return err
}

// plan learns the kinds. It takes two runs, since what differs between them is an ID.
func (r *runner) plan(ctx context.Context) error {
	scope, _ := newScope(r.Commands, r.Key) // It has been checked.
	first, second := &Trial{traffic: &traffic{scope: scope}}, &Trial{traffic: &traffic{scope: scope}}
	if err := r.run(ctx, first); err != nil {
		return err
	}
	if err := first.unfit(ctx); err != nil {
		return err
	}
	faults, err := r.faultsFor(first.shape)
	if err != nil {
		return err
	}
	r.RunTimeout = cmp.Or(r.RunTimeout, max(hungFactor*first.took, leastPatience).Round(time.Second))
	if err := r.run(ctx, second); err != nil {
		return err
	}
	if second.failed() {
		r.report.note("The test is flaky: it failed in one of two runs with no fault.")
	}
	if !second.ran || second.failed() {
		second = first
	}
	if r.report.lay(kindsOf(first.traffic.seen, second.traffic.seen), faults); len(r.report.With(Untried)) == 0 {
		return errors.New("none of the faults applies to a command that the test sends")
	}
	return nil
}

// unfit returns why a run with no fault is nothing to go on from, or nil.
func (t *Trial) unfit(ctx context.Context) error {
	switch output := t.outcome.Output; {
	case !t.ran:
		return fmt.Errorf("the test has not finished its run with no fault: %w", cmp.Or(context.Cause(ctx), errors.New("it was left out")))
	case t.hung:
		return withOutput(fmt.Sprintf("the test does not end in %v with no fault, so there is nothing to explore", t.timeout), output)
	case t.failed():
		return withOutput("the test fails with no fault, so there is nothing to explore", output)
	case t.traffic.outOfScope && t.traffic.isEmpty():
		return errors.New("none of the test's commands fits the commands and the key that were asked for")
	case t.traffic.isEmpty():
		return withOutput("the test sends nothing to the cluster, beyond setting a client up: have it connect to the nodes that it is given", output)
	}
	return nil
}

func withOutput(message, output string) error {
	if output != "" {
		message += "\n" + output
	}
	return errors.New(message)
}

// faultsFor leaves out the default faults that a cluster has no room for.
func (r *runner) faultsFor(cluster shape) (possible []fault, err error) {
	faults, _ := parseFaults(r.Faults) // They have been checked.
	for _, f := range faults {
		switch lack := f.lacks(cluster); {
		case lack == "":
			possible = append(possible, f)
		case len(r.Faults) > 0:
			return nil, failure.Usagef("%v needs %s", f, lack)
		default:
			r.report.note("%v was not tried: it needs %s.", f, lack)
		}
	}
	return possible, nil
}

func (r *runner) tryAll(ctx context.Context) (failed error) {
	ctx, abandon := context.WithCancel(ctx)
	defer abandon()
	var jobs sync.WaitGroup
	var once sync.Once
	todo := r.report.With(Untried)
	queue := make(chan *Result, len(todo))
	for _, result := range todo {
		queue <- result
	}
	close(queue)
	for range min(max(r.Jobs, 1), len(todo)) {
		jobs.Go(func() {
			for result := range queue {
				if err := r.try(ctx, result); err != nil {
					once.Do(func() { failed = err })
					abandon()
				}
			}
		})
	}
	jobs.Wait()
	return failed
}

// try reaches one verdict. Anything but a plain pass is run again.
func (r *runner) try(ctx context.Context, result *Result) error {
	first, second := &Trial{aim: &result.aim}, &Trial{aim: &result.aim}
	err := r.run(ctx, first)
	if err == nil && first.ran && (first.failed() || first.missed != nil) {
		err = r.run(ctx, second)
	}
	if err == nil && first.ran {
		r.record(func() { result.judge(first, second) })
	}
	return err
}

// checkControl makes sure that the failures do not come of something that an earlier run has left behind.
func (r *runner) checkControl(ctx context.Context) error {
	if len(r.report.With(Fails, Hangs)) == 0 {
		return nil
	}
	control := &Trial{}
	err := r.run(ctx, control)
	if err == nil && control.failed() {
		r.report.note("The test now fails with no fault too, so the faults may not be to blame. Does a run leave something behind?")
	}
	return err
}
