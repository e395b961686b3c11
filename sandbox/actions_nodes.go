package sandbox

import (
	"context"

	"github.com/spf13/pflag"
)

// onNodes is the bind of an action whose arguments are all names of nodes.
func onNodes(method func(*Sandbox, context.Context, ...string) error) func(*pflag.FlagSet) call {
	return noFlags(func(ctx context.Context, s *Sandbox, names []string) error { return method(s, ctx, names...) })
}

func nodeActions() []Action {
	return []Action{{
		Name: "kill", Args: "NODE...", Summary: "Crash nodes, as kill -9 would",
		Help: "Their sockets close, their ports refuse connections, and only what reached their disks comes back.\n" +
			"To wait for the failover that may follow, run wait.",
		Examples: []string{"kill 30001", "kill key:foo replica-of:key:foo"},
		minArgs:  1, maxArgs: many, complete: nodesIn(Running, Paused),
		bind: onNodes((*Sandbox).Kill),
	}, {
		Name: "revive", Args: "[NODE...]", Summary: "Bring nodes back from their disks",
		Help:     "With no argument, every node that is down.",
		Examples: []string{"revive", "revive 30001"},
		maxArgs:  many, complete: nodesIn(Down),
		bind: onNodes((*Sandbox).Revive),
	}, {
		Name: "pause", Args: "NODE...", Summary: "Freeze nodes, as SIGSTOP would",
		Help:     "Connections are accepted and nothing is answered.",
		Examples: []string{"pause key:foo"},
		minArgs:  1, maxArgs: many, complete: nodesIn(Running),
		bind: onNodes((*Sandbox).Pause),
	}, {
		Name: "resume", Args: "[NODE...]", Summary: "Thaw paused nodes",
		Help:     "With no argument, every node that is paused.",
		Examples: []string{"resume", "resume 30001"},
		maxArgs:  many, complete: nodesIn(Paused),
		bind: onNodes((*Sandbox).Resume),
	}, {
		Name: "restart", Args: "[NODE...]", Summary: "Shut nodes down cleanly and start them again",
		Help:     "With no argument, every node. If the cluster was ready, it waits until it is again.",
		Examples: []string{"restart", "restart replica-of:key:foo"},
		maxArgs:  many, complete: nodesIn(Running, Paused, Down),
		bind: onNodes((*Sandbox).Restart),
	}, {
		Name: "failover", Args: "NODE", Summary: "Promote a replica, or a primary's best one",
		Help:     "The primary holds its clients until the replica has caught up, so no write is lost.",
		Examples: []string{"failover key:foo", "failover 30004 --force"},
		minArgs:  1, maxArgs: 1, complete: nodesIn(Running, Paused, Down),
		bind: bindFailover,
	}}
}

func bindFailover(flags *pflag.FlagSet) call {
	force := flags.Bool("force", false, "do without the primary's consent; a majority must still vote")
	takeover := flags.Bool("takeover", false, "do without votes too")
	return func(ctx context.Context, s *Sandbox, args []string) error {
		switch {
		case *force && *takeover:
			return usageErrorf("failover takes --force or --takeover, not both")
		case *force:
			return s.ForceFailover(ctx, args[0])
		case *takeover:
			return s.Takeover(ctx, args[0])
		}
		return s.Failover(ctx, args[0])
	}
}
