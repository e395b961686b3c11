package engine

import (
	"slices"
	"time"

	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// Push sends the session a message that is not a reply, such as a published
// one. If a reply is being written, the message follows it.
func (s *Session) Push(write func(*resp.Writer)) {
	if s.Closed() || s.flooded {
		return
	}
	out := &s.Out
	if s.executing {
		out = &s.pushes
		out.RESP3 = s.Out.RESP3
	}
	write(out)
	// One command can push without end. Closing here would change the list that it walks.
	s.flooded = s.overHardLimit(s.OutputLen() + s.pushes.Len())
	s.markUnsent()
}

// OutputLen returns the number of bytes that the client has yet to be sent.
func (s *Session) OutputLen() int {
	if s.Conn == nil {
		return s.Out.Len()
	}
	return s.Out.Len() + s.Conn.Queued() + s.withheld
}

// Stream sends bytes of a replication link now, ahead of this turn's replies.
func (s *Session) Stream(p []byte) {
	if !s.closed && len(p) > 0 {
		s.Conn.Send(p)
		s.BytesOut += int64(len(p))
		s.enforceOutputLimit()
	}
}

// Hold says how many bytes wait elsewhere to be streamed. They count as output.
func (s *Session) Hold(bytes int) {
	s.withheld = bytes
	s.enforceOutputLimit()
}

// ReplySpan is where a reply lies in a session's Out.
type ReplySpan struct{ start, end int }

// CurrentReply locates the reply of the command whose effects are being told.
// ok is false if the client is not going to get one.
func (s *Session) CurrentReply() (span ReplySpan, ok bool) {
	return ReplySpan{s.replyStart, s.Out.Len()}, s.answered() && s.Replies == RepliesOn && s.Out.Len() > s.replyStart
}

// Retract puts an error in the place of replies of this turn, given in order.
func (s *Session) Retract(spans []ReplySpan, err error) {
	if s.executing {
		s.Close() // an overrunning script is writing after them, so they cannot be moved
	}
	if s.closed {
		return
	}
	written, from := slices.Clone(s.Out.Bytes()), 0
	var fated int
	if s.fate != nil {
		fated = s.fate.start
	}
	s.Out.Truncate(0)
	for _, span := range spans {
		s.Out.Raw(written[from:span.start])
		s.replyToNoCall(err)
		from = span.end
		if s.fate != nil && span.end <= fated {
			s.fate.start = s.Out.Len() + fated - span.end
		}
	}
	s.Out.Raw(written[from:])
}

// answered reports whether replies go to the session's connection. Nothing but
// the stream may cross a replication link.
func (s *Session) answered() bool { return s.Kind == Client || s.Kind == Control }

func (s *Session) markUnsent() {
	if !s.unsent {
		s.unsent = true
		s.engine.unsent = append(s.engine.unsent, s)
	}
}

func (s *Session) flush() {
	s.unsent = false
	if s.executing || s.closed {
		return
	}
	if s.flooded {
		s.dropForOutput()
		return
	}
	if s.fate != nil && s.fate.due {
		s.meetFate()
		return
	}
	s.send(s.Out.Bytes())
	s.Out.Reset()
	if !s.closing {
		s.enforceOutputLimit()
	} else if s.retire() && s.Conn != nil {
		s.Conn.CloseWhenSent()
	}
}

func (s *Session) send(replies []byte) {
	if n := len(replies); n > 0 && s.Conn != nil {
		s.Conn.Send(replies)
		s.BytesOut += int64(n)
		s.engine.Stats.Writes++
		s.engine.Stats.BytesOut += int64(n)
	}
}

func (s *Session) enforceOutputLimit() {
	e := s.engine
	limit := s.outputLimit()
	size := s.OutputLen()
	if limit.Soft == 0 || int64(size) < limit.Soft {
		s.overSoftSince = 0
	} else if s.overSoftSince == 0 {
		s.overSoftSince = e.Now()
		// There may be no more output to prompt another look.
		s.softCheck.Stop()
		s.softCheck = e.Process.After(e.Process.KeyClock, limit.SoftFor+time.Millisecond, func() {
			if !s.closed {
				s.enforceOutputLimit()
			}
		})
	}
	overSoft := s.overSoftSince != 0 && time.Duration(e.Now()-s.overSoftSince)*time.Millisecond > limit.SoftFor
	if overSoft || s.overHardLimit(size) {
		s.dropForOutput()
	}
}

func (s *Session) overHardLimit(size int) bool {
	hard := s.outputLimit().Hard
	return hard > 0 && int64(size) >= hard || size > resp.MaxReply
}

func (s *Session) dropForOutput() {
	s.Overflowed = true
	s.engine.Stats.OutputLimitDisconnections++
	s.engine.Process.Logf(config.LogWarning, "Dropping the client at %s: %d unsent bytes pass its output buffer limit", s.Addr(), s.OutputLen())
	s.Close()
}

func (s *Session) outputLimit() config.OutputBufferLimit {
	limits := &s.engine.Config.ClientOutputBufferLimit
	switch {
	case s.Kind == Replica || s.Kind == Exporter:
		limit := limits.Replica
		if limit.Hard > 0 { // a partial resync may send the whole backlog at once
			limit.Hard = max(limit.Hard, s.engine.Config.ReplBacklogSize)
		}
		return limit
	case s.Kind != Client:
		return config.OutputBufferLimit{}
	case s.Subscriptions.Any():
		return limits.PubSub
	}
	return limits.Normal
}
