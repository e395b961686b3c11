package action

import (
	"context"
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/pflag"

	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/keeper"
	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/state"
	"github.com/shardlab/shardlab/sandbox/internal/words"
)

func stateActions() []Action {
	return []Action{{
		Name: "reset", Args: "[NAME]", Summary: "Go back to an empty, healthy cluster, or to a saved state",
		Help: "With no NAME, the cluster is as it was when first ready: the same ports, IDs, roles and slots, " +
			"with no keys, scripts, added users or nodes, changed settings, faults or skipped time. " +
			"Clients are disconnected, and verbs under way are cut short. It returns when the cluster is ready.",
		Examples: []string{"reset", "reset seeded"},
		maxArgs:  1, outlastsReset: true, needsNoNodes: true,
		bind: noFlags(func(ctx context.Context, to report.Audience, p *Parts, args []string) error {
			if len(args) == 0 {
				return p.States.Reset(ctx, to, "")
			}
			if err := state.CheckName(args[0]); err != nil { // An empty one is a script's unset variable.
				return err
			}
			return p.States.Reset(ctx, to, args[0])
		}),
	}, {
		Name: "save", Args: "NAME", Summary: "Keep the whole cluster as it is now, for reset NAME",
		Help: "It keeps every node's keys, functions, scripts, users, settings and place in the cluster, all at one instant, " +
			"in place of any state of that name. Faults are not kept. A state lasts until clean.",
		Examples: []string{"save seeded", "save --list", "save --delete seeded"},
		maxArgs:  1, needsNoNodes: true,
		bind: bindSave,
	}}
}

func bindSave(flags *pflag.FlagSet) call {
	list := flags.Bool("list", false, "list the saved states")
	remove := flags.Bool("delete", false, "delete the state NAME")
	asJSON := flags.Bool("json", false, "print the list as JSON")
	return func(ctx context.Context, to report.Audience, p *Parts, args []string) error {
		switch {
		case *list && (*remove || len(args) > 0):
			return failure.Usagef("save --list takes no NAME and no --delete")
		case *list:
			return listStates(to, p.States, *asJSON)
		case len(args) == 0:
			return failure.Usagef("save needs NAME, as in: save seeded; save --list shows the saved states")
		case *asJSON:
			return failure.Usagef("save: --json goes with --list")
		case *remove:
			return p.States.Delete(to, args[0])
		}
		return p.States.Save(ctx, to, args[0])
	}
}

func listStates(to report.Audience, states keeper.States, asJSON bool) error {
	list, err := states.List()
	switch {
	case err != nil:
		return err
	case asJSON:
		return sayJSON(to, list)
	case len(list) == 0:
		to.Say("no state is saved")
		return nil
	}
	rows := [][]string{{"NAME", "SAVED", "NODES", "KEYS", "SIZE"}}
	for _, s := range list {
		keys := "?"
		if s.Keys >= 0 {
			keys = strconv.Itoa(s.Keys)
		}
		row := []string{s.Name, s.SavedAt.Local().Format(time.DateTime), strconv.Itoa(s.Nodes), keys, words.Bytes(s.Bytes)}
		if s.Problem != "" {
			row = []string{s.Name, "-", "-", "-", s.Problem}
		}
		rows = append(rows, row)
	}
	sayTable(to, rows)
	return nil
}

func sayJSON[T any](to report.Audience, value T) error {
	text, err := json.Marshal(value)
	if err == nil {
		to.Say("%s", text)
	}
	return err
}

func sayTable(to report.Audience, rows [][]string) {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		fmt.Fprintln(table, strings.Join(row, "\t"))
	}
	_ = table.Flush() // A Builder takes everything.
	for line := range strings.Lines(text.String()) {
		to.Say("%s", strings.TrimSuffix(line, "\n"))
	}
}

// RunStopped runs an action that needs no nodes on the stopped sandbox in a
// directory. For any other action it returns failure.ErrNotRunning.
func RunStopped(ctx context.Context, dir string, args []string, hear func(report.Report)) error {
	r, err := parseRequest(args)
	if err != nil {
		return err
	}
	if r.action.onFiles != nil {
		return r.action.onFiles(report.Audience{Hear: hear}, dir, r.flags.Args())
	}
	if !r.action.needsNoNodes {
		return failure.ErrNotRunning
	}
	return keeper.WhileStopped(dir, func(s *keeper.Stopped) error { return r.run(ctx, report.Audience{Hear: hear}, &Parts{States: s}) })
}
