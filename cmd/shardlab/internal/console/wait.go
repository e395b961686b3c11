package console

import "time"

// quiet is how long a wait lasts before it is worth a line, and the least time between two lines.
const quiet = time.Second

// wait picks the lines of a wait that go to a stream which cannot take one back.
type wait struct {
	// next is the earliest time for a line. It is zero between waits.
	next time.Time
	said string
}

func (w *wait) isNews(text string, now time.Time) bool {
	if w.next.IsZero() {
		w.next = now.Add(quiet)
	}
	if now.Before(w.next) || text == w.said {
		return false
	}
	*w = wait{next: now.Add(quiet), said: text}
	return true
}

func (w *wait) end() { *w = wait{} }
