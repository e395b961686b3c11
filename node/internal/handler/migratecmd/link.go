package migratecmd

import (
	"bufio"
	"cmp"
	"errors"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/shardlab/shardlab/node/internal/system/process"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// link is a connection to a target.
type link struct {
	conn     *process.Conn
	replies  *bufio.Reader
	selected string // the database, if it is known
	idleAt   time.Time
}

// outcome is how an exchange with a target went.
type outcome struct {
	accepted []string
	// reply is the first thing that went wrong, as the client is told it.
	reply error
	// broken is why the connection is of no more use.
	broken error
	heard  bool
}

// stale reports whether the target had hung up before the exchange began, so
// that it is worth repeating on a new connection.
func (o *outcome) stale() bool {
	return o.broken != nil && !o.heard && !errors.Is(o.broken, os.ErrDeadlineExceeded)
}

// exchange sends everything in one pipeline, and then reads the replies. The
// timeout bounds each wait for the target, not the whole.
func (l *link) exchange(m *migration, keys []string, restores []byte) (result outcome) {
	database := strconv.FormatInt(m.database, 10)
	preamble, commands := l.preamble(m.credentials, database)
	if commands > 0 {
		restores = append(preamble, restores...)
	}
	if err := l.write(restores, m.timeout); err != nil {
		return outcome{broken: err, reply: resp.Error("IOERR error or timeout writing to target instance")}
	}
	admitted := true
	for range commands {
		admitted = l.succeeded(m.timeout, &result) && admitted
	}
	for _, key := range keys {
		if l.succeeded(m.timeout, &result) && admitted {
			result.accepted = append(result.accepted, key)
		}
	}
	if l.selected = ""; admitted {
		l.selected = database
	}
	return result
}

func (l *link) preamble(credentials []string, database string) (requests []byte, count int) {
	if credentials != nil {
		requests = resp.AppendRequest(requests, append([]string{"AUTH"}, credentials...)...)
		count++
	}
	if l.selected != database {
		requests = resp.AppendRequest(requests, "SELECT", database)
		count++
	}
	return requests, count
}

func (l *link) write(requests []byte, timeout time.Duration) error {
	for part := range slices.Chunk(requests, 64<<10) {
		_ = l.conn.SetWriteDeadline(time.Now().Add(timeout)) // a dead socket fails the write too
		if _, err := l.conn.Write(part); err != nil {
			return err
		}
	}
	return nil
}

// succeeded reads a reply, and notes in result anything but a success.
func (l *link) succeeded(timeout time.Duration, result *outcome) bool {
	if result.broken != nil {
		return false
	}
	if buffered, _ := l.replies.Peek(l.replies.Buffered()); !slices.Contains(buffered, '\n') {
		_ = l.conn.SetReadDeadline(time.Now().Add(timeout))
	}
	line, err := resp.ReadLine(l.replies)
	result.heard = result.heard || err == nil
	var failure error
	switch refusal, refused := strings.CutPrefix(line, "-"); {
	case strings.HasPrefix(line, "+"):
		return true
	case refused:
		failure = resp.Error("ERR Target instance replied with error: " + refusal)
	default:
		result.broken = cmp.Or(err, resp.ErrMalformed)
		failure = resp.Error("IOERR error or timeout reading to target instance")
	}
	result.reply = cmp.Or(result.reply, failure)
	return false
}
