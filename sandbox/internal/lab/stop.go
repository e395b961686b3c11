package lab

import (
	"context"
	"fmt"

	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/network"
	"github.com/shardlab/shardlab/sandbox/internal/report"
)

// Done is closed once the sandbox has stopped, whoever stopped it.
func (l *Lab) Done() <-chan struct{} { return l.done }

// Stop stops the sandbox. If the context ends first, the nodes that are still shutting down are killed.
func (l *Lab) Stop(ctx context.Context) error {
	l.beginStop(ctx)
	<-l.done
	return l.stopErr
}

// Halt is Stop for a caller that the API is serving, and so does not wait for that to go.
func (l *Lab) Halt(ctx context.Context) error {
	l.beginStop(ctx)
	<-l.halted
	return l.stopErr
}

func (l *Lab) beginStop(ctx context.Context) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.Life.Err() != nil {
		return
	}
	l.cancel(failure.ErrNotRunning)
	go func() {
		l.stopErr = l.endParts(ctx)
		if l.home != nil {
			l.home.Unlock()
		}
		close(l.halted)
		for _, server := range l.servers() {
			server.Close()
		}
		close(l.done)
	}()
}

// endParts ends everything but the control API and the lock.
func (l *Lab) endParts(ctx context.Context) error {
	l.background.Wait()
	if l.home != nil {
		// A primary waits for its replicas before it goes, so they must be able to answer.
		l.network.SetFaults(network.Faults{})
		l.Clocks.Protocol.Resume()
	}
	err := l.Fleet.Stop(ctx, report.AsNotices(l.notify))
	if err != nil {
		err = fmt.Errorf("%w; the sandbox has stopped all the same, with what had reached its disk", err)
	}
	l.network.Close()
	l.Clocks.Protocol.Close()
	l.History.Close()
	return err
}
