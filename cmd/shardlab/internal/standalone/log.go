package standalone

import (
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/shardlab/shardlab/cmd/shardlab/internal/console"
)

// logger is the node's log, to which the process adds lines of its own.
type logger struct {
	io.Writer
	level string
}

func (s *Server) openLog() error {
	s.log = logger{s.Stdout, s.get("loglevel")}
	if name := s.get("logfile"); name != "" {
		s.log.Writer = logFile(name)
		if _, err := s.log.Write(nil); err != nil {
			return fmt.Errorf("cannot open the log file: %w", err)
		}
	}
	return nil
}

func (l logger) notice(format string, args ...any) {
	if l.level != "warning" {
		l.line('*', fmt.Sprintf(format, args...))
	}
}

func (l logger) warning(format string, args ...any) { l.line('#', fmt.Sprintf(format, args...)) }

func (l logger) line(mark rune, text string) {
	if l.level != "nothing" {
		fmt.Fprintf(l, "%d:C %s %c %s\n", os.Getpid(), time.Now().Format("02 Jan 2006 15:04:05.000"), mark, console.Line(text))
	}
}

// logFile is opened anew for each write, so that it can be rotated or deleted.
type logFile string

func (name logFile) Write(p []byte) (int, error) {
	f, err := os.OpenFile(string(name), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o644)
	if err != nil {
		return 0, err
	}
	n, err := f.Write(p)
	return n, errors.Join(err, f.Close())
}
