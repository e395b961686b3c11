package model

import "strings"

const maxLogLines = 1000

// LogText is the next piece of a node's log.
type LogText struct {
	Port int
	Text string
	// Fresh marks a piece that does not follow on from the last.
	Fresh bool
}

// Log is the end of one node's log.
type Log struct {
	Port  int
	Lines []string

	unfinished string
}

func (l *Log) add(piece LogText) {
	if piece.Fresh {
		*l = Log{Port: piece.Port}
	}
	lines := strings.Split(l.unfinished+piece.Text, "\n")
	l.unfinished = lines[len(lines)-1]
	for _, line := range lines[:len(lines)-1] {
		l.Lines = keepLast(l.Lines, line, maxLogLines)
	}
}
