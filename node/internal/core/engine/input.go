package engine

import (
	"math"

	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// Receive takes bytes from the session's connection and runs the requests in them.
func (s *Session) Receive(data []byte) {
	if s.Closed() {
		return
	}
	e := s.engine
	s.LastActive = e.Now()
	s.BytesIn += int64(len(data))
	e.Stats.Reads++
	e.Stats.BytesIn += int64(len(data))

	switch {
	case !s.Kind.Obeyed() && int64(s.tx.size+len(s.input)+len(data)) > e.Config.ClientQueryBufferLimit:
		e.Stats.QueryLimitDisconnections++
		e.Process.Logf(config.LogWarning, "Dropping the client at %s: it sent more than client-query-buffer-limit", s.Addr())
		s.Close()
	case len(s.input) == 0:
		s.input = append(s.input, s.runRequests(data, (*resp.Parser).Parse)...)
	default:
		s.input = s.parser.Append(s.input, data)
		s.runInput()
	}
}

// InputLen returns the number of bytes received and not yet run.
func (s *Session) InputLen() int { return len(s.input) }

func (s *Session) runInput() {
	if s.executing {
		return // a script that overran has yielded, and its own client sent more
	}
	if s.input = s.runRequests(s.input, (*resp.Parser).ParseOwn); len(s.input) == 0 {
		s.input = nil
	}
}

type parseMethod func(*resp.Parser, []byte, resp.Limits) (resp.Request, bool, error)

// runRequests runs requests until one is incomplete or has to wait, and returns the rest.
func (s *Session) runRequests(data []byte, parse parseMethod) (rest []byte) {
	e := s.engine
	ahead := 0 // bytes of the data whose keys have been prefetched
	s.findInterceptor()
	for s.wait == nil && !s.detained && !s.Closed() && !e.Process.Exited() {
		if s.Kind == Primary && e.PausedBy(ByClient) != NotPaused {
			break // CLIENT PAUSE makes a replica lag
		}
		if s.Kind == Importer && e.ImportsPaused() {
			break
		}
		if s.Kind.Obeyed() && e.Busy != nil {
			s.wakeLater() // the stream must not be answered BUSY
			break
		}
		req, ok, err := parse(&s.parser, data, s.limits())
		if err != nil {
			s.hangUp(err)
		}
		if !ok {
			break
		}
		if ahead < len(req.Raw) && len(req.Raw) < len(data) {
			ahead = s.Prefetch(data)
		}
		data, ahead = data[len(req.Raw):], ahead-len(req.Raw)
		if len(req.Args) > 0 {
			s.dispatch(req)
		}
		s.reportApplied(req.Raw)
	}
	if s.Closed() {
		return nil
	}
	return data
}

// Prefetch readies the keys of the next few requests of a pipeline, and returns
// their length. It takes each first argument for a key, as a wrong guess is harmless.
func (s *Session) Prefetch(pipeline []byte) (length int) {
	var room [store.PrefetchBatch]string
	keys, length := resp.Skim(pipeline, room[:])
	e := s.engine
	outer := e.enter(s.Database)
	e.Keyspace.Prefetch(keys)
	e.enter(outer)
	return length
}

func (s *Session) limits() resp.Limits {
	if s.Kind.Obeyed() {
		return resp.Limits{MaxBulk: math.MaxInt64}
	}
	cfg := s.engine.Config
	return resp.Limits{
		MaxBulk: cfg.ProtoMaxBulkLen, Unauthenticated: s.MustAuthenticate(),
		StrictEnds: cfg.Flavor.Has(flavor.StrictLineEnds), JoinedQuotes: cfg.Flavor.Has(flavor.JoinedQuotes),
	}
}

func (s *Session) hangUp(protocolError error) {
	level := config.LogVerbose
	if s.Kind.Obeyed() {
		level = config.LogWarning
	}
	s.engine.Process.Logf(level, "Hanging up on %s: %v", s.Addr(), protocolError)
	if s.answered() {
		s.replyToNoCall(protocolError)
	}
	s.CloseAfterReply()
}

func (s *Session) reportApplied(raw string) {
	switch {
	case s.OnApplied == nil || s.closed:
	case s.tx.open:
		s.held = append(s.held, raw...)
	case s.held != nil:
		s.OnApplied(string(s.held) + raw)
		s.held = nil
	default:
		s.OnApplied(raw)
	}
}

// wakeLater has the session go on at the end of the turn.
func (s *Session) wakeLater() { s.engine.runnable = append(s.engine.runnable, s) }

// proceed goes on after a wait: first with a request that was put off, then with the input.
func (s *Session) proceed() {
	if w := s.wait; w != nil && w.postponed && !s.detained {
		s.stopWaiting()
		s.attempt(w.call)
	}
	s.runInput()
}
