package process

import (
	"runtime"
	"sync"
	"time"

	"github.com/shardlab/shardlab/node/host"
)

// spare is a pool of the processors that all nodes' background work may take. Go
// looks at the network only every 10 ms while none is idle, so one is kept free.
var spare = make(chan struct{}, max(runtime.GOMAXPROCS(0)-1, 1))

// InBackground runs f, which computes and never waits, once a processor is spare.
// Call it outside a turn.
func InBackground(f func()) {
	spare <- struct{}{}
	defer func() { <-spare }()
	f()
}

// waitInBackground is InBackground for an f that may wait. A node or a disk that
// is stuck must not keep the others from their work, so its claim runs out.
func waitInBackground(f func()) {
	const longestHold = 10 * time.Millisecond
	spare <- struct{}{}
	release := sync.OnceFunc(func() { <-spare })
	defer release()
	defer time.AfterFunc(longestHold, release).Stop()
	f()
}

// DoInBackground is Do, once a processor is spare.
func (p *Process) DoInBackground(f func()) (alive bool) {
	waitInBackground(func() { alive = p.Do(f) })
	return alive
}

// BackgroundDisk is for writing large files outside turns. It counts as background
// work, because Go leaves a processor with a system call for 10 ms or more.
type BackgroundDisk struct{ host.Disk }

// OpenFile implements host.Disk.
func (d BackgroundDisk) OpenFile(name string, flag int) (host.File, error) {
	file, err := d.Disk.OpenFile(name, flag)
	if err != nil {
		return nil, err
	}
	return backgroundFile{file}, nil
}

type backgroundFile struct{ host.File }

func (f backgroundFile) Write(p []byte) (n int, err error) {
	waitInBackground(func() { n, err = f.File.Write(p) })
	return n, err
}

func (f backgroundFile) Sync() (err error) {
	waitInBackground(func() { err = f.File.Sync() })
	return err
}

func (f backgroundFile) Close() (err error) {
	waitInBackground(func() { err = f.File.Close() })
	return err
}
