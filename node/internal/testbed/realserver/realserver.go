// Package realserver runs the redis-server on PATH, or the program of each
// version, for tests that check a node against a real one.
package realserver

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/internal/wire/resp"
	"github.com/shardlab/shardlab/node/testdata/testkit"
)

// patience is how long a server may take over anything before it counts as hung.
const patience = time.Minute

// Server is a real server on loopback, with one client connected.
type Server struct {
	Port int
	Dir  string

	tb      testing.TB
	process *exec.Cmd
	conn    net.Conn
	replies *bufio.Reader
}

// Start runs a server in a new directory until the test ends. The arguments are
// directives such as "--appendonly", "yes". Without redis-server the test is
// skipped, or fails if CI is true.
func Start(tb testing.TB, args ...string) *Server {
	tb.Helper()
	return StartIn(tb, tb.TempDir(), args...)
}

// StartIn is Start in a directory that may hold files for the server to load.
func StartIn(tb testing.TB, dir string, args ...string) *Server {
	tb.Helper()
	path, err := exec.LookPath("redis-server")
	testkit.Need(tb, "redis-server", err)
	return Program{Path: path}.StartIn(tb, dir, args...)
}

// StartIn is the function of that name, for this program.
func (p Program) StartIn(tb testing.TB, dir string, args ...string) *Server {
	tb.Helper()
	s := &Server{Dir: dir, tb: tb}
	tb.Cleanup(s.Kill)
	for attempts := 1; ; attempts++ {
		log, ready := s.launch(p.Path, args)
		if ready {
			break
		}
		// Something else can take a port between our finding it free and the server binding it.
		if s.Kill(); attempts == 5 || !strings.Contains(log, "Address already in use") {
			tb.Fatalf("redis-server did not start:\n%s", log)
		}
	}
	var err error
	if s.conn, err = net.Dial("tcp", s.Addr()); err != nil {
		tb.Fatal(err)
	}
	s.replies = bufio.NewReader(s.conn)
	return s
}

func (s *Server) launch(path string, args []string) (log string, ready bool) {
	s.Port = FreePort(s.tb)
	defaults := strings.Fields(fmt.Sprintf(
		"--bind 127.0.0.1 --port %d --cluster-port %d --enable-debug-command yes --repl-diskless-sync-delay 0",
		s.Port, FreePort(s.tb)))
	process := exec.Command(path, append(append(defaults, "--save", ""), args...)...)
	process.Dir = s.Dir
	output, err := process.StdoutPipe()
	if process.Stderr = process.Stdout; err == nil {
		err = process.Start()
	}
	if err != nil {
		s.tb.Fatal(err)
	}
	s.process = process
	defer time.AfterFunc(patience, func() { _ = process.Process.Kill() }).Stop()
	for lines := bufio.NewScanner(output); lines.Scan(); {
		if log += lines.Text() + "\n"; strings.Contains(lines.Text(), "Ready to accept connections") {
			go func() { _, _ = io.Copy(io.Discard, output) }()
			return log, true
		}
	}
	return log, false
}

// Addr returns the server's host:port.
func (s *Server) Addr() string { return net.JoinHostPort("127.0.0.1", strconv.Itoa(s.Port)) }

// Do sends a command and returns the reply, which may be an error.
func (s *Server) Do(args ...string) resp.Value {
	s.tb.Helper()
	_ = s.conn.SetDeadline(time.Now().Add(patience))
	if _, err := s.conn.Write(resp.AppendRequest(nil, args...)); err != nil {
		s.tb.Fatalf("sending %s to redis-server: %v", args[0], err)
	}
	reply, err := resp.ReadValue(s.replies)
	if err != nil {
		s.tb.Fatalf("reading redis-server's reply to %.200q: %v", args, err)
	}
	return reply
}

// Must is Do that fails the test on an error reply.
func (s *Server) Must(args ...string) resp.Value {
	s.tb.Helper()
	reply := s.Do(args...)
	if err := reply.Err(); err != nil {
		s.tb.Fatalf("redis-server answered %.200q with %v", args, err)
	}
	return reply
}

// Kill ends the server at once, and leaves its files.
func (s *Server) Kill() {
	if s.conn != nil {
		_ = s.conn.Close()
	}
	if s.process != nil {
		_ = s.process.Process.Kill()
		_ = s.process.Wait()
	}
	s.conn, s.process = nil, nil
}

// FreePort returns a loopback port that was free a moment ago.
func FreePort(tb testing.TB) int {
	tb.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		tb.Fatal(err)
	}
	defer listener.Close()
	return listener.Addr().(*net.TCPAddr).Port
}
