// Package detach moves a command into the background by running it again as a
// child that outlives it.
//
// The child writes to one pipe: its diagnostics, then, once it is ready, its
// result between two zero bytes. So the parent returns at that very moment, or
// fails as the child did. The child's standard input is a second pipe, whose
// closing tells it that nobody waits for it any more.
package detach

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"sync/atomic"
)

const (
	childVariable = "SHARDLAB_DETACHED"
	mark          = "\x00"
)

// Spawn runs this program again with args, and relays what it writes until it
// is ready. If it ends first, it has said why, and the error is an
// [*exec.ExitError]. If ctx ends first, the child is told to stop and is waited for.
func Spawn(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	self, err := os.Executable()
	if err != nil {
		return fmt.Errorf("finding this program, to run it in the background: %w", err)
	}
	child := exec.Command(self, args...)
	child.Args[0] = os.Args[0]
	child.Env = append(os.Environ(), childVariable+"=1")
	prepare(child)
	lifeline, err := child.StdinPipe()
	if err != nil {
		return err
	}
	defer lifeline.Close()
	pipe, err := child.StdoutPipe()
	if err != nil {
		return err
	}
	child.Stderr = child.Stdout
	if err := child.Start(); err != nil {
		return fmt.Errorf("starting in the background: %w", err)
	}
	defer context.AfterFunc(ctx, func() { lifeline.Close() })()

	reports := bufio.NewReader(pipe)
	if relay(stderr, reports) && relay(stdout, reports) {
		return child.Process.Release()
	}
	if err := child.Wait(); err != nil {
		return err
	}
	return io.ErrUnexpectedEOF
}

// relay copies lines up to a mark, and reports whether it got that far.
func relay(to io.Writer, from *bufio.Reader) bool {
	for {
		if next, _ := from.Peek(1); string(next) == mark {
			_, _ = from.Discard(1)
			return true
		}
		line, err := from.ReadString('\n')
		_, _ = io.WriteString(to, line)
		if err != nil {
			return false
		}
	}
}

// Child is the background side.
type Child struct{ ready atomic.Bool }

// IsChild reports whether [Spawn] started this process.
func IsChild() bool { return os.Getenv(childVariable) != "" }

// Adopt returns the child's side, and a context that ends if the parent stops
// waiting before [Child.Ready].
func Adopt(ctx context.Context) (context.Context, *Child) {
	surviveParent()
	child := new(Child)
	ctx, cancel := context.WithCancel(ctx)
	go func() {
		_, _ = io.Copy(io.Discard, os.Stdin)
		if child.ready.Load() {
			<-ctx.Done()
		}
		cancel()
	}()
	return ctx, child
}

// Ready lets the parent print the lines of result and return. It fails if the
// parent has gone, and then the child should stop.
func (c *Child) Ready(result string) error {
	c.ready.Store(true)
	closeInherited()
	if result != "" && !strings.HasSuffix(result, "\n") {
		result += "\n"
	}
	_, err := os.Stdout.WriteString(mark + result + mark)
	return err
}
