// Package noquery keeps bubbletea from asking the terminal for its colours
// when it is imported. That would have every verb write escape codes, and wait
// five seconds on a terminal that does not answer.
//
// Go initialises the packages that are ready in the order of their paths. This
// one needs only os, and sorts before os/signal, which bubbletea needs, so it
// runs first. It must import nothing more.
package noquery

import "os"

var term, hadTerm = os.LookupEnv("TERM")

// A dumb terminal is never asked.
func init() { _ = os.Setenv("TERM", "dumb") }

// Restore puts the environment back. It is the first thing that main does.
func Restore() {
	if hadTerm {
		_ = os.Setenv("TERM", term)
	} else {
		_ = os.Unsetenv("TERM")
	}
}
