package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/shardlab/shardlab/cmd/shardlab/internal/console"
	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/sandbox"
)

func statusVerb() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "status",
		Short:   "Show the nodes, their slots, and the faults in force",
		Example: examples("status", "status --json"),
		Args:    noArgs,
	}
	asJSON := cmd.Flags().Bool("json", false, "print one JSON object")
	cmd.RunE = onSandbox(func(ctx context.Context, s sandbox.Control, _ []string) error {
		status, err := s.Status(ctx)
		switch {
		case err != nil:
			return err
		case *asJSON:
			printJSON(status)
		default:
			printStatus(status)
		}
		return nil
	})
	return cmd
}

func printStatus(status sandbox.Status) {
	switch {
	case status.Ready:
		say("Ready: %s, epoch %d", census(status), status.CurrentEpoch)
	case status.Formed:
		say("Not ready: %s", status.NotReady)
	default:
		say("Not formed: run shardlab create")
	}
	printTable(withZones(status, "NODE\tID\tSTATE\tROLE\tEPOCH\tKEYS\tSLOTS", nodeRows(status)))
	if lines := append(versionLines(status), conditions(status)...); len(lines) > 0 {
		say("")
		for _, line := range lines {
			say("%s", line)
		}
	}
	const mostRefusals = 10
	rows := refusalRows(status)
	printTable("CLIENT\tNODE\tMOVED\tASK\tCROSSSLOT\tTRYAGAIN\tCLUSTERDOWN", rows[:min(len(rows), mostRefusals)])
	if len(rows) > mostRefusals {
		say("and %d more, which status --json lists", len(rows)-mostRefusals)
	}
}

func printTable(heading string, rows []string) {
	if len(rows) == 0 {
		return
	}
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "\n%s\n%s\n", heading, strings.Join(rows, "\n"))
	_ = table.Flush()
	for line := range strings.Lines(text.String()) {
		say("%s", strings.TrimRight(line, " \n"))
	}
}

func nodeRows(status sandbox.Status) []string {
	var rows []string
	for _, n := range status.Nodes {
		rows = append(rows, fmt.Sprintf("%d\t%.8s\t%s\t%s\t%d\t%d\t%s",
			n.Port, n.ID, stateOf(n), roleOf(n.ReplicaOf), n.ConfigEpoch, n.Keys, slotsOf(n.Slots)))
	}
	for _, g := range status.Guests {
		state := "guest"
		if g.Failed {
			state += ", FAIL"
		}
		rows = append(rows, fmt.Sprintf("%d\t%.8s\t%s\t%s\t%d\t-\t%s", g.Port, g.ID, state, roleOf(g.ReplicaOf), g.ConfigEpoch, slotsOf(g.Slots)))
	}
	return rows
}

// withZones adds a second column to the table of nodes, if they have zones.
func withZones(status sandbox.Status, heading string, rows []string) (string, []string) {
	if !slices.ContainsFunc(status.Nodes, func(n sandbox.NodeStatus) bool { return n.Zone != "" }) {
		return heading, rows
	}
	for i, row := range rows {
		var zone string
		if i < len(status.Nodes) {
			zone = status.Nodes[i].Zone
		}
		rows[i] = strings.Replace(row, "\t", "\t"+cmp.Or(zone, "-")+"\t", 1)
	}
	return strings.Replace(heading, "\t", "\tZONE\t", 1), rows
}

func stateOf(n sandbox.NodeStatus) string {
	state := string(n.State)
	switch {
	case n.Busy:
		state += ", busy"
	case n.Loading:
		state += ", loading"
	case len(n.FailBy) > 0:
		state += ", FAIL"
	case len(n.PFailBy) > 0:
		state += ", PFAIL"
	case n.Election != nil:
		state += ", candidate"
	case n.State == sandbox.Running && n.Role == node.Replica && !n.LinkUp:
		state += ", link down"
	}
	return state
}

func roleOf(primary *int) string {
	switch {
	case primary == nil:
		return string(node.Primary)
	case *primary == 0: // a guest whose primary nobody knows
		return string(node.Replica)
	}
	return fmt.Sprint("replica of ", *primary)
}

// slotsOf lists the first few ranges. A rebalanced node may have thousands.
func slotsOf(ranges []slot.Range) string {
	const most = 4
	var words []string
	for _, r := range ranges[:min(len(ranges), most)] {
		words = append(words, r.String())
	}
	if len(ranges) > most {
		words = append(words, fmt.Sprintf("and %d more", len(ranges)-most))
	}
	return strings.Join(words, " ")
}

// conditions describes whatever is out of the ordinary.
func conditions(status sandbox.Status) []string {
	var lines []string
	for _, n := range status.Nodes {
		if n.Cause != "" {
			lines = append(lines, fmt.Sprintf("Down: %d: %s", n.Port, n.Cause))
		}
	}
	for _, fault := range status.Faults {
		lines = append(lines, "Fault: "+fault.Text)
	}
	if r := status.Reshard; r != nil {
		to := strings.Trim(fmt.Sprint(r.To), "[]")
		line := fmt.Sprintf("Reshard: %d of %s moved to %s", r.SlotsMoved, input.Plural(countSlots(r.Slots), "slot"), to)
		if r.Atomic {
			line += ", atomically"
		}
		if r.Held && r.Atomic && len(status.Migrations) == 0 {
			line += "; interrupted, until reshard --finish or --abort"
		} else if r.Held {
			line += "; held until reshard --finish or --abort"
		}
		lines = append(lines, line)
	}
	for _, m := range status.Migrations {
		line := fmt.Sprintf("Migration: %s from %d to %d: %s, with %s copied", slotsOf(m.Slots), m.From, m.To, m.Stage, input.Plural(m.KeysCopied, "key"))
		if m.Held {
			line += "; held"
		}
		lines = append(lines, line)
	}
	for _, problem := range status.Problems {
		lines = append(lines, "Problem: "+problem.Text)
	}
	if l := status.Load; l != nil {
		lines = append(lines, fmt.Sprintf("Load: %d writes, %d lost; running until load --stop", l.Writes, l.Lost))
	}
	if status.Clock.Paused {
		lines = append(lines, "Clock: paused until clock resume")
	} else if status.Clock.Speed != 1 {
		lines = append(lines, fmt.Sprintf("Clock: speed %g", status.Clock.Speed))
	}
	if skipped := time.Duration(status.Clock.SkippedMillis) * time.Millisecond; skipped > 0 {
		lines = append(lines, fmt.Sprintf("Clock: key time is %v ahead", skipped))
	}
	return lines
}

// refusalRows has a row for each client of each node, the most often refused first.
func refusalRows(status sandbox.Status) []string {
	type tally struct {
		node.Refusals
		port int
	}
	var tallies []tally
	for _, n := range status.Nodes {
		for _, r := range n.Refusals {
			tallies = append(tallies, tally{r, n.Port})
		}
	}
	total := func(t tally) uint64 { return t.Moved + t.Ask + t.CrossSlot + t.TryAgain + t.ClusterDown }
	slices.SortStableFunc(tallies, func(a, b tally) int { return cmp.Compare(total(b), total(a)) })
	var rows []string
	for _, t := range tallies {
		rows = append(rows, fmt.Sprintf("%s\t%d\t%d\t%d\t%d\t%d\t%d",
			console.Line(t.Client), t.port, t.Moved, t.Ask, t.CrossSlot, t.TryAgain, t.ClusterDown))
	}
	return rows
}

// census counts the primaries and the replicas, in words.
func census(status sandbox.Status) string {
	roles := map[node.Role]int{}
	for _, n := range status.Nodes {
		if n.State != sandbox.Down {
			roles[n.Role]++
		}
	}
	return input.Plural(roles[node.Primary], "primary") + " and " + input.Plural(roles[node.Replica], "replica")
}

func countSlots(ranges []slot.Range) (n int) {
	for _, r := range ranges {
		n += r.Len()
	}
	return n
}
