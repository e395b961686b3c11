package sandbox

import (
	"context"
	"fmt"

	"github.com/shardlab/shardlab/sandbox/internal/network"
)

// Done is closed once the sandbox has stopped, whoever stopped it.
func (s *Sandbox) Done() <-chan struct{} { return s.done }

// Stop implements [Control]. If the context ends first, the nodes that are
// still shutting down are killed.
func (s *Sandbox) Stop(ctx context.Context) error {
	s.beginStop(ctx)
	<-s.done
	return s.stopErr
}

func (s *Sandbox) beginStop(ctx context.Context) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.ctx.Err() != nil {
		return
	}
	s.cancel(ErrNotRunning)
	go func() {
		s.stopErr = s.halt(ctx)
		if s.home != nil {
			s.home.Unlock()
		}
		close(s.halted)
		if s.api != nil {
			s.api.Close()
		}
		close(s.done)
	}()
}

// halt ends everything but the control API and the lock.
func (s *Sandbox) halt(ctx context.Context) error {
	s.background.Wait()
	s.reshaping.Lock()
	defer s.reshaping.Unlock()
	var err error
	if s.home != nil {
		// A primary waits for its replicas before it goes, so they must be able to answer.
		s.network.SetFaults(network.Faults{})
		s.clock.Resume()
		if err = each(s.allMembers(), func(m *member) error { return m.shutDown(ctx) }); err != nil {
			err = fmt.Errorf("%w; the sandbox has stopped all the same, with what had reached its disk", err)
		}
	}
	// In memory there is nothing to keep.
	killTogether(s.allMembers())
	s.network.Close()
	s.clock.Close()
	s.journal.Close()
	s.frames.Close()
	s.commands.Close()
	return err
}
