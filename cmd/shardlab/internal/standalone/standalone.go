// Package standalone runs one node as a whole process, and does what
// valkey-server does around it: the working directory, the log, the pid file
// and signals.
package standalone

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"github.com/shardlab/shardlab/node"
)

// Server is a node that is yet to run.
type Server struct {
	Config  node.Config
	Version string
	// Notices go to the log.
	Notices []string
	// Stdout is the log, unless the logfile directive names a file.
	Stdout io.Writer
	// Reread returns the directives afresh, for DEBUG RESTART.
	Reread func() (node.Config, error)

	log logger
	// restart has the delay, once the node has shut down in order to start again.
	restart chan time.Duration
}

// Run serves until the node shuts down. It calls ready, if that is not nil, once
// the node has loaded. If ctx has ended by then, the node stops again.
func (s *Server) Run(ctx context.Context, ready func() error) error {
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	signal.Ignore(syscall.SIGHUP, syscall.SIGPIPE)

	home, _ := os.Getwd() // without it, only a restart fails
	s.restart = make(chan time.Duration, 1)
	n, err := s.start()
	if err != nil {
		return err
	}
	defer s.writePidFile()()
	if ready != nil {
		select {
		case <-n.Loaded():
		case <-ctx.Done():
		case <-n.Done():
			return n.Err()
		}
		if err = context.Cause(ctx); err == nil {
			err = ready()
		}
		if err != nil {
			return errors.Join(err, n.Shutdown())
		}
	}
	for {
		if err := s.serve(n, signals); err != nil || len(s.restart) == 0 {
			return err
		}
		select {
		case <-signals:
			return nil
		case <-time.After(<-s.restart):
		}
		if n, err = s.startAgain(home); err != nil {
			return err
		}
	}
}

// startAgain goes back to the directory that the arguments are relative to.
func (s *Server) startAgain(home string) (n *node.Node, err error) {
	if err = os.Chdir(home); err == nil {
		s.Config, err = s.Reread()
	}
	if err != nil {
		return nil, fmt.Errorf("cannot restart: %w", err)
	}
	return s.start()
}

func (s *Server) get(directive string) string {
	value, _ := s.Config.Get(directive)
	return value
}

func (s *Server) start() (*node.Node, error) {
	// Every relative name in the directives is relative to dir.
	if err := os.Chdir(s.get("dir")); err != nil {
		return nil, fmt.Errorf("cannot work in the directory that dir names: %w", err)
	}
	if err := errors.Join(s.Config.Set("dir", "."), s.narrowBind(), s.openLog()); err != nil {
		return nil, err
	}
	// Test harnesses match "PID: n" and "Failed listening on port".
	s.log.notice("shardlab %s runs one node. Port: %s PID: %d", s.Version, s.get("port"), os.Getpid())
	for _, notice := range s.Notices {
		s.log.notice("Note: %s", notice)
	}
	n, err := node.Launch(s.Config, node.Env{Log: s.log, OnRestart: func(delay time.Duration) { s.restart <- delay }})
	if errors.Is(err, syscall.EADDRINUSE) {
		s.log.warning("Failed listening on port %s or its bus port", s.get("port"))
	}
	return n, err
}

func (s *Server) serve(n *node.Node, signals <-chan os.Signal) error {
	failed := make(chan error, 1)
	for stopping := false; ; {
		select {
		case <-n.Done():
			return n.Err()
		case err := <-failed:
			s.log.warning("Still running, as the shutdown failed: %v", err)
			stopping = false
		case sig := <-signals:
			if stopping && sig == os.Interrupt {
				n.Kill()
				return errors.New("interrupted twice, so it stopped without saving")
			}
			if !stopping {
				stopping = true
				s.log.notice("Shutting down on a signal: %v", sig)
				go func() {
					if err := shutDown(n, sig); err != nil {
						failed <- err
					}
				}()
			}
		}
	}
}

// shutDown stops a node as shutdown-on-sigterm or shutdown-on-sigint says.
func shutDown(n *node.Node, sig os.Signal) error {
	if sig != os.Interrupt {
		return n.Shutdown()
	}
	client := n.Connect()
	defer client.Close()
	ctx := context.Background()
	setting, err := client.Do(ctx, "CONFIG", "GET", "shutdown-on-sigint")
	if err != nil || len(setting.Items) != 2 {
		return n.Shutdown() // A script is busy, or CONFIG has another name.
	}
	flags := strings.Fields(strings.TrimPrefix(setting.Items[1].Text, "default"))
	// The only reply that SHUTDOWN gives is a refusal.
	reply, _ := client.Do(ctx, append([]string{"SHUTDOWN"}, flags...)...)
	return reply.Err()
}

// writePidFile returns the call that removes the file again. As in Valkey,
// failing to write it does not stop the server.
func (s *Server) writePidFile() (remove func()) {
	name := s.get("pidfile")
	if name == "" {
		return func() {}
	}
	if err := os.WriteFile(name, fmt.Appendln(nil, os.Getpid()), 0o644); err != nil {
		s.log.warning("Cannot write the pid file: %v", err)
		return func() {}
	}
	return func() { _ = os.Remove(name) }
}
