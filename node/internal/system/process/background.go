package process

import (
	"runtime"
	"sync"
	"time"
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

// DoInBackground is Do, once a processor is spare.
func (p *Process) DoInBackground(f func()) (alive bool) {
	// A node that is paused or stuck must not keep the others from their work.
	const longestHold = 10 * time.Millisecond
	spare <- struct{}{}
	release := sync.OnceFunc(func() { <-spare })
	defer release()
	defer time.AfterFunc(longestHold, release).Stop()
	return p.Do(f)
}
