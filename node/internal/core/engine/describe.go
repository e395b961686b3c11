package engine

import (
	"fmt"
	"slices"
	"strings"
)

// Describe returns the session's line in CLIENT LIST. Clients parse every field
// of it, so those about the C server's buffers are kept, with 0 where a node has
// no such thing.
func (s *Session) Describe() string {
	now, tx := s.engine.Now(), &s.tx
	local, user, last, queued, redirect, protocol, events := "", "(superuser)", "NULL", -1, int64(-1), 2, "r"
	if s.Conn != nil {
		local = s.Conn.LocalAddr().String()
	}
	if s.User != nil && !s.Kind.Obeyed() && !s.Internal {
		user = s.User.Name()
	}
	if s.LastCommand != nil {
		last = s.LastCommand.Name
	}
	if tx.open {
		queued = len(tx.queue)
	}
	if s.Tracking.On {
		redirect = s.Tracking.Redirect
	}
	if s.Out.RESP3 {
		protocol = 3
	}
	backlog := s.OutputLen() - s.Out.Len()
	if backlog > 0 {
		events = "rw"
	}
	line := fmt.Sprintf("id=%d addr=%s laddr=%s fd=%d name=%s age=%d idle=%d flags=%s capa=%s db=%d sub=%d psub=%d ssub=%d "+
		"multi=%d watch=%d qbuf=%d qbuf-free=%d argv-mem=0 multi-mem=%d rbs=0 rbp=0 obl=%d oll=%d omem=%d omem-shared=0 omem-unshared=%d tot-mem=%d "+
		"events=%s cmd=%s user=%s redir=%d resp=%d lib-name=%s lib-ver=%s io-thread=0 tot-net-in=%d tot-net-out=%d tot-cmds=%d "+
		"read-events=0 avg-pipeline-len-sum=0 avg-pipeline-len-cnt=0",
		s.ID, s.Addr(), local, s.ID, s.Name, now/1000-s.Created/1000, now/1000-s.LastActive/1000, s.Flags(), s.Capabilities(), s.Database,
		s.Subscriptions.Channels, s.Subscriptions.Patterns, s.Subscriptions.Shards,
		queued, len(tx.watched), len(s.input), cap(s.input)-len(s.input), tx.size, s.Out.Len(), min(backlog, 1), backlog, backlog, s.Memory(),
		events, last, user, redirect, protocol, s.LibName, s.LibVersion, s.BytesIn, s.BytesOut, s.Commands)
	return strings.Join(slices.DeleteFunc(strings.Split(line, " "), func(field string) bool {
		name, _, _ := strings.Cut(field, "=")
		return !s.engine.Config.Flavor.HasClientField(name)
	}), " ")
}

// Memory estimates the bytes that the session takes up.
func (s *Session) Memory() int {
	const fixed = 2 << 10
	return fixed + cap(s.input) + s.tx.size + s.OutputLen()
}

// Capabilities returns a letter for each that the client has declared.
func (s *Session) Capabilities() string {
	if s.WantsRedirect {
		return "r"
	}
	return ""
}

// Flags returns the letters that CLIENT LIST shows.
func (s *Session) Flags() string {
	var flags []byte
	for _, flag := range []struct {
		letter byte
		set    bool
	}{
		{'O', s.Monitoring}, {'S', s.Kind == Replica}, {'M', s.Kind == Primary}, {'P', s.Subscriptions.Any()},
		{'x', s.tx.open}, {'b', s.Blocked()}, {'t', s.Tracking.On}, {'R', s.Tracking.BrokenRedirect},
		{'B', s.Tracking.Broadcast}, {'d', s.tx.spoilt}, {'c', s.closing},
		{'U', s.Conn != nil && s.Conn.LocalAddr().Network() == "unix"},
		{'r', s.ReadOnly}, {'e', s.NoEvict}, {'T', s.NoTouch}, {'I', s.ImportSource},
		{s.migrationFlag(Importer), s.Kind == Importer}, {s.migrationFlag(Exporter), s.Kind == Exporter}, {'I', s.Internal},
	} {
		if flag.set {
			flags = append(flags, flag.letter)
		}
	}
	if flags == nil {
		return "N"
	}
	return string(flags)
}
