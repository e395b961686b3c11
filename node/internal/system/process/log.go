package process

import (
	"fmt"
	"strconv"
	"strings"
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
	role := 'M'
	if p.Replica {
		role = 'S'
	}
	p.log = fmt.Appendf(p.log, "%d:%c %s %c %s\n", p.pid, role,
		p.ProtocolClock.Now().Format("02 Jan 2006 15:04:05.000"), ".-*#"[level], printable(fmt.Sprintf(format, args...)))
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
