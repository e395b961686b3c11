package node_test

import (
	"errors"
	"fmt"
	"maps"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/node/internal/testbed/nodetest"
)

// gatedDisk holds back every read of a file but the first, until its gate is closed.
type gatedDisk struct {
	host.Disk
	suffix string
	gate   chan struct{}
}

func (d gatedDisk) OpenFile(name string, flag int) (host.File, error) {
	file, err := d.Disk.OpenFile(name, flag)
	if err != nil || !strings.HasSuffix(name, d.suffix) {
		return file, err
	}
	return &gatedFile{File: file, gate: d.gate}, nil
}

type gatedFile struct {
	host.File
	gate  chan struct{}
	begun bool
}

func (f *gatedFile) Read(p []byte) (int, error) {
	if f.begun {
		<-f.gate
	}
	f.begun = true
	return f.File.Read(p)
}

// heldLoad is a node that is halfway through its files until proceed is closed.
type heldLoad struct {
	*node.Node
	client  *node.Client
	disk    *nodetest.Disk
	stored  nodetest.Files
	proceed chan struct{}
}

const storedKeys = 200

// whileLoading runs a test on a node that loads an AOF, and on one that loads an RDB.
func whileLoading(t *testing.T, test func(*testing.T, heldLoad)) {
	t.Parallel()
	for suffix, directives := range map[string]string{".incr.aof": "appendonly yes", "dump.rdb": "save 60 1"} {
		t.Run(suffix, func(t *testing.T) {
			t.Parallel()
			first := nodetest.Start(t, directives, "rdbcompression no")
			first.Do(fmt.Sprintf(`eval "for i=1,%d do redis.call('set', i, string.rep('x', 1000)) end" 0`, storedKeys))
			first.Run("save")
			first.Kill()

			cfg := node.DefaultConfig()
			_, err := cfg.Load("valkey.conf", []byte(directives+"\nport 0\nloading-process-events-interval-bytes 1024"))
			l := heldLoad{stored: first.Disk.Files(), disk: nodetest.DiskWith(first.Disk.Files()), proceed: make(chan struct{})}
			if err == nil {
				l.Node, err = node.Launch(cfg, node.Env{Disk: gatedDisk{l.disk, suffix, l.proceed}})
			}
			if err != nil {
				t.Fatal(err)
			}
			defer l.Kill()
			l.client = l.Connect()
			defer l.client.Close()
			test(t, l)
		})
	}
}

func TestANodeAnswersWhileItLoads(t *testing.T) {
	whileLoading(t, func(t *testing.T, l heldLoad) {
		for _, command := range [][]string{{"GET", "1"}, {"SET", "1", "y"}, {"PING"}, {"DEBUG", "RELOAD"}} {
			if reply, _ := l.client.Do(t.Context(), command...); !strings.HasPrefix(reply.Text, "LOADING") {
				t.Errorf("%s gets %v", command, reply)
			}
		}
		if info, _ := l.client.Do(t.Context(), "INFO"); !strings.Contains(info.Text, "\nloading:1") || !strings.Contains(info.Text, "loading_loaded_perc:") {
			t.Errorf("INFO says %s", info.Text)
		}
		if _, err := l.Capture(); err == nil {
			t.Error("half of the data can be captured")
		}
		during := l.Snapshot()
		close(l.proceed)
		<-l.Loaded()
		if after := l.Snapshot(); !during.Loading || during.Busy || during.Writable || after.Loading || after.Keys != storedKeys {
			t.Errorf("the snapshots are %+v and %+v", during, after)
		}
	})
}

func TestANodeThatIsKilledWhileItLoadsKeepsItsFiles(t *testing.T) {
	whileLoading(t, func(t *testing.T, l heldLoad) { l.wantFilesKept(t, l.Kill) })
}

func TestANodeThatIsShutDownWhileItLoadsKeepsItsFiles(t *testing.T) {
	whileLoading(t, func(t *testing.T, l heldLoad) { l.wantFilesKept(t, func() { _ = l.Shutdown() }) })
}

func (l heldLoad) wantFilesKept(t *testing.T, end func()) {
	go end()
	for err := error(nil); err == nil || errors.As(err, new(node.ReplyError)); {
		_, err = l.client.Do(t.Context(), "PING")
	}
	close(l.proceed)
	<-l.Done()
	if !maps.Equal(l.disk.Files(), l.stored) {
		t.Error("the files have changed")
	}
}
