package main

import (
	"strings"
	"syscall"
	"testing"
)

func TestAStopSignalEndsTheLiveViewCleanly(t *testing.T) {
	t.Parallel()
	rounds := 1
	if *full {
		rounds = 20
	}
	for _, args := range [][]string{{"up", "--port", "0"}, {"watch"}, {"play", "failover"}} {
		t.Run(args[0], func(t *testing.T) {
			t.Parallel()
			l := newLab(t)
			if args[0] == "watch" {
				l.run("up", "-d", "--port", "0")
			}
			for range rounds {
				for _, sig := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
					term := l.openTerminal(args...)
					term.shows(`✓ READY`)
					signalProcess(t, term.pid(), sig)
					term.shows(`exit \d+`)
					const restored = "alternate 0, mouse 0, cursor 1"
					state := term.tmux("display", "-p", "alternate #{alternate_on}, mouse #{mouse_any_flag}, cursor #{cursor_flag}")
					if screen := term.screen(); !strings.Contains(screen, "exit 0") || strings.TrimSpace(state) != restored {
						t.Fatalf("after %v the terminal has %sand shows:\n%s", sig, state, screen)
					}
					if args[0] == "up" {
						l.run("clean") // It refuses a sandbox that runs.
					}
				}
			}
		})
	}
}
