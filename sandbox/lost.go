package sandbox

import (
	"context"
	"fmt"
	"time"

	"github.com/shardlab/shardlab/sandbox/internal/home"
)

// stopWhenLost stops a sandbox that other processes can no longer find through its directory.
func stopWhenLost(s *Sandbox, notify func(string)) {
	ticker := time.NewTicker(250 * time.Millisecond)
	defer ticker.Stop()
	for !s.home.Lost() && len(s.home.Missing(home.ControlFile)) == 0 {
		select {
		case <-s.ctx.Done():
			return
		case <-ticker.C:
		}
	}
	s.beginStop(context.Background())
	// A clean stop writes files, which must not land among another sandbox's, or where all has been deleted.
	if len(s.home.Missing(home.ShapeFile)) > 0 || s.home.Lost() && home.Locked(s.home.Dir) {
		killTogether(s.allMembers())
	}
	notify(fmt.Sprintf("the sandbox stops, as its files in %s have been deleted or moved", s.home.Dir))
}
