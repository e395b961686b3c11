package explore

import (
	"slices"
	"strconv"
	"strings"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/sandbox/internal/failure"
)

// fault is an effect of inject, in words.
type fault []string

func (f fault) String() string         { return input.Join(f) }
func (f fault) effect() sandbox.Effect { return sandbox.Effect(f[0]) }

func parseFaults(lines []string) (faults []fault, err error) {
	if len(lines) == 0 {
		lines = []string{"lose-request", "lose-reply", "moved", "ask", "failover"}
	}
	for _, line := range lines {
		words, err := input.Split(line)
		switch {
		case err != nil:
			return nil, failure.Usagef("the fault %s: %v", line, err)
		case len(words) == 0 || slices.ContainsFunc(words, func(word string) bool { return strings.HasPrefix(word, "-") }):
			return nil, failure.Usagef("a fault is an effect of inject with no flags, such as lose-write or 'error LOADING', not %q", line)
		}
		if err := sandbox.CheckAction(append([]string{"inject"}, words...)); err != nil {
			return nil, err
		}
		if !slices.ContainsFunc(faults, func(f fault) bool { return slices.Equal(f, words) }) {
			faults = append(faults, words)
		}
	}
	return faults, nil
}

// shape is what decides the faults that a cluster has room for.
type shape struct{ primaries, replicas int }

func shapeOf(status sandbox.Status) (s shape) {
	for _, n := range status.Nodes {
		if n.Role == node.Replica {
			s.replicas++
		} else {
			s.primaries++
		}
	}
	return s
}

// lacks returns what the fault needs and a cluster has not, or nothing.
func (f fault) lacks(cluster shape) string {
	switch e := f.effect(); {
	case (e == sandbox.Failover || e == sandbox.LoseWrite) && cluster.replicas == 0:
		return "a cluster with replicas"
	case (e == sandbox.Moved || e == sandbox.Ask) && cluster.primaries < 2:
		return "a cluster with two shards"
	}
	return ""
}

// aim is one fault on the first command of one kind.
type aim struct {
	fault fault
	kind  *kind
}

// args returns the words that follow inject.
func (a aim) args() []string {
	args := slices.Concat(a.fault, []string{"--command", a.kind.command})
	if a.kind.pattern != "" {
		args = append(args, "--key", a.kind.pattern)
	}
	if a.kind.skip > 0 {
		args = append(args, "--skip", strconv.Itoa(a.kind.skip))
	}
	return args
}

func (a aim) action() []string { return append([]string{"inject"}, a.args()...) }

// applies asks inject, and adds what only this use of the command can tell.
func (a aim) applies() bool {
	switch e := a.fault.effect(); {
	case (e == sandbox.Moved || e == sandbox.Ask) && a.kind.pattern == "", e == sandbox.LoseWrite && !a.kind.writes:
		return false
	}
	return sandbox.CheckAction(a.action()) == nil
}
