package sandbox_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/sandbox/sandboxtest"
)

// These take up verbs that the end of the sandbox's process cut short.

// savedLab is a lab with a directory, which can be started again.
type savedLab struct {
	*lab
	dir string
}

func newSavedLab(t *testing.T, options ...sandbox.Option) *savedLab {
	dir := newDir(t)
	return &savedLab{newLab(t, append(options, sandbox.WithDir(dir), sandbox.WithPort(quietPort(t)))...), dir}
}

// startAgain stops the sandbox and starts it again, and returns the notices.
func (l *savedLab) startAgain() (notices string) {
	l.Helper()
	l.must(l.s.Stop(l.ctx))
	l.s = sandboxtest.Start(l.T, sandbox.WithDir(l.dir), sandbox.WithNotices(func(notice string) { notices += notice + "\n" }))
	l.run("clock speed 20")
	return notices
}

// crash starts the sandbox again from its files as they are now, which is what kill -9 leaves.
func (l *savedLab) crash() {
	l.Helper()
	l.run("pause " + strings.Join(l.ports(), " "))
	left := newDir(l.T)
	l.must(os.CopyFS(left, os.DirFS(l.dir)))
	l.must(l.s.Stop(l.ctx))
	l.dir = left
	l.startAgain()
}

func (l *savedLab) ports() (ports []string) {
	for _, n := range l.status().Nodes {
		ports = append(ports, nameOf(n))
	}
	return ports
}

func TestAReshardOutlivesItsSandbox(t *testing.T) {
	for name, interrupt := range map[string]func(*savedLab){"stop": func(l *savedLab) { l.startAgain() }, "crash": (*savedLab).crash} {
		for end, want := range map[string]slot.Range{"--finish": {6461, 10922}, "--abort": {5461, 10922}} {
			t.Run(name+end, func(t *testing.T) {
				l := newSavedLab(t, patient)
				check := l.fill("key", 500)
				ctx, cancel := context.WithCancel(l.ctx)
				defer cancel()
				l.run("delay 2 5ms")
				err := l.s.Run(ctx, strings.Fields("reshard --from 2 --to 1 --count 1000"), func(r sandbox.Report) {
					if r.Done > 0 {
						cancel()
					}
				})
				l.wantError(err, "--finish or --abort")
				interrupt(l)
				if r := l.status().Reshard; r == nil || !r.Held || r.SlotsMoved == 0 || r.SlotsMoved == 1000 {
					t.Fatalf("the status has %+v", r)
				}
				l.run("reshard " + end)
				l.wantSlots("2", want)
				check()
			})
		}
	}
}

func TestASavedClusterThatCannotBecomeReadyStarts(t *testing.T) {
	l := newSavedLab(t)
	send(t, l.s, "1", "CLUSTER", "DELSLOTS", "5")
	if notices := l.startAgain(); !strings.Contains(notices, "no node claims slot 5: run call --node NODE cluster addslotsrange 5 5") {
		t.Errorf("the notices are %q", notices)
	}
	send(t, l.s, "1", "CLUSTER", "ADDSLOTSRANGE", "5", "5")
	l.run("wait")
}

func TestAStartFinishesACreateThatWasCutShort(t *testing.T) {
	l := newSavedLab(t, sandbox.Unformed())
	l.run("drop meet")
	ended := l.untilItWaits("create", "has not met")
	l.crash()
	l.wantError(<-ended, "no sandbox is running")
	if status := l.status(); !status.Ready || status.Nodes[5].ReplicaOf == nil {
		t.Errorf("it starts as %+v", status)
	}
}

func TestAStartFinishesAnAddNodeThatWasCutShort(t *testing.T) {
	l := newSavedLab(t)
	l.run("drop meet")
	ended := l.untilItWaits("add-node --replica-of 2", "has not met")
	l.crash()
	l.wantError(<-ended, "no sandbox is running")
	if n := l.node("7"); !l.status().Ready || n.ReplicaOf == nil || *n.ReplicaOf != l.node("2").Port {
		t.Errorf("it starts as %+v", n)
	}
}

func TestAStartFinishesADelNodeThatWasCutShort(t *testing.T) {
	l := newSavedLab(t)
	removed := l.node("6").ID
	l.must(l.s.Stop(l.ctx))
	writeFile(t, filepath.Join(l.dir, "pending.json"), fmt.Sprintf(`{"version": 1, "sandbox": {"removed": [%q]}}`, removed))
	l.startAgain()
	if status := l.status(); !status.Ready || len(status.Nodes) != 5 || strings.Contains(send(t, l.s, "1", "CLUSTER", "NODES"), removed) {
		t.Errorf("it starts as %+v", status)
	}
}
