// Command shardlab runs a whole Valkey/Redis cluster in one process, breaks it
// on request, and shows what happens.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/shardlab/shardlab/cmd/shardlab/internal/child"
	"github.com/shardlab/shardlab/cmd/shardlab/internal/console"
	"github.com/shardlab/shardlab/cmd/shardlab/internal/heap"
	"github.com/shardlab/shardlab/cmd/shardlab/internal/noquery"
	"github.com/shardlab/shardlab/sandbox"
)

func main() {
	noquery.Restore()
	if child.IsJanitor() {
		child.RunJanitor()
		return
	}
	args := os.Args[1:]
	switch strings.TrimSuffix(filepath.Base(os.Args[0]), ".exe") {
	case "valkey-server", "redis-server":
		args = append([]string{"server"}, args...)
	}
	root := newRoot()
	root.SetArgs(args)
	ctx := interruptible()
	go heap.Tend(ctx)
	os.Exit(explain(root.ExecuteContext(ctx)))
}

// The exit codes.
const (
	exitFailure = 1
	exitUsage   = 2
)

// exitCode ends the program with that code. What went wrong has been said already.
type exitCode int

func (c exitCode) Error() string { return fmt.Sprint("exit status ", int(c)) }

// explain prints an error and returns the exit code that goes with it.
func explain(err error) int {
	if err == nil {
		return 0
	}
	if code, ok := errors.AsType[exitCode](err); ok {
		return int(code)
	}
	warn(err.Error())
	if _, ok := errors.AsType[*sandbox.UsageError](err); ok {
		return exitUsage
	}
	return exitFailure
}

func usageErrorf(format string, args ...any) error {
	return &sandbox.UsageError{Message: fmt.Sprintf(format, args...)}
}

// say prints one line of a result. It may hold text from clients.
func say(format string, args ...any) { fmt.Println(console.Line(fmt.Sprintf(format, args...))) }

// warn prints an error or a notice.
func warn(message string) { fmt.Fprintln(os.Stderr, console.Prefix, console.Text(message)) }

func notice(message string) { warn("note: " + message) }

// stopSignals are those that ask a program to end, less any that nohup has it ignore.
func stopSignals() []os.Signal {
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) {
		signals = append(signals, syscall.SIGHUP)
	}
	return signals
}

var errInterrupted = errors.New("interrupted")

// unlessInterrupted drops the error of a verb for which a stop signal is the usual end.
func unlessInterrupted(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		return nil
	}
	return err
}

// interruptible returns a context that the first stop signal ends. A second one
// ends the program, unless the verb has asked for signals itself.
func interruptible() context.Context {
	ctx, cancel := context.WithCancelCause(context.Background())
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, stopSignals()...)
	go func() {
		<-signals
		signal.Stop(signals)
		cancel(errInterrupted)
	}()
	return ctx
}
