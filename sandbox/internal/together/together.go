// Package together does one thing to many nodes at once.
package together

import (
	"cmp"
	"sync"
)

// Each calls f for all the items at once, and returns the first one's error:
// the others most likely share its cause.
func Each[T any](items []T, f func(T) error) error {
	errs := make([]error, len(items))
	var calls sync.WaitGroup
	for i, item := range items {
		calls.Go(func() { errs[i] = f(item) })
	}
	calls.Wait()
	return cmp.Or(errs...)
}
