package action

import (
	"context"

	"github.com/spf13/pflag"

	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/operate"
	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/settings"
	"github.com/shardlab/shardlab/sandbox/internal/status"
)

// onNodes is the bind of an action whose arguments are all names of nodes.
func onNodes(verb func(*operate.Operator, context.Context, report.Audience, ...string) error) func(*pflag.FlagSet) call {
	return noFlags(func(ctx context.Context, to report.Audience, p *Parts, names []string) error {
		return verb(p.Operator, ctx, to, names...)
	})
}

func nodeActions() []Action {
	return []Action{{
		Name: "kill", Args: "NODE...", Summary: "Crash nodes, as kill -9 would",
		Help: "Their sockets close, their ports refuse connections, and only what reached their disks comes back.\n" +
			"To wait for the failover that may follow, run wait.",
		Examples: []string{"kill 30001", "kill key:foo replica-of:key:foo", "kill zone:a"},
		minArgs:  1, maxArgs: many, complete: nodesIn(status.Running, status.Paused),
		bind: onNodes((*operate.Operator).Kill),
	}, {
		Name: "revive", Args: "[NODE...]", Summary: "Bring nodes back from their disks",
		Help:     "With no argument, every node that is down.",
		Examples: []string{"revive", "revive 30001", "revive 30001 --loading 3s", "revive 30001 --new-port", "revive 30001 --empty"},
		maxArgs:  many, complete: nodesIn(status.Down),
		bind: bindRevive,
	}, {
		Name: "pause", Args: "NODE...", Summary: "Freeze nodes, as SIGSTOP would",
		Help:     "Connections are accepted and nothing is answered.",
		Examples: []string{"pause key:foo"},
		minArgs:  1, maxArgs: many, complete: nodesIn(status.Running),
		bind: onNodes((*operate.Operator).Pause),
	}, {
		Name: "resume", Args: "[NODE...]", Summary: "Thaw paused nodes",
		Help:     "With no argument, every node that is paused.",
		Examples: []string{"resume", "resume 30001"},
		maxArgs:  many, complete: nodesIn(status.Paused),
		bind: onNodes((*operate.Operator).Resume),
	}, {
		Name: "restart", Args: "[NODE...]", Summary: "Shut nodes down cleanly and start them again",
		Help:     "With no argument, every node. If the cluster was ready, it waits until it is again.",
		Examples: []string{"restart", "restart replica-of:key:foo", "restart 30004 --as redis-7.2"},
		maxArgs:  many, complete: nodesIn(status.Running, status.Paused, status.Down),
		bind: bindRestart,
	}, {
		Name: "failover", Args: "NODE", Summary: "Promote a replica, or a primary's best one",
		Help:     "The primary holds its clients until the replica has caught up, so no write is lost.",
		Examples: []string{"failover key:foo", "failover 30004 --force"},
		minArgs:  1, maxArgs: 1, complete: nodesIn(status.Running, status.Paused, status.Down),
		bind: bindFailover,
	}}
}

func bindRevive(flags *pflag.FlagSet) call {
	var r operate.Revival
	flags.DurationVar(&r.Loading, "loading", 0, "return at once, and have the node answer LOADING for this long")
	flags.BoolVar(&r.NewPort, "new-port", false, "come back with the same ID and data on the next free port, as a rescheduled pod does")
	flags.BoolVar(&r.Empty, "empty", false, "come back with the disk lost: no data, a new ID, and knowing no other node")
	return func(ctx context.Context, to report.Audience, p *Parts, names []string) error {
		r.Nodes = names
		return p.Operator.Revive(ctx, to, r)
	}
}

func bindRestart(flags *pflag.FlagSet) call {
	version := versionFlag(flags, "bring them back as this `VERSION` of the server, to rehearse an upgrade")
	return func(ctx context.Context, to report.Audience, p *Parts, names []string) error {
		return p.Operator.Restart(ctx, to, string(*version), names...)
	}
}

// version is a version of the server in its usual spelling, or empty.
type version string

func versionFlag(flags *pflag.FlagSet, usage string) *version {
	v := new(version)
	flags.Var(v, "as", usage)
	return v
}

func (v *version) Set(spelling string) error {
	name, err := settings.ParseVersion(spelling)
	*v = version(name)
	return err
}

func (v *version) String() string { return string(*v) }

func (*version) Type() string { return "string" }

func bindFailover(flags *pflag.FlagSet) call {
	force := flags.Bool("force", false, "do without the primary's consent; a majority must still vote")
	takeover := flags.Bool("takeover", false, "do without votes too")
	return func(ctx context.Context, to report.Audience, p *Parts, args []string) error {
		switch {
		case *force && *takeover:
			return failure.Usagef("failover takes --force or --takeover, not both")
		case *force:
			return p.Operator.Failover(ctx, to, args[0], operate.Force)
		case *takeover:
			return p.Operator.Failover(ctx, to, args[0], operate.Takeover)
		}
		return p.Operator.Failover(ctx, to, args[0], operate.Agreed)
	}
}
