package sandboxtest_test

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/shardlab/shardlab/node/testdata/testkit"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/sandbox/sandboxtest"
)

// recorder stands in for a test, so that one can fail without failing this one.
type recorder struct {
	testing.TB
	log      strings.Builder
	failed   bool
	cleanups []func()
	// artifacts is the directory that a test has been given.
	artifacts string
}

func (r *recorder) ArtifactDir() string { return r.artifacts }

func (r *recorder) Log(args ...any)  { fmt.Fprintln(&r.log, args...) }
func (r *recorder) Failed() bool     { return r.failed }
func (r *recorder) Cleanup(f func()) { r.cleanups = append(r.cleanups, f) }

func (r *recorder) Fatalf(format string, args ...any) {
	r.Log(fmt.Sprintf(format, args...))
	r.failed = true
	runtime.Goexit()
}

func record(t *testing.T, test func(*recorder)) *recorder {
	r, done := &recorder{TB: t, artifacts: t.TempDir()}, make(chan struct{})
	go func() {
		defer close(done)
		test(r)
	}()
	<-done
	for _, cleanup := range r.cleanups {
		cleanup()
	}
	return r
}

func TestOnlyAFailingTestPrintsEvents(t *testing.T) {
	for _, fail := range []bool{false, true} {
		var s *sandbox.Sandbox
		log := record(t, func(r *recorder) {
			s = sandboxtest.Start(r, sandbox.WithNodeTimeout(time.Minute))
			if err := s.Kill(t.Context(), "key:foo"); err != nil {
				t.Error(err)
			}
			r.failed = fail
		}).log.String()
		if strings.Contains(log, "kill ") != fail || strings.Contains(log, "it is not ready") != fail {
			t.Errorf("failed: %v; log: %s", fail, log)
		}
		select {
		case <-s.Done():
		default:
			t.Error("the sandbox outlived its test")
		}
	}
}

func TestOnlyAFailingTestLeavesARecording(t *testing.T) {
	keep := flag.Lookup("test.artifacts").Value
	was := keep.String()
	t.Cleanup(func() { _ = keep.Set(was) })
	_ = keep.Set("true")
	for fail, want := range map[bool]int{false: 0, true: 2} {
		r := record(t, func(r *recorder) {
			sandboxtest.Start(r)
			sandboxtest.Start(r)
			r.failed = fail
		})
		files, _ := filepath.Glob(filepath.Join(r.artifacts, "*"))
		if len(files) != want {
			t.Errorf("failed: %v; it left %v", fail, files)
		}
		for _, file := range files {
			if _, err := sandbox.ReadRecording(file); err != nil || !strings.Contains(r.log.String(), "shardlab replay "+file) {
				t.Errorf("got %v, and the log: %s", err, &r.log)
			}
		}
	}
}

func TestBadOptionFailsTheTest(t *testing.T) {
	r := record(t, func(r *recorder) { sandboxtest.Start(r, sandbox.WithNodes(0)) })
	if !r.failed || !strings.Contains(r.log.String(), "from 1 to 1000 nodes") {
		t.Errorf("failed: %v; log: %s", r.failed, &r.log)
	}
}

var full = flag.Bool("full", false, "start 50 clusters at once, 20 times over")

func TestClustersAtOnceLeakNothing(t *testing.T) {
	clusters, rounds := 10, 1
	if *full {
		clusters, rounds = 50, 20
	}
	scratch := t.TempDir()
	t.Setenv("TMPDIR", scratch)
	t.Chdir(scratch)
	run := func(count int) {
		t.Run(fmt.Sprint(count), func(t *testing.T) {
			// They all stay up until this subtest ends.
			addrs := make(chan []string, count)
			for range count {
				go func() {
					var got []string
					defer func() { addrs <- got }()
					got = startAndUse(t)
				}()
			}
			seen := map[string]bool{}
			for range count {
				for _, addr := range <-addrs {
					seen[addr] = true
				}
			}
			if len(seen) != 6*count {
				t.Errorf("%d clusters have %d addresses", count, len(seen))
			}
		})
	}
	run(1) // The runtime opens its poller on first use.
	goroutines, descriptors := goleak.IgnoreCurrent(), testkit.OpenDescriptors()
	for range rounds {
		run(clusters)
	}
	goleak.VerifyNone(t, goroutines)
	if now := testkit.OpenDescriptors(); now > descriptors {
		t.Errorf("%d descriptors were open, and now %d are", descriptors, now)
	}
	if files, _ := filepath.Glob(filepath.Join(scratch, "*")); len(files) > 0 {
		t.Errorf("it left %v", files)
	}
}

func startAndUse(t *testing.T) []string {
	s := sandboxtest.Start(t, sandbox.WithNodeTimeout(time.Minute))
	if reply, err := s.Do(t.Context(), "key:foo", "INCR", "foo"); err != nil || reply.Int != 1 {
		t.Errorf("INCR = %v, %v", reply, err)
	}
	if err := s.Restart(t.Context(), "replica-of:key:foo"); err != nil {
		t.Error(err)
	}
	return s.Addrs()
}

func TestImportsNeitherCobraNorTheTUI(t *testing.T) {
	deps, err := exec.CommandContext(t.Context(), "go", "list", "-deps", ".").Output()
	if err != nil || !strings.Contains(string(deps), "shardlab/node\n") {
		t.Fatalf("go list: %v: %s", err, deps)
	}
	for _, heavy := range []string{"spf13/cobra", "charmbracelet", "shardlab/tui", "go-redis"} {
		if strings.Contains(string(deps), heavy) {
			t.Errorf("users' tests would import %s", heavy)
		}
	}
}

// A module that this one requires, even for a test, is upgraded in its users' go.mod.
func TestTheModuleNamesNoClientLibrary(t *testing.T) {
	text, err := os.ReadFile("../../go.mod")
	if library := regexp.MustCompile(`(?i).*(redis|redigo|rueidis|valkey).*`).Find(text); err != nil || library != nil {
		t.Errorf("go.mod has %q (%v): a test that needs it belongs in module sandbox/clients", library, err)
	}
}

func (r *recorder) Errorf(format string, args ...any) {
	r.Log(fmt.Sprintf(format, args...))
	r.failed = true
}

func TestAnInjectionThatNeverFiredFailsTheTest(t *testing.T) {
	r := record(t, func(r *recorder) {
		s := sandboxtest.Start(r, sandbox.WithNodes(1), sandbox.WithReplicas(0))
		if err := s.Inject(t.Context(), sandbox.Injection{Effect: sandbox.Hang, Key: "nobody:*"}); err != nil {
			t.Error(err)
		}
	})
	if !r.failed || !strings.Contains(r.log.String(), "inject hang --key nobody:* never fired") {
		t.Errorf("failed is %t, and the log is %s", r.failed, &r.log)
	}
}
