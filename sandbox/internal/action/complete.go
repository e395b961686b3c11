package action

import (
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/shardlab/shardlab/sandbox/internal/operate"
	"github.com/shardlab/shardlab/sandbox/internal/status"
)

// completer offers candidates for the argument that follows args.
type completer func(s status.Status, args []string) []string

// Complete returns the words that could finish an action. The last of
// args is the word being typed, which may be empty. The status, which supplies
// the nodes, may be the zero value.
func Complete(s status.Status, args []string) []string {
	if len(args) == 0 {
		args = []string{""}
	}
	typed, word := args[:len(args)-1], args[len(args)-1]
	// In a list such as 30001,30002 only the last item is still open.
	head := word[:strings.LastIndexByte(word, ',')+1]
	var words []string
	for _, c := range candidates(s, typed, strings.HasPrefix(word, "-")) {
		if strings.HasPrefix(head+c, word) {
			words = append(words, head+c)
		}
	}
	return words
}

func candidates(s status.Status, typed []string, wantFlag bool) []string {
	if len(typed) == 0 {
		var names []string
		for _, a := range All() {
			names = append(names, a.Name)
		}
		return names
	}
	a, err := findAction(typed[0])
	if err != nil {
		return nil
	}
	flags := a.Flags()
	if wantFlag {
		return flagNames(flags)
	}
	if name, isFlag := strings.CutPrefix(typed[len(typed)-1], "--"); isFlag {
		if f := flags.Lookup(name); f != nil && f.NoOptDefVal == "" {
			if value, _ := pflag.UnquoteUsage(f); value == "NODE" {
				return withoutZones(nodesIn(status.Running, status.Paused, status.Down)(s, nil))
			}
			return nil
		}
	}
	if flags.Parse(typed[1:]) != nil || flags.NArg() >= a.maxArgs || a.complete == nil {
		return nil
	}
	offered := a.complete(s, flags.Args())
	if a.maxArgs < many {
		offered = withoutZones(offered)
	}
	return offered
}

// withoutZones is for a place that takes one node.
func withoutZones(names []string) []string {
	return slices.DeleteFunc(names, func(name string) bool { return strings.HasPrefix(name, "zone:") })
}

// nodesIn completes the ports of the nodes that are in one of the states, and the zones.
func nodesIn(states ...status.State) completer {
	return func(s status.Status, args []string) []string {
		var ports []string
		for _, n := range s.Nodes {
			if port := strconv.Itoa(n.Port); slices.Contains(states, n.State) && !slices.Contains(args, port) {
				ports = append(ports, port)
			}
		}
		for _, zone := range status.Zones(s) {
			if name := "zone:" + zone; len(ports) > 0 && !slices.Contains(args, name) {
				ports = append(ports, name)
			}
		}
		return ports
	}
}

func eventKinds(status.Status, []string) []string { return operate.EventKinds() }
