package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"sync"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/shardlab/shardlab/node/testdata/testkit"
	"github.com/shardlab/shardlab/sandbox"
)

// TestScript runs each testdata/script/*.txtar in a directory of its own, with
// shardlab on the PATH, and stops the sandbox there afterwards. Besides those of
// testscript, a script has these commands:
//
//	shardlab ARG...            run the binary; with !, it must exit 1
//	misuse ARG...              run the binary, which must exit 2
//	nowaits                    drop what the last program said of its waits, as those two do
//	need PROGRAM...            skip without an outside program, or fail in CI
//	ports                      set $PORT1, $ID1, $PORT2… from the running sandbox
//	freeports                  set $PORT0 to $PORT9 to a run that is free
//	occupy PORT                listen on a port until the script ends
//	vacant PORT                check that nothing holds a port
//	expand FILE                replace the variables in a file
//	eventually REGEXP CMD...   run a program until its output matches
func TestScript(t *testing.T) {
	t.Parallel()
	needUnix(t)
	program := binary(t)
	testscript.Run(t, testscript.Params{
		Dir: filepath.Join("testdata", "script"),
		Setup: func(env *testscript.Env) error {
			env.Setenv("PATH", binDir+string(filepath.ListSeparator)+env.Getenv("PATH"))
			env.Values[scriptT{}] = env.T()
			env.Defer(func() { _ = exec.Command(program, "stop", "--dir", filepath.Join(env.WorkDir, ".shardlab")).Run() })
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"shardlab":   scriptShardlab,
			"misuse":     func(ts *testscript.TestScript, _ bool, args []string) { expectExit(ts, exitUsage, args) },
			"nowaits":    func(ts *testscript.TestScript, _ bool, _ []string) { dropWaits(ts) },
			"need":       scriptNeed,
			"ports":      scriptPorts,
			"freeports":  scriptFreePorts,
			"occupy":     scriptOccupy,
			"vacant":     scriptVacant,
			"expand":     scriptExpand,
			"eventually": scriptEventually,
		},
	})
}

func scriptShardlab(ts *testscript.TestScript, fails bool, args []string) {
	if fails {
		expectExit(ts, exitFailure, args)
	} else {
		expectExit(ts, 0, args)
	}
}

func expectExit(ts *testscript.TestScript, want int, args []string) {
	got, err := 0, ts.Exec("shardlab", args...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		got = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if got != want {
		ts.Fatalf("exit code %d, want %d", got, want)
	}
	dropWaits(ts)
}

func dropWaits(ts *testscript.TestScript) {
	stdout, stderr := ts.ReadFile("stdout"), ts.ReadFile("stderr")
	if rest := withoutWaits(stderr); rest != stderr {
		fmt.Fprint(ts.Stdout(), stdout)
		fmt.Fprint(ts.Stderr(), rest)
	}
}

func scriptNeed(ts *testscript.TestScript, _ bool, programs []string) {
	testkit.NeedPrograms(ts.Value(scriptT{}).(testscript.T), programs...)
}

// scriptT is the key under which a script keeps its test.
type scriptT struct{}

func scriptPorts(ts *testscript.TestScript, _ bool, _ []string) {
	ts.Check(ts.Exec("shardlab", "status", "--json"))
	var status sandbox.Status
	ts.Check(json.Unmarshal([]byte(ts.ReadFile("stdout")), &status))
	for i, n := range status.Nodes {
		ts.Setenv(fmt.Sprint("PORT", i+1), strconv.Itoa(n.Port))
		ts.Setenv(fmt.Sprint("ID", i+1), n.ID)
	}
}

func scriptFreePorts(ts *testscript.TestScript, _ bool, _ []string) {
	first := freePorts()
	for i := range portRun {
		ts.Setenv(fmt.Sprint("PORT", i), strconv.Itoa(first+i))
	}
}

const portRun = 10

// handedOut keeps two tests from being given one run before either has bound it.
var handedOut sync.Map

// freePorts returns the first of portRun free ports whose bus ports are free
// too. Neither --port 0 nor an outgoing connection is given any of them.
func freePorts() int {
	const lowest, runs = 21100, 160
	for {
		first := lowest + portRun*rand.IntN(runs)
		_, taken := handedOut.LoadOrStore(first, true)
		for port := first; port < first+portRun && !taken; port++ {
			taken = inUse(port) || inUse(port+10000)
		}
		if !taken {
			return first
		}
	}
}

// inUse finds out by binding the port, so that whatever has it is left alone.
func inUse(port int) bool {
	listener, err := net.Listen("tcp", fmt.Sprint("127.0.0.1:", port))
	if err == nil {
		listener.Close()
	}
	return err != nil
}

func scriptOccupy(ts *testscript.TestScript, _ bool, args []string) {
	listener, err := net.Listen("tcp", "127.0.0.1:"+args[0])
	ts.Check(err)
	ts.Defer(func() { listener.Close() })
}

func scriptVacant(ts *testscript.TestScript, _ bool, args []string) {
	port, err := strconv.Atoi(args[0])
	ts.Check(err)
	if inUse(port) {
		ts.Fatalf("something holds port %d", port)
	}
}

func scriptExpand(ts *testscript.TestScript, _ bool, args []string) {
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(os.Expand(ts.ReadFile(args[0]), ts.Getenv)), 0o600))
}

func scriptEventually(ts *testscript.TestScript, _ bool, args []string) {
	pattern, err := regexp.Compile("(?m)" + args[0])
	ts.Check(err)
	ts.Check(testkit.Poll(func() error {
		if err := ts.Exec(args[1], args[2:]...); !pattern.MatchString(ts.ReadFile("stdout")) {
			return errors.Join(fmt.Errorf("no match for %q", args[0]), err)
		}
		return nil
	}))
}
