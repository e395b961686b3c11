package lab

import (
	"context"
	"fmt"
	"time"

	"github.com/shardlab/shardlab/sandbox/internal/home"
)

// stopWhenLost stops a sandbox that other processes can no longer find through its directory.
func (l *Lab) stopWhenLost() {
	ticker := time.NewTicker(250 * time.Millisecond)
	defer ticker.Stop()
	for !l.home.Lost() && len(l.home.Missing(home.ControlFile)) == 0 {
		select {
		case <-l.Life.Done():
			return
		case <-ticker.C:
		}
	}
	l.beginStop(context.Background())
	// A clean stop writes files, which must not land among another sandbox's, or where all has been deleted.
	if len(l.home.Missing(home.ShapeFile)) > 0 || l.home.Lost() && home.Locked(l.home.Dir) {
		l.Fleet.Kill(l.Fleet.Ports())
	}
	l.notify(fmt.Sprintf("the sandbox stops, as its files in %s have been deleted or moved", l.home.Dir))
}
