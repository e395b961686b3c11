package process_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/system/process"
)

// inBubble runs a test in virtual time, which also fails it if a goroutine outlives the process.
func inBubble(t *testing.T, test func(*testing.T, *process.Process)) {
	synctest.Test(t, func(t *testing.T) {
		p := process.New(process.World{Config: new(config.Default()), ProtocolClock: host.SystemClock{}})
		test(t, p)
		p.Exit(nil)
		<-p.Done()
	})
}

func TestAPanicEndsOnlyItsProcess(t *testing.T) {
	for name, start := range map[string]func(*process.Process, func()){
		"turn":      func(p *process.Process, f func()) { p.Do(f) },
		"goroutine": func(p *process.Process, f func()) { p.Go(func(context.Context) { f() }) },
		"timer":     func(p *process.Process, f func()) { p.Do(func() { p.After(p.ProtocolClock, time.Second, f) }) },
		"stall":     func(p *process.Process, f func()) { p.Do(func() { p.Stall(func(context.Context) { f() }) }) },
	} {
		inBubble(t, func(t *testing.T, p *process.Process) {
			start(p, func() { panic("boom") })
			<-p.Done()
			if crash, ok := errors.AsType[*process.Crash](p.Err()); !ok || crash.Reason != "boom" {
				t.Errorf("%s: Err() = %v", name, p.Err())
			}
			if p.Do(func() { t.Error("a turn ran after the crash") }) {
				t.Error("Do says that the process lives")
			}
		})
	}
}

func TestAPausedProcessRunsItsTimersOnResuming(t *testing.T) {
	inBubble(t, func(t *testing.T, p *process.Process) {
		fired := 0
		p.Do(func() {
			p.After(p.ProtocolClock, time.Second, func() { fired++ })
			p.After(p.ProtocolClock, time.Second, func() { fired += 10 }).Stop()
		})
		p.SetPaused(true)
		time.Sleep(time.Minute)
		p.Inspect(func() { fired *= 100 })
		p.SetPaused(false)
		synctest.Wait()
		if fired != 1 {
			t.Errorf("fired = %d, want 1", fired)
		}
	})
}

func TestAStallHoldsOtherTurnsButNotAKill(t *testing.T) {
	inBubble(t, func(t *testing.T, p *process.Process) {
		go p.Do(func() { p.Stall(func(ctx context.Context) { <-ctx.Done() }) })
		synctest.Wait()
		go p.Do(func() { t.Error("a turn ran during the stall") })
		synctest.Wait()
	})
}

func TestSendDoesNotWaitForTheReader(t *testing.T) {
	inBubble(t, func(t *testing.T, p *process.Process) {
		ours, theirs := net.Pipe()
		conn, sent := p.Adopt(ours), bytes.Repeat([]byte("0123456789"), 100_000)
		conn.Send(sent[:7])
		conn.Send(sent[7:])
		conn.CloseWhenSent()
		if queued := conn.Queued(); queued != len(sent) {
			t.Errorf("Queued() = %d", queued)
		}
		if got, err := io.ReadAll(theirs); err != nil || !bytes.Equal(got, sent) {
			t.Errorf("read %d bytes, %v", len(got), err)
		}
	})
}

// slowListener takes a second to close.
type slowListener struct {
	net.Listener
	closed chan struct{}
}

func (l slowListener) Accept() (net.Conn, error) {
	<-l.closed
	return nil, net.ErrClosed
}

func (l slowListener) Close() error {
	time.Sleep(time.Second)
	close(l.closed)
	return nil
}

func TestPortsCloseBeforeConnections(t *testing.T) {
	inBubble(t, func(t *testing.T, p *process.Process) {
		var clients sync.WaitGroup
		exited := time.Now()
		for range 20 {
			ours, theirs := net.Pipe()
			p.Adopt(ours)
			clients.Go(func() {
				if _, _ = io.ReadAll(theirs); time.Since(exited) < time.Second {
					t.Error("a client was hung up on while the port was open")
				}
			})
		}
		p.Serve(slowListener{closed: make(chan struct{})}, process.Service{})
		p.Exit(nil)
		clients.Wait()
	})
}

func TestAnExitClosesTheSocketsThatAreLeft(t *testing.T) {
	inBubble(t, func(_ *testing.T, p *process.Process) {
		var conns []*process.Conn
		var clients sync.WaitGroup
		adopt := func() {
			ours, theirs := net.Pipe()
			conns = append(conns, p.Adopt(ours))
			clients.Go(func() { _, _ = io.ReadAll(theirs) })
		}
		for range 8 {
			adopt()
		}
		for _, i := range []int{0, 7, 3, 0, 6, 3} { // some of them twice
			_ = conns[i].Close()
		}
		p.Exit(nil)
		adopt()
		clients.Wait() // The bubble fails the test if one is left open.
	})
}

func TestLoggedTextStaysOnItsLine(t *testing.T) {
	inBubble(t, func(t *testing.T, p *process.Process) {
		var log strings.Builder
		p.Log = &log
		p.Do(func() {
			p.Logf(config.LogDebug, "hidden")
			p.Logf(config.LogWarning, "%s", "a\nb\x1b[2J")
		})
		if _, line, _ := strings.Cut(log.String(), " "); line != time.Now().Format("02 Jan 2006 15:04:05.000")+` # a\nb\x1b[2J`+"\n" {
			t.Errorf("logged %q", line)
		}
	})
}
