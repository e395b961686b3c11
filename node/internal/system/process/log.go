package process

import (
	"fmt"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

// Emit logs a decision and hands it to the event sink, filling in its time and
// node. Call it in a turn.
func (p *Process) Emit(e event.Event) {
	e.Time, e.Node, e.Text = p.ProtocolClock.Now(), p.Port(), printable(e.Text)
	p.Logf(config.LogNotice, "%s", e.Text)
	p.OnEvent(e)
}

// Port is the client port that names this node.
func (p *Process) Port() int {
	if p.Config.Port == 0 {
		return p.Config.TLSPort
	}
	return p.Config.Port
}

// Logf writes a line to the node's log, in Valkey's layout. Call it in a turn.
func (p *Process) Logf(level config.LogLevel, format string, args ...any) {
	if level < p.Config.LogLevel || p.Log == nil {
		return
	}
	letter, role := 'M', "primary"
	if p.Replica {
		letter, role = 'S', "replica"
	}
	when, text := timestamp(p.ProtocolClock.Now(), p.Config.LogTimestampFormat), printable(fmt.Sprintf(format, args...))
	severity := [...]string{"debug", "info", "notice", "warning"}[level]
	switch p.Config.LogFormat {
	case config.LogLegacy:
		p.log = fmt.Appendf(p.log, "%d:%c %s %c %s\n", p.pid, letter, when, ".-*#"[level], text)
	case config.LogLogfmt:
		p.log = fmt.Appendf(p.log, `pid=%d role=%s timestamp="%s" level=%s message="%s"`+"\n",
			p.pid, role, when, severity, strings.ReplaceAll(text, `"`, "'"))
	case config.LogJSON: // Go and JSON quote printable text alike.
		p.log = fmt.Appendf(p.log, `{"pid":%d,"role":%q,"timestamp":%q,"level":%q,"message":%q}`+"\n", p.pid, role, when, severity, text)
	}
}

func timestamp(t time.Time, format config.TimestampFormat) string {
	switch format {
	case config.TimestampISO8601:
		return t.Format("2006-01-02T15:04:05.000-07:00")
	case config.TimestampMilliseconds:
		return strconv.FormatInt(t.UnixMilli(), 10)
	}
	return t.Format("02 Jan 2006 15:04:05.000")
}

func (p *Process) flushLog() {
	if len(p.log) > 0 {
		_, _ = p.Log.Write(p.log) // a full disk must not stop the node, and there is nowhere to say so
		p.log = nil
	}
}

// printable escapes control characters, so that text from a client can neither
// forge a line nor steer a terminal.
func printable(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' }) {
		return text
	}
	out := make([]byte, 0, len(text))
	for _, r := range text {
		if unicode.IsPrint(r) {
			out = append(out, string(r)...)
		} else {
			quoted := strconv.QuoteRune(r)
			out = append(out, quoted[1:len(quoted)-1]...)
		}
	}
	return string(out)
}
