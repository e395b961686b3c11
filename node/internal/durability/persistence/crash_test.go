package persistence_test

import (
	"fmt"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/shardlab/shardlab/node/internal/testbed/nodetest"
)

// crashes notes, before each change to a disk, what a crash would leave of it,
// and how far a counter is known to have got by then.
type crashes struct {
	t        *testing.T
	powerCut bool

	mu           sync.Mutex
	acknowledged int
	byContent    map[string]crash
}

type crash struct {
	files        nodetest.Files
	acknowledged int
	when         string
}

func watchCrashes(t *testing.T, disk *nodetest.Disk, powerCut bool) *crashes {
	c := &crashes{t: t, powerCut: powerCut, byContent: map[string]crash{}}
	disk.SetFault(func(op nodetest.Op, name string) error {
		c.note(disk, fmt.Sprint("before ", op, " of ", name))
		return nil
	})
	return c
}

func (c *crashes) note(disk *nodetest.Disk, when string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	images := []nodetest.Files{disk.Files()}
	if c.powerCut {
		images = append(images, disk.AfterPowerCut()...)
	}
	for _, files := range images {
		c.byContent[fmt.Sprint(files)] = crash{files, c.acknowledged, when}
	}
}

// count increments the counter through one node, and then expects it of another's disk.
func (c *crashes) count(client *nodetest.Client, disk *nodetest.Disk, confirmation string) {
	c.t.Helper()
	client.Run("incr counter\n" + confirmation)
	c.mu.Lock()
	c.acknowledged++
	c.mu.Unlock()
	c.note(disk, "after a reply")
}

// check boots a node from each. One more increment than was acknowledged may be there.
func (c *crashes) check(atLeast int) {
	c.t.Helper()
	c.mu.Lock()
	defer c.mu.Unlock()
	if len(c.byContent) < atLeast {
		c.t.Errorf("only %d crashes were seen", len(c.byContent))
	}
	for _, crash := range c.byContent {
		n := bootFrom(c.t, crash.files, "appendonly yes")
		got, _ := strconv.Atoi(strings.Trim(n.Do("get counter"), `"`))
		if got < crash.acknowledged || got > crash.acknowledged+1 {
			c.t.Fatalf("a crash %s leaves %d of %d increments, in %q", crash.when, got, crash.acknowledged, crash.files)
		}
		n.Kill()
	}
}

func TestNoCrashLosesAnAcknowledgedWrite(t *testing.T) {
	t.Parallel()
	for name, promise := range map[string]struct {
		policy, confirmation string
		powerCut             bool
	}{
		"kill":                    {policy: "no"},
		"power cut":               {policy: "always", powerCut: true},
		"power cut after WAITAOF": {policy: "everysec", confirmation: "waitaof 1 0 0 => [1 0]", powerCut: true},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			n := nodetest.New(t, nodetest.NewDisk(), "appendonly yes", "appendfsync "+promise.policy)
			crashes := watchCrashes(t, n.Disk, promise.powerCut)
			if err := n.Boot(); err != nil {
				t.Fatal(err)
			}
			count := func() { crashes.count(n.Client, n.Disk, promise.confirmation) }
			for range 2 {
				count()
				n.Run("bgrewriteaof")
				for range 3 {
					count()
				}
				awaitRewrite(n)
				count()
				n.Restart()
			}
			crashes.check(20)
		})
	}
}

func TestNoCrashInAFullSyncLosesAConfirmedWrite(t *testing.T) {
	t.Parallel()
	primary := nodetest.Start(t)
	primary.Run("debug populate 1100")
	replica := primary.StartReplica("appendonly yes")
	crashes := watchCrashes(t, replica.Disk, true)
	replica.Run("config set appendfsync always")
	for range 2 {
		crashes.count(primary.Client, replica.Disk, "waitaof 0 1 0 => [0 1]")
		primary.Run("debug change-repl-id\n client kill type replica")
	}
	crashes.count(primary.Client, replica.Disk, "waitaof 0 1 0 => [0 1]")
	primary.WantInfo("sync_full:3")
	crashes.check(10)
}

func TestNoCrashLosesASingleFileAOF(t *testing.T) {
	t.Parallel()
	n := nodetest.New(t, nodetest.DiskWith(nodetest.Files{"appendonly.aof": commands("incr counter")}), "appendonly yes", "appendfsync always")
	crashes := watchCrashes(t, n.Disk, true)
	crashes.acknowledged = 1
	if err := n.Boot(); err != nil {
		t.Fatal(err)
	}
	crashes.count(n.Client, n.Disk, "")
	crashes.check(5)
}
