// Package testkit has what the tests of every package share: waiting on a
// condition, doing without an outside program, and a few checks and inputs. It lies
// under testdata so that all of them may import it, and yet it is no part of the public API.
package testkit

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"testing"
	"time"
)

// Patience bounds every wait. It is long because it only turns a hang into a failure.
const Patience = 90 * time.Second

// Bounded returns a context that turns a wait that would never end into a failure with its reason.
func Bounded(tb testing.TB) context.Context {
	ctx, cancel := context.WithTimeout(tb.Context(), Patience)
	tb.Cleanup(cancel)
	return ctx
}

// Until waits for a condition that is cheap to check, and announces itself by no event.
func Until(tb testing.TB, what string, holds func() bool) {
	tb.Helper()
	if !repeat(holds, 2*time.Millisecond) {
		tb.Fatalf("waited %v for this: %s", Patience, what)
	}
}

// Eventually waits for an attempt to succeed, and otherwise fails with its last error.
func Eventually(tb testing.TB, attempt func() error) {
	tb.Helper()
	if err := Poll(attempt); err != nil {
		tb.Fatal(err)
	}
}

// Poll is Eventually without a test. An attempt may start a process, so a long wait makes fewer of them.
func Poll(attempt func() error) (err error) {
	if !repeat(func() bool { err = attempt(); return err == nil }, 100*time.Millisecond) {
		return fmt.Errorf("after %v: %w", Patience, err)
	}
	return nil
}

func repeat(holds func() bool, longestPause time.Duration) bool {
	for began := time.Now(); !holds(); time.Sleep(min(2*time.Millisecond+time.Since(began)/4, longestPause)) {
		if time.Since(began) > Patience {
			return false
		}
	}
	return true
}

// InCI reports whether these are the project's checks, which install what tests need, and take their time.
func InCI() bool { return os.Getenv("CI") == "true" }

// Test is what it takes to end a test. A testscript.T is one too.
type Test interface {
	Fatal(args ...any)
	Skip(args ...any)
}

// Need ends a test if looking for something from outside gave an error. It skips, except in CI, where it fails.
func Need(t Test, what string, err error) {
	if tb, ok := t.(testing.TB); ok {
		tb.Helper()
	}
	if err == nil {
		return
	}
	reason := fmt.Sprintf("it needs %s: %v", what, err)
	if InCI() {
		t.Fatal(reason)
	}
	t.Skip(reason)
}

// NeedPrograms is Need for programs on the PATH.
func NeedPrograms(t Test, programs ...string) {
	if tb, ok := t.(testing.TB); ok {
		tb.Helper()
	}
	for _, program := range programs {
		_, err := exec.LookPath(program)
		Need(t, program, err)
	}
}
