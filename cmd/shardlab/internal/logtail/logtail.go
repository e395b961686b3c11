// Package logtail follows the logs of a sandbox's nodes, as tail -F would.
package logtail

import (
	"bufio"
	"context"
	"errors"
	"io"
	"io/fs"
	"maps"
	"os"
	"slices"
	"strings"
	"time"
)

const (
	pollEvery = 100 * time.Millisecond
	// lineGuess is a generous length for a line. It bounds how far back the
	// first look at a long file starts.
	lineGuess = 4096
)

// Tail shows each whole line of some files once.
type Tail struct {
	list    func() (map[int]string, error)
	backlog uint
	show    func(port int, line string)
	seen    map[int]position
}

// position is how far a file has been shown.
type position struct {
	file   fs.FileInfo
	offset int64
}

// New returns a Tail of the files that list gives by port, which may change.
// Of what a file holds when it is first seen, it shows the last backlog lines.
func New(list func() (map[int]string, error), backlog uint, show func(port int, line string)) *Tail {
	return &Tail{list: list, backlog: backlog, show: show, seen: map[int]position{}}
}

// Follow polls until ctx ends.
func (t *Tail) Follow(ctx context.Context) error {
	ticker := time.NewTicker(pollEvery)
	defer ticker.Stop()
	for {
		if err := t.Poll(); err != nil {
			return err
		}
		select {
		case <-ticker.C:
		case <-ctx.Done():
			return nil
		}
	}
}

// Poll shows what is new. A file that is missing may yet come back.
func (t *Tail) Poll() error {
	files, err := t.list()
	for _, port := range slices.Sorted(maps.Keys(files)) {
		if err := t.poll(port, files[port]); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return err
}

func (t *Tail) poll(port int, name string) error {
	f, err := os.Open(name)
	if err != nil {
		return err
	}
	defer f.Close()
	info, err := f.Stat()
	if err != nil {
		return err
	}
	at, known := t.seen[port]
	switch {
	case !known:
		at.offset = max(info.Size()-int64(min(t.backlog, 1<<30)+1)*lineGuess, 0)
	case !os.SameFile(at.file, info), info.Size() < at.offset:
		at.offset = 0
	}
	var lines []string
	r := bufio.NewReader(io.NewSectionReader(f, at.offset, info.Size()-at.offset))
	for {
		line, err := r.ReadString('\n')
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		}
		at.offset += int64(len(line))
		lines = append(lines, strings.TrimSuffix(line, "\n"))
	}
	if !known && uint(len(lines)) > t.backlog {
		lines = lines[uint(len(lines))-t.backlog:]
	}
	for _, line := range lines {
		t.show(port, line)
	}
	t.seen[port] = position{info, at.offset}
	return nil
}
