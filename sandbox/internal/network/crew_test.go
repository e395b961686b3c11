package network

import (
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"
)

// crewFor runs a crew that finds each batch that is sent, until the channel is closed.
func crewFor(batches <-chan []turn) *crew {
	return startCrew(func(turns []turn) ([]turn, bool) {
		batch, more := <-batches
		return append(turns, batch...), more
	})
}

func TestATurnThatLastsDoesNotKeepTheOthers(t *testing.T) {
	for name, c := range map[string]struct {
		begin func(lender)
		delay time.Duration
	}{
		"it says so": {lender.Relieve, 0},
		"it is seen": {func(lender) {}, longestLoan},
	} {
		synctest.Test(t, func(t *testing.T) {
			batches, release := make(chan []turn), make(chan struct{})
			crew, began := crewFor(batches), time.Now()
			var mu sync.Mutex
			var ran []time.Duration
			short := func(lender) {
				mu.Lock()
				defer mu.Unlock()
				ran = append(ran, time.Since(began))
			}
			batches <- []turn{func(from lender) { c.begin(from); <-release; from.Relieve() }, short}
			batches <- []turn{short}
			close(batches)
			crew.wait() // though the first turn has not ended
			close(release)
			synctest.Wait()
			if want := []time.Duration{c.delay, c.delay}; !slices.Equal(ran, want) {
				t.Errorf("when %s, the others ran at %v, want %v", name, ran, want)
			}
		})
	}
}

func TestShortTurnsKeepOneGoroutineHoweverMany(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		batches, lenders := make(chan []turn), map[lender]int{}
		crew := crewFor(batches)
		for range 100 {
			batches <- []turn{func(from lender) { lenders[from]++; time.Sleep(longestLoan / 3) }}
		}
		time.Sleep(time.Minute)
		close(batches)
		if crew.wait(); len(lenders) != 1 {
			t.Errorf("%d goroutines ran them", len(lenders))
		}
	})
}
