// Package report carries what a running verb has to say to whoever ran it.
package report

import (
	"fmt"
	"sync"
	"time"
)

// Report is something that a running action has to say.
type Report struct {
	// Text is one line, without its newline.
	Text string `json:"text"`
	// Progress marks a line that the next report replaces. Other lines are
	// the action's output.
	Progress bool `json:"progress,omitempty"`
	// Waiting marks progress that says what the action is waiting for. It is
	// repeated for as long as the wait lasts.
	Waiting bool `json:"waiting,omitempty"`
	// Done and Total measure progress. Total is 0 if it is not known.
	Done  int `json:"done,omitempty"`
	Total int `json:"total,omitempty"`
}

// Audience is whoever ran a verb. The zero value hears nothing.
type Audience struct {
	// Hear must be safe in any goroutine.
	Hear func(Report)
	// UnderWay, if set, is called after each report of progress. That is where
	// --no-wait returns, so a verb checks its arguments before the first.
	UnderWay func()
	// SetsTimeout says that they chose how long to wait, so no wait gives up
	// for want of progress.
	SetsTimeout bool
}

// Say adds a line to the verb's output.
func (a Audience) Say(format string, args ...any) { a.tell(Report{}, format, args) }

// Progress says how far the verb has come.
func (a Audience) Progress(done, total int, format string, args ...any) {
	a.tell(Report{Progress: true, Done: done, Total: total}, format, args)
}

// Waiting is progress that says what the verb is waiting for.
func (a Audience) Waiting(cause error) {
	a.tell(Report{Progress: true, Waiting: true}, "waiting: %v", []any{cause})
}

func (a Audience) tell(r Report, format string, args []any) {
	if a.Hear != nil {
		r.Text = fmt.Sprintf(format, args...)
		a.Hear(r)
	}
	if r.Progress && a.UnderWay != nil {
		a.UnderWay()
	}
}

// Preparing returns the audience for a wait that comes before a verb has begun,
// and so before it has written down anything that would outlast a stop.
func (a Audience) Preparing() Audience {
	a.UnderWay = nil
	return a
}

// AsNotices returns an audience for a caller that takes only lines. It passes on
// output, and what is being waited for once that has taken a second.
func AsNotices(notify func(string)) Audience {
	var mu sync.Mutex
	var last string
	due := time.Now().Add(time.Second)
	return Audience{Hear: func(r Report) {
		mu.Lock()
		defer mu.Unlock()
		switch {
		case !r.Progress:
			notify(r.Text)
		case r.Waiting && r.Text != last && time.Now().After(due):
			last, due = r.Text, time.Now().Add(time.Second)
			notify(r.Text)
		}
	}}
}
