package testkit

import (
	"os"
	"testing"
)

// NoError ends a test at an error.
func NoError(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

// OpenDescriptors counts this process's. It is always 0 on a system without /dev/fd.
func OpenDescriptors() int {
	entries, _ := os.ReadDir("/dev/fd")
	return len(entries)
}
