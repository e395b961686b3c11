package cluster

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	gocmp "github.com/google/go-cmp/cmp"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
	"github.com/shardlab/shardlab/node/slot"
)

var update = flag.Bool("update", false, "rewrite the output in testdata/*.txt")

// TestScripts plays the stories in testdata. A line that starts with "> " is a
// command, and the indented lines after it are what it causes. Other lines are
// comments. The commands are:
//
//	start N                      start N nodes that do not know each other
//	form PRIMARIES REPLICAS      start a whole cluster
//	as VERSION                   have the nodes that start from now on be that version
//	run 3s                       let time pass
//	partition PORT..., heal      cut nodes off from the rest
//	drop TYPE...                 lose frames, until heal
//	frames TYPE...               show frames as they are sent
//	only PORT...                 show the events of these nodes alone
//	PORT kill|revive|view        view prints the node's table
//	PORT offset N                move its replication offset
//	PORT meet|replicate|forget PORT, PORT addslots FIRST LAST, PORT bumpepoch,
//	PORT failover [force|takeover], PORT setslot SLOT ACTION PORT
func TestScripts(t *testing.T) {
	files, _ := filepath.Glob("testdata/*.txt")
	if len(files) == 0 {
		t.Fatal("there are no scripts")
	}
	for _, file := range files {
		t.Run(filepath.Base(file), func(t *testing.T) {
			text, err := os.ReadFile(file)
			if err != nil {
				t.Fatal(err)
			}
			got := (&script{t: t}).play(string(text))
			if *update {
				if err := os.WriteFile(file, []byte(got), 0o644); err != nil {
					t.Fatal(err)
				}
			} else if diff := gocmp.Diff(string(text), got); diff != "" {
				t.Errorf("the story has changed (-want +got; -update accepts it):\n%s", diff)
			}
		})
	}
}

type script struct {
	*world
	t              *testing.T
	out            strings.Builder
	dropped, shown []string
	only           []string
	version        flavor.Flavor
}

func (s *script) play(text string) string {
	for line := range strings.Lines(text) {
		if strings.HasPrefix(line, "  ") {
			continue
		}
		s.out.WriteString(line)
		if command, ok := strings.CutPrefix(line, "> "); ok {
			words := strings.Fields(command)
			s.obey(words[0], words[1:])
			s.tell()
		}
	}
	return s.out.String()
}

func (s *script) obey(verb string, args []string) {
	switch verb {
	case "as":
		var err error
		if s.version, err = flavor.Parse(args[0]); err != nil {
			s.t.Fatal(err)
		}
	case "start":
		s.world = newWorld(s.t, s.number(args[0]), as(s.version))
		s.onSend = s.watch
	case "form":
		s.world = formedWorld(s.t, s.number(args[0]), s.number(args[1]), as(s.version))
		s.onSend = s.watch
	case "run":
		d, err := time.ParseDuration(args[0])
		if err != nil {
			s.t.Fatal(err)
		}
		s.run(d)
	case "partition":
		for _, port := range args {
			s.cutOff = append(s.cutOff, s.at(port))
		}
	case "heal":
		s.cutOff, s.dropped = nil, nil
	case "drop":
		s.dropped = args
	case "frames":
		s.shown = args
	case "only":
		s.only = args
	default:
		s.obeyOn(s.at(verb), args[0], args[1:])
	}
}

func (s *script) obeyOn(m *member, verb string, args []string) {
	switch verb {
	case "kill":
		m.kill()
	case "revive":
		m.revive()
	case "offset":
		m.setOffset(int64(s.number(args[0])))
	case "view":
		s.out.WriteString(m.view())
	default:
		if err := m.try(func() error { return s.command(m, verb, args) }); err != nil {
			fmt.Fprintf(&s.out, "  ERR %v\n", err)
		}
	}
}

func (s *script) command(m *member, verb string, args []string) error {
	switch verb {
	case "meet":
		m.meet(s.at(args[0]))
	case "bumpepoch":
		m.BumpEpoch()
	case "replicate":
		return m.Replicate(m.viewOf(s.at(args[0])), false)
	case "forget":
		return m.Forget(m.viewOf(s.at(args[0])).ID().String())
	case "addslots":
		return m.AddSlots(slot.Range{s.number(args[0]), s.number(args[1])})
	case "failover":
		return m.Failover(map[string]FailoverMode{"force": Force, "takeover": Takeover}[strings.Join(args, "")])
	case "setslot":
		action := map[string]SlotAction{"importing": Importing, "migrating": Migrating, "node": Assign}[args[1]]
		return m.SetSlot(SlotChange{Slot: s.number(args[0]), Action: action, Node: m.viewOf(s.at(args[2])).ID().String()})
	default:
		s.t.Fatalf("unknown command %q", verb)
	}
	return nil
}

func (s *script) number(text string) int {
	n, err := strconv.Atoi(text)
	if err != nil {
		s.t.Fatal(err)
	}
	return n
}

func (s *script) at(port string) *member { return s.world.at(s.number(port)) }

func (s *script) watch(from *member, send *Send) bool {
	kind := send.Frame.Type.String()
	lost := slices.Contains(s.dropped, kind)
	if slices.Contains(s.shown, kind) {
		to, fate := from.wires[send.Link].to.port, map[bool]string{true: " (lost)"}[lost]
		s.events = append(s.events, event.Event{
			Time: s.now, Node: from.port, Text: fmt.Sprintf("%d -> %d %s%s", from.port, to, strings.ToUpper(kind), fate),
		})
	}
	return !lost
}

func (s *script) tell() {
	if s.world == nil {
		return
	}
	s.out.WriteString(story(slices.DeleteFunc(s.events, func(e event.Event) bool {
		return len(s.only) > 0 && !slices.Contains(s.only, strconv.Itoa(e.Node))
	}), testStart))
	s.events = nil
}

func story(events []event.Event, start time.Time) string {
	var text strings.Builder
	for _, e := range events {
		fmt.Fprintf(&text, "  %6.2fs  %s\n", e.Time.Sub(start).Seconds(), e.Text)
	}
	return text.String()
}

func (m *member) view() string {
	var text strings.Builder
	for _, n := range slices.SortedFunc(slices.Values(m.Nodes()), func(a, b *Node) int { return cmp.Compare(a.Port(), b.Port()) }) {
		line := fmt.Sprintf("  %v %-20s epoch %d  %v", n, appendFlags(nil, n.flags), n.ConfigEpoch(), n.Slots())
		if n.primary != nil {
			line += "follows " + n.primary.String()
		}
		if n.Is(bus.FlagMyself) {
			for _, open := range m.migrating.sorted() {
				line += fmt.Sprintf(" [%d to %v]", open, m.migrating[open])
			}
			for _, open := range m.importing.sorted() {
				line += fmt.Sprintf(" [%d from %v]", open, m.importing[open])
			}
		}
		text.WriteString(strings.TrimRight(line, " ") + "\n")
	}
	return text.String()
}
