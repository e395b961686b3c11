package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/testdata/testclient"
	"github.com/shardlab/shardlab/node/testdata/testkit"
)

// The programs that can be a loneServer.
const ourServer, realServer = "shardlab", "redis-server"

// loneServer is a node in a process of its own, outside any sandbox.
type loneServer struct {
	*testclient.Client
	addr, id string
	port     int

	lab     *lab
	dir     string
	argv    []string
	process *exec.Cmd
}

// startServer runs a server in a directory of the lab, until it is killed or the test ends.
func (l *lab) startServer(program, dir string, port int, args ...string) *loneServer {
	l.t.Helper()
	s := &loneServer{lab: l, port: port, addr: fmt.Sprint("127.0.0.1:", port), dir: filepath.Join(l.dir, dir), argv: append([]string{program}, args...)}
	if program == ourServer {
		s.argv = append([]string{binary(l.t), "server"}, args...)
	}
	s.start()
	return s
}

// startFromFile is startServer on a valkey.conf in a directory named for the port.
func (l *lab) startFromFile(program string, port int, directives ...string) *loneServer {
	l.t.Helper()
	dir := strconv.Itoa(port)
	text := fmt.Sprintf("port %d\nbind 127.0.0.1\n%s\n", port, strings.Join(directives, "\n"))
	check(l.t, os.Mkdir(filepath.Join(l.dir, dir), 0o755))
	check(l.t, os.WriteFile(filepath.Join(l.dir, dir, "valkey.conf"), []byte(text), 0o600))
	return l.startServer(program, dir, port, "./valkey.conf")
}

func (s *loneServer) start() {
	t := s.lab.t
	t.Helper()
	var log strings.Builder
	s.process = exec.Command(s.argv[0], s.argv[1:]...)
	s.process.Dir, s.process.Stdout, s.process.Stderr = s.dir, &log, &log
	check(t, s.process.Start())
	t.Cleanup(func() {
		if s.kill(); t.Failed() {
			t.Logf("the log of %d:\n%s", s.port, log.String())
		}
	})
	s.lab.awaitCLI("PONG", s.port, "ping")
	s.Client = s.lab.nodeClient(s.addr)
	s.id = s.Text(t.Context(), "CLUSTER", "MYID").Val()
}

func (s *loneServer) kill() {
	_ = s.process.Process.Kill() // it may have ended
	_ = s.process.Wait()
}

// shutDown stops the server as an operator would.
func (s *loneServer) shutDown(flags ...string) {
	s.lab.t.Helper()
	s.lab.send(s.port, append([]string{"shutdown"}, flags...)...)
	check(s.lab.t, s.process.Wait())
}

// tryCLI runs the real redis-cli, with commands on its standard input.
func (l *lab) tryCLI(input string, args ...string) (string, error) {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	cli := exec.CommandContext(ctx, "redis-cli", args...)
	cli.Stdin = strings.NewReader(input)
	out, err := cli.CombinedOutput()
	if err != nil {
		err = fmt.Errorf("redis-cli %s: %w\n%s", strings.Join(args, " "), err, out[max(0, len(out)-3000):])
	}
	return string(out), err
}

// manage runs a verb of redis-cli --cluster, which must succeed.
func (l *lab) manage(format string, args ...any) string {
	l.t.Helper()
	out, err := l.tryCLI("", strings.Fields("--cluster "+fmt.Sprintf(format, args...))...)
	check(l.t, err)
	return out
}

// answer is what to type once a question has been asked.
type answer struct{ question, text string }

// converse is manage for a verb that asks questions. It reads each answer
// afresh from the pipe, so none may be typed ahead.
func (l *lab) converse(line string, answers ...answer) string {
	l.t.Helper()
	ctx, cancel := context.WithTimeout(l.t.Context(), patience)
	defer cancel()
	cli := exec.CommandContext(ctx, "redis-cli", strings.Fields("--cluster "+line)...)
	keyboard, err := cli.StdinPipe()
	check(l.t, err)
	screen := &answerer{keyboard: keyboard, answers: answers}
	cli.Stdout, cli.Stderr = screen, screen
	if err := cli.Run(); err != nil || len(screen.answers) > 0 {
		l.t.Fatalf("redis-cli --cluster %s: %v, with %v unasked\n%s", line, err, screen.answers, screen.text)
	}
	return screen.text
}

type answerer struct {
	keyboard io.Writer
	answers  []answer
	text     string
}

func (a *answerer) Write(p []byte) (n int, err error) {
	if a.text += string(p); len(a.answers) > 0 && strings.Contains(a.text, a.answers[0].question) {
		_, err = fmt.Fprintln(a.keyboard, a.answers[0].text)
		a.answers = a.answers[1:]
	}
	return len(p), err
}

// send gives one node a command through redis-cli, which must not be refused.
func (l *lab) send(port int, args ...string) string {
	l.t.Helper()
	out, err := l.tryCLI("", append([]string{"-e", "-p", strconv.Itoa(port)}, args...)...)
	check(l.t, err)
	return out
}

// awaitCLI repeats a command to one node until its output matches.
func (l *lab) awaitCLI(pattern string, port int, args ...string) {
	l.t.Helper()
	testkit.Eventually(l.t, func() error {
		out, _ := l.tryCLI("", append([]string{"-p", strconv.Itoa(port)}, args...)...)
		return matches(out, pattern)
	})
}

// awaitSound waits until every node agrees with one of them, as redis-cli sees it, and returns the report.
func (l *lab) awaitSound(addr string, patterns ...string) (report string) {
	l.t.Helper()
	testkit.Eventually(l.t, func() (err error) {
		report, err = l.tryCLI("", "--cluster", "check", addr)
		return cmp.Or(err, matches(report, append(patterns, "All nodes agree", "All 16384 slots covered")...))
	})
	return report
}

// awaitReplica waits until a node has synced with its primary, and the witnesses know whom it follows.
func (l *lab) awaitReplica(port, primary int, witnesses ...int) {
	l.t.Helper()
	l.awaitCLI(fmt.Sprintf(`(?s)master_port:%d\r.*master_link_status:up`, primary), port, "info", "replication")
	id := strings.TrimSpace(l.send(primary, "cluster", "myid"))
	for _, witness := range append(witnesses, primary) {
		l.awaitCLI(fmt.Sprintf(`:%d@\S+ (myself,)?slave %s`, port, id), witness, "cluster", "nodes")
	}
}

func matches(text string, patterns ...string) error {
	for _, pattern := range patterns {
		if !regexp.MustCompile("(?m)" + pattern).MatchString(text) {
			return fmt.Errorf("no match for %q in:\n%s", pattern, text)
		}
	}
	return nil
}

func wantMatch(t testing.TB, text string, patterns ...string) {
	t.Helper()
	check(t, matches(text, patterns...))
}

func TestDebugRestartKeepsTheProcessItsDirectivesAndItsID(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	s := l.startFromFile(ourServer, freePorts(), "cluster-enabled yes", "cluster-config-file ../nodes.conf", "enable-debug-command yes")
	s.Do(t.Context(), "CONFIG", "SET", "maxmemory", "123456789")
	runID := regexp.MustCompile(`run_id:\w+`)
	before := runID.FindString(s.Text(t.Context(), "INFO", "server").Val())
	s.Do(t.Context(), "DEBUG", "RESTART")
	l.awaitCLI("123456789", s.port, "config", "get", "maxmemory")

	again := l.nodeClient(s.addr)
	info := again.Text(t.Context(), "INFO", "server").Val()
	if runID.FindString(info) == before || !strings.Contains(info, fmt.Sprint("process_id:", s.process.Process.Pid)) {
		t.Errorf("it was %s, and now says\n%s", before, info)
	}
	if saved, err := os.ReadFile(filepath.Join(l.dir, "nodes.conf")); again.Text(t.Context(), "CLUSTER", "MYID").Val() != s.id || !strings.Contains(string(saved), s.id) {
		t.Errorf("it is not the node of %s, %v", saved, err)
	}
}
