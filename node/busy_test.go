package node_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/testbed/nodetest"
	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/node/testdata/testkit"
)

// jam sticks a node in a command that takes no notice of a kill, until free is called.
func jam(t *testing.T, n *nodetest.Node, lines ...string) (free func()) {
	stuck, freed := make(chan struct{}), make(chan struct{})
	n.Trace(func(c node.Command) {
		if c.Args[0] == "echo" {
			close(stuck)
			<-freed
		}
	})
	free = sync.OnceFunc(func() { close(freed) })
	t.Cleanup(free)
	n.Send(lines...)
	<-stuck
	return free
}

func TestAnEndlessMatchIsLookedAtAndKilled(t *testing.T) {
	t.Parallel()
	text, pattern := strings.Repeat("a", 4_000_000), "*"+strings.Repeat("a", 200_000)+"b"
	for name, commands := range map[string][][]string{
		"keys":    {{"SET", text, "1"}, {"KEYS", pattern}},
		"sscan":   {{"SADD", "s", text}, {"SSCAN", "s", "0", "MATCH", pattern}},
		"publish": {{"HELLO", "3"}, {"PSUBSCRIBE", pattern}, {"PUBLISH", text, "1"}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			n := nodetest.Start(t)
			answered := make(chan error)
			go func() {
				_, err := n.Connect().Pipeline(t.Context(), commands)
				answered <- err
			}()
			testkit.Until(t, "the node to be busy", func() bool { return n.Snapshot().Busy })
			// If the match went on, the check for leaked goroutines would find it.
			if n.Kill(); <-answered == nil || n.Snapshot().Busy || len(n.Events(event.Stopped)) != 1 {
				t.Errorf("it ended as %+v, with %v", n.Snapshot(), n.Events(event.Stopped))
			}
		})
	}
}

func TestAStuckNodeIsKnownAsOfItsLastChange(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t, "cluster-enabled yes")
	n.Run("cluster addslotsrange 0 9\ncluster set-config-epoch 7")
	free := jam(t, n, "echo stuck")
	s, view := n.Snapshot(), n.View()
	if !s.Busy || s.ConfigEpoch != 7 || !slices.Equal(s.Slots, []slot.Range{{0, 9}}) || len(view) != 1 || view[0].ID != s.ID {
		t.Errorf("it is known as %+v, with the view %+v", s, view)
	}
	n.Trace(nil)
	n.Pause()
	n.Resume()
	free()
	if n.Run(`=> "stuck"`); n.Snapshot().Busy {
		t.Error("it is still said to be busy")
	}
}

func TestAPauseHoldsWhatAStuckTurnHasDone(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t, "appendonly yes")
	free := jam(t, n, "set marker 1", "echo stuck")
	n.Pause()
	free()
	testkit.Until(t, "the command to end", func() bool { return !n.Snapshot().Busy })
	if files := fmt.Sprintf("%s", n.Disk.Files()); strings.Contains(files, "marker") {
		t.Errorf("a paused node wrote %q", files)
	}
	n.Resume()
	if n.Run("=> OK"); !strings.Contains(fmt.Sprintf("%s", n.Disk.Files()), "marker") {
		t.Error("the write is not in the AOF")
	}
}

func TestKillAbandonsAStuckTurnAndCutsAShutdownShort(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t)
	n.Run("set a 1\nsave\nset b 2")
	n.Run("set c 3")
	free := jam(t, n, "set unanswered 4", "echo stuck")
	if s := n.Snapshot(); !s.Busy || s.Keys != 3 {
		t.Errorf("it is known as %+v", s)
	}
	old, shutdown := n.Node, make(chan error)
	go func() { shutdown <- old.Shutdown() }()
	if n.Kill(); <-shutdown != nil || !errors.Is(n.Err(), node.ErrKilled) || n.Read() != nodetest.Hangup {
		t.Errorf("it ended with %v", n.Err())
	}
	if lost := n.Events(event.WritesLost); len(lost) != 1 || lost[0].Count != 2 || len(n.Events(event.Stopped)) != 1 {
		t.Errorf("it reported %v and %v", lost, n.Events(event.Stopped))
	}
	n.Restart()
	free()
	if n.Run("dbsize => 1"); old.Snapshot().Busy || old.View() != nil {
		t.Error("a dead node is still looked at")
	}
}

func TestAScriptThatOverrunsIsBusy(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t, "busy-reply-threshold 1")
	n.Send(`eval "while true do end" 0`)
	testkit.Until(t, "the script to overrun", func() bool { return n.Snapshot().Busy })
	n.Dial().Run("script kill => OK")
	if n.Read(); n.Snapshot().Busy {
		t.Error("it is still said to be busy")
	}
}
