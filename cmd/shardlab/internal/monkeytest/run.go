// Package monkeytest runs random verbs on a loaded sandbox in a process of its
// own: overlapping, under faults, and through stops and kill -9. It checks that
//
//   - a verb that exits 0 has done what it says;
//   - every verb ends once the faults do;
//   - doing what status says then makes the cluster whole;
//   - no acknowledged write is missing, unless a writes-lost event covers it.
package monkeytest

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/shardlab/shardlab/sandbox"
)

// Config describes a run.
type Config struct {
	Seed uint64
	// Binary is the shardlab to test.
	Binary string
	// Dir is an empty directory.
	Dir string
	// Port is the first of a run of free ports.
	Port int
	// Patience turns a hang into a failure.
	Patience time.Duration
	// Events is how many of the last events a story has.
	Events int
}

// heldUp is how long a step waits for its verb before the next one begins all the same.
const heldUp = 400 * time.Millisecond

type run struct {
	Config
	// ctx ends at the first failure, which is its cause.
	ctx        context.Context
	fail       context.CancelCauseFunc
	background sync.WaitGroup
	plan       plan
	journal    journal
	ledger     ledger

	// These belong to the goroutine that takes the steps.
	daemon   *daemon
	latest   sandbox.Status
	previous int
}

// Run plays a seed. Its story has the verbs with their outcomes, the last events and the last status.
func Run(ctx context.Context, config Config) (story string, err error) {
	r, start := &run{Config: config, plan: newPlan(config.Seed)}, time.Now()
	r.ctx, r.fail = context.WithCancelCause(ctx)
	if err = r.play(); r.ctx.Err() != nil {
		err = context.Cause(r.ctx)
	}
	story = fmt.Sprintf("seed %d: %v; %d writes\n%s%s", r.Seed, r.plan, len(r.ledger.all()), r.journal.story(start, r.Events), describe(r.latest))
	if d := r.daemon; d != nil && d.aliveSince(time.Now()) {
		_ = d.kill() // It may have died by itself.
	}
	r.fail(nil)
	r.background.Wait()
	return story, err
}

func (r *run) play() error {
	if err := r.setUp(); err != nil {
		return err
	}
	stopWriting, err := r.startWriting()
	if err != nil {
		return err
	}
	if err := r.take(r.plan.steps); err != nil {
		return err
	}
	if err := r.endFaults(); err != nil {
		return err
	}
	stopWriting()
	if err := r.mend(r.promisesKept, r.keysKept); err != nil {
		return err
	}
	return r.stop()
}

// setUp leaves a hardened cluster that is ready.
func (r *run) setUp() error {
	p := r.plan
	args := []string{"up", "-d"}
	if p.forming != nil {
		args = []string{"start"}
	}
	args = append(args, strings.Fields(fmt.Sprint("--port ", r.Port, " --nodes ", p.nodes, " --replicas ", p.replicas, " --seed ", r.Seed))...)
	args = append(args, "--as", p.version.name)
	// A primary waits this long, in real time, for a replica that is cut off.
	args = append(args, "--set", "shutdown-timeout=1")
	if p.temper == planned {
		args = append(args, "--set", "cluster-replica-no-failover=yes")
	}
	if p.hardening.file != "" {
		if err := os.CopyFS(r.Dir, files); err != nil {
			return err
		}
		args = append(args, "--config", filepath.Join("files", p.hardening.file))
	}
	if err := r.launch(args...); err != nil {
		return err
	}
	if err := r.take(p.forming); err != nil {
		return err
	}
	if err := r.endFaults(); err != nil {
		return err
	}
	if err := r.mend(); err != nil || p.hardening.password == "" {
		return err
	}
	return r.setPassword(p.hardening.password)
}

func (r *run) setPassword(password string) error {
	for _, n := range r.latest.Nodes {
		for _, command := range [][]string{{"CONFIG", "SET", "masterauth", password, "requirepass", password}, {"CONFIG", "REWRITE"}} {
			reply, err := r.daemon.Do(r.ctx, strconv.Itoa(n.Port), command...)
			if err := errors.Join(err, reply.Err()); err != nil {
				return fmt.Errorf("%v on %d: %w", command, n.Port, err)
			}
		}
	}
	return nil
}

func (r *run) take(steps []step) error {
	for _, s := range steps {
		var err error
		switch s.verb.name {
		case "stop":
			err = r.restart(r.stop)
		case "kill -9":
			err = r.restart(r.crash)
		default:
			err = r.step(s)
		}
		if err != nil {
			return err
		}
		time.Sleep(s.rest)
	}
	return nil
}

func (r *run) restart(end func() error) error {
	if err := end(); err != nil {
		return err
	}
	return r.launch("up", "-d")
}

// step starts a verb, and waits for as much of it as the plan says.
func (r *run) step(s step) error {
	c, err := r.prepare(s)
	if err != nil {
		return err
	}
	done := make(chan struct{})
	r.background.Go(func() {
		defer close(done)
		r.perform(c)
	})
	for limit := time.After(heldUp); s.overlap == 0 || c.daemon.heard.Load() < c.status.LastEvent+uint64(s.overlap); {
		var tick <-chan time.Time
		if s.overlap > 0 {
			tick = time.After(200 * time.Microsecond)
		}
		select {
		case <-tick:
		case <-done:
			return nil
		case <-limit:
			return nil
		}
	}
	return nil
}

// prepare chooses a step's arguments, and enters it in the journal.
func (r *run) prepare(s step) (*call, error) {
	c := &call{verb: s.verb, line: strings.Fields(s.verb.name), noWait: s.noWait, daemon: r.daemon, began: time.Now()}
	if err := r.refresh(); err != nil {
		return nil, err
	}
	c.choice = choice{dice: newDice(s.seed), status: r.latest, previous: r.previous, bulky: r.plan.bulky, version: r.plan.version}
	c.folder = filepath.Join(r.Dir, fmt.Sprint("export-", s.seed))
	if s.verb.args != nil {
		c.line = append(c.line, s.verb.args(&c.choice)...)
	}
	if s.noWait {
		c.line = append(c.line, "--no-wait")
	}
	if c.subject.Port != 0 {
		r.previous = c.subject.Port
	}
	r.journal.change(func() { r.journal.calls = append(r.journal.calls, c) })
	return c, nil
}

func (r *run) refresh() error {
	status, err := r.look(r.daemon)
	if err != nil {
		return final{fmt.Errorf("status: %w", err)}
	}
	r.latest = status
	r.ledger.knowNodes(status)
	return nil
}

// perform runs a call, and judges it if it exits 0.
func (r *run) perform(c *call) {
	if c.verb.name == "disconnect" {
		if c.bystander = r.bystander(c.subject.Port); c.bystander != nil {
			defer c.bystander.Close()
		}
	}
	err := c.daemon.Run(r.ctx, c.line, func(report sandbox.Report) {
		r.journal.change(func() {
			if report.Progress {
				c.progress = report.Text
			} else {
				c.output = append(c.output, report.Text)
			}
		})
	})
	r.journal.change(func() { c.ended, c.err = time.Now(), err })
	verdict := "not judged"
	if _, wrongUsage := errors.AsType[*sandbox.UsageError](err); wrongUsage {
		r.fail(fmt.Errorf("%v: %w", c.line, err))
	} else if err == nil && !c.noWait && c.verb.claim != nil {
		verdict = r.judge(c)
	}
	r.journal.change(func() { c.verdict = verdict })
}

func (r *run) judge(c *call) (verdict string) {
	after, err := r.look(c.daemon)
	if err != nil || c.daemon.doomed.Load() {
		return "not judged"
	}
	switch err := c.verb.claim(r.outcome(c, after)); {
	case err == nil:
		return "true"
	case errors.Is(err, errUndecided):
		return "not judged"
	default:
		r.fail(fmt.Errorf("%s exited 0, but %w\nbefore it, %safter it, %s", strings.Join(c.line, " "), err, describe(c.status), describe(after)))
		return "FALSE"
	}
}

// outcome returns what has followed a call. The accomplices have carried it on.
func (r *run) outcome(c *call, after sandbox.Status, accomplices ...*call) *outcome {
	return &outcome{
		call: c, run: r, after: after,
		events: r.journal.eventsSince(c), disturbed: r.journal.disturbed(c.began, append(accomplices, c)...),
	}
}

// note enters in the journal something that the runner does by itself.
func (r *run) note(line ...string) *call {
	c := &call{line: line, began: time.Now()}
	r.journal.change(func() { r.journal.calls = append(r.journal.calls, c) })
	return c
}

func (r *run) noteEnd(c *call, err error) {
	r.journal.change(func() { c.ended, c.err, c.verdict = time.Now(), err, "done" })
}

// final is a failure that waiting will not mend.
type final struct{ error }

// eventually tries until an attempt succeeds. Patience starts afresh while a reshard advances.
func (r *run) eventually(attempt func() error) error {
	for began, moved := time.Now(), 0; ; time.Sleep(min(2*time.Millisecond+time.Since(began)/8, 250*time.Millisecond)) {
		err := attempt()
		if _, isFinal := errors.AsType[final](err); err == nil || isFinal || r.ctx.Err() != nil {
			return err
		}
		if reshard := r.latest.Reshard; reshard != nil && reshard.SlotsMoved > moved {
			began, moved = time.Now(), reshard.SlotsMoved
		}
		if time.Since(began) > r.Patience {
			return fmt.Errorf("after %v: %w", r.Patience, err)
		}
	}
}

func describe(s sandbox.Status) string {
	var b strings.Builder
	fmt.Fprintf(&b, "status: ready %t %s; faults %v; reshard %+v; guests %v; problems %v\n", s.Ready, s.NotReady, s.Faults, s.Reshard, s.Guests, s.Problems)
	for _, n := range s.Nodes {
		role := string(n.Role)
		if n.ReplicaOf != nil {
			role += fmt.Sprint(" of ", *n.ReplicaOf)
		}
		fmt.Fprintf(&b, "  %d %.8s %s %s, epoch %d, %d keys, slots %.200s, migrating %.80s, importing %.80s %s\n",
			n.Port, n.ID, n.State, role, n.ConfigEpoch, n.Keys, fmt.Sprint(n.Slots), fmt.Sprint(n.Migrating), fmt.Sprint(n.Importing), n.Cause)
	}
	return b.String()
}
