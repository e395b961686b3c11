package node_test

import (
	"errors"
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

func TestANodeAnswersAndCanBeEndedWhileItLoads(t *testing.T) {
	t.Parallel()
	for suffix, directives := range map[string]string{".incr.aof": "appendonly yes", "dump.rdb": "save 60 1"} {
		for _, end := range []string{"finish", "kill", "shutdown"} {
			t.Run(suffix+" "+end, func(t *testing.T) {
				t.Parallel()
				first := nodetest.Start(t, directives, "rdbcompression no")
				first.Do("eval \"for i=1,200 do redis.call('set', i, string.rep('x', 1000)) end\" 0")
				first.Run("save")
				first.Kill()
				stored := first.Disk.Files()

				cfg := node.DefaultConfig()
				if _, err := cfg.Load("valkey.conf", []byte(directives+"\nport 0\nloading-process-events-interval-bytes 1024")); err != nil {
					t.Fatal(err)
				}
				disk := nodetest.DiskWith(stored)
				gate := make(chan struct{})
				n, err := node.Launch(cfg, node.Env{Disk: gatedDisk{disk, suffix, gate}})
				if err != nil {
					t.Fatal(err)
				}
				defer n.Kill()
				client := n.Connect()
				defer client.Close()
				for _, command := range [][]string{{"GET", "1"}, {"SET", "1", "y"}, {"PING"}, {"DEBUG", "RELOAD"}} {
					if reply, _ := client.Do(t.Context(), command...); !strings.HasPrefix(reply.Text, "LOADING") {
						t.Errorf("%s gets %v", command, reply)
					}
				}
				if info, _ := client.Do(t.Context(), "INFO"); !strings.Contains(info.Text, "\nloading:1") || !strings.Contains(info.Text, "loading_loaded_perc:") {
					t.Errorf("INFO says %s", info.Text)
				}
				if s := n.Snapshot(); !s.Loading || s.Busy || s.Writable {
					t.Errorf("the snapshot is %+v", s)
				}

				switch end {
				case "finish":
					close(gate)
					<-n.Loaded()
					if s := n.Snapshot(); s.Loading || s.Keys != 200 {
						t.Errorf("the snapshot is %+v", s)
					}
					return
				case "kill":
					go n.Kill()
				case "shutdown":
					go func() { _ = n.Shutdown() }()
				}
				for err == nil || errors.As(err, new(node.ReplyError)) {
					_, err = client.Do(t.Context(), "PING")
				}
				close(gate)
				<-n.Done()
				if !maps.Equal(disk.Files(), stored) {
					t.Error("the files have changed")
				}
			})
		}
	}
}
