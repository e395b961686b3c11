package engine

import (
	"strings"
	"time"

	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// Stats are the counters behind INFO.
type Stats struct {
	// Changes counts every change to the data. RESETSTAT leaves it alone.
	Changes int64
	// ClientCommands counts what ordinary clients sent. RESETSTAT leaves it alone.
	ClientCommands uint64

	Connections, RejectedConnections int64
	Commands                         int64
	Reads, Writes                    int64
	BytesIn, BytesOut                int64
	Hits, Misses                     int64
	FieldsExpiredUnasked             int64
	Expired, ExpiredFields           int64
	ExpiredActively                  int64
	QueryLimitDisconnections         int64
	OutputLimitDisconnections        int64
	ErrorReplies                     int64
	// Errors counts error replies by their code.
	Errors map[string]int64
	// ByCommand is indexed by Spec.ID.
	ByCommand []CommandStats
	// Slow is keyed by Spec.ID.
	Slow map[int]SlowCalls
}

// CommandStats count the calls of one command.
type CommandStats struct {
	Calls, Rejected, Failed int64
	Time                    time.Duration
}

// SlowCalls count the calls of one command that entered the slow log.
type SlowCalls struct {
	Count        int64
	Sum, Longest time.Duration
}

// Plus returns the two together.
func (s SlowCalls) Plus(more SlowCalls) SlowCalls {
	return SlowCalls{s.Count + more.Count, s.Sum + more.Sum, max(s.Longest, more.Longest)}
}

// CountSlow counts a call that has entered the slow log.
func (s *Stats) CountSlow(c *Call) {
	if s.Slow == nil {
		s.Slow = map[int]SlowCalls{}
	}
	s.Slow[c.Spec.ID] = s.Slow[c.Spec.ID].Plus(SlowCalls{1, c.Duration, c.Duration})
}

// ResetStats is CONFIG RESETSTAT.
func (e *Engine) ResetStats() {
	e.Stats.reset(len(e.Stats.ByCommand))
	e.Hooks.StatsReset.Tell()
}

func (s *Stats) reset(commands int) {
	*s = Stats{
		Changes: s.Changes, ClientCommands: s.ClientCommands,
		Errors: map[string]int64{}, ByCommand: make([]CommandStats, commands),
	}
}

// CountError counts an error reply. The engine calls it for those that handlers return.
func (s *Stats) CountError(err resp.Error) {
	// Scripts can make up codes without end.
	const maxCodes = 128
	s.ErrorReplies++
	code, _, _ := strings.Cut(err.Code(), "\r") // On the wire a line break is a space.
	code, _, _ = strings.Cut(code, "\n")
	if _, known := s.Errors[code]; !known && len(s.Errors) >= maxCodes {
		code = "ERRORSTATS_OVERFLOW"
	}
	s.Errors[code]++
}
