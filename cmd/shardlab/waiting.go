package main

import (
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/shardlab/shardlab/cmd/shardlab/internal/console"
)

const (
	// waitTick is how often a wait says what it is for.
	waitTick = 100 * time.Millisecond
	// leastPatience is the shortest silence that a verb gives up on unasked.
	leastPatience = 20 * time.Second
)

// whileWaiting does work that prints nothing, and says what it waits for if it lasts.
func whileWaiting(what string, work func()) {
	progress := console.NewProgress(os.Stderr)
	defer progress.Clear()
	done := make(chan struct{})
	go func() {
		defer close(done)
		work()
	}()
	for ticks := time.Tick(waitTick); ; {
		select {
		case <-done:
			return
		case <-ticks:
			progress.Wait(what, 0, 0)
		}
	}
}

// waitingFor words a wait for some nodes.
func waitingFor(ports []int) string {
	names := make([]string, len(ports))
	for i, port := range ports {
		names[i] = strconv.Itoa(port)
	}
	return "waiting for " + strings.Join(names, ", ") + " to answer"
}
