package action

import (
	"context"
	"strings"

	"github.com/spf13/pflag"

	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/fleet"
	"github.com/shardlab/shardlab/sandbox/internal/report"
)

func announceAction() Action {
	return Action{
		Name: "announce", Args: "[NODE=HOST:PORT...]",
		Summary: "Tell clients other addresses for nodes, as mapped ports need",
		Help: "Redirects and slot maps change on every node at once. Replication, MIGRATE and the verbs go on using the real ports. " +
			"It lasts until the sandbox stops or is reset. In place of a NODE, endpoint changes what env prints for that. " +
			"With no argument it lists the addresses.",
		Examples: []string{"announce 30001=localhost:49153 30002=localhost:49154", "announce", "announce --clear"},
		maxArgs:  many, bind: bindAnnounce,
	}
}

func bindAnnounce(flags *pflag.FlagSet) call {
	undo := flags.Bool("clear", false, "go back to the addresses that the sandbox started with")
	return func(_ context.Context, to report.Audience, p *Parts, args []string) error {
		if *undo && len(args) > 0 {
			return failure.Usagef("announce takes --clear alone")
		} else if *undo {
			return p.Fleet.ClearAnnounced(to)
		}
		announcements := make([]fleet.Announcement, len(args))
		for i, arg := range args {
			// A key may have an equals sign, and an address has none.
			equals := strings.LastIndexByte(arg, '=')
			if equals < 1 {
				return failure.Usagef("announce takes NODE=HOST:PORT, as in 30001=localhost:49153, not %q", arg)
			}
			announcements[i] = fleet.Announcement{Name: arg[:equals], Addr: arg[equals+1:]}
		}
		return p.Fleet.Announce(to, announcements)
	}
}
