package importer

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"

	"github.com/shardlab/shardlab/node"
)

var (
	snapshotStart = regexp.MustCompile(`^(REDIS\d{4}|VALKEY\d{3})`)
	// A server begins each file of an AOF with SELECT, or with a time or another annotation before that.
	aofStart = regexp.MustCompile(`^(#[^\r\n]*\r\n)*\*2\r\n\$6\r\nSELECT\r\n`)
)

// source is a file that has been checked, and is either a snapshot or commands.
type source struct {
	path       string
	file       *os.File
	size       int64
	isSnapshot bool
	// isTemporary marks the snapshot that an AOF has come to.
	isTemporary bool
}

func (s *source) close() {
	_ = s.file.Close() // It is of no more use.
	if s.isTemporary {
		_ = os.Remove(s.file.Name()) // Only Windows still has it.
	}
}

// check opens a file and reads all of it. close must follow, unless there is an error.
func (r *run) check(ctx context.Context, path string) (*source, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	s := &source{path: path, file: file}
	isAOF, err := r.checkAsIs(ctx, s)
	if err == nil && !isAOF {
		return s, nil
	}
	if s.close(); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return r.compact(ctx, path)
}

// checkAsIs checks a snapshot or a file of commands, and gives up on finding an AOF.
func (r *run) checkAsIs(ctx context.Context, s *source) (isAOF bool, err error) {
	if s.size, err = s.file.Seek(0, io.SeekEnd); err != nil {
		return false, err
	}
	content := r.read(ctx, s, "checking")
	switch head, _ := content.Peek(512); {
	case strings.HasSuffix(s.path, manifestSuffix), aofStart.Match(head), strings.HasSuffix(s.path, ".aof") && bytes.HasPrefix(head, []byte("*")):
		return true, nil
	case bytes.HasPrefix(head, []byte("\x1f\x8b")), bytes.HasPrefix(head, []byte("PK\x03\x04")):
		return false, errors.New("it is compressed: unpack it first")
	case !snapshotStart.Match(head) && !strings.HasSuffix(s.path, ".rdb"):
		return false, r.config.ReadCommands(content, func(c node.FileCommand) error { return r.tryShape(ctx, c) })
	}
	s.isSnapshot = true
	if _, err := r.config.ReadSnapshot(content, func(node.StoredKey) error { return nil }); err != nil {
		return false, err
	}
	// valkey-cli --rdb may leave the mark that ended the transfer.
	rest, _ := content.Peek(1)
	return bytes.ContainsAny(rest, "*#"), nil
}

// compact turns an AOF into a snapshot. Its commands cannot go to the cluster: they
// may span slots, and the FLUSHALL or the DEL of one server is not meant for another's keys.
func (r *run) compact(ctx context.Context, path string) (*source, error) {
	file, err := os.CreateTemp("", "shardlab-import-")
	if err != nil {
		return nil, err
	}
	_ = os.Remove(file.Name()) // Where that works, not even a crash leaves it behind.
	s := &source{path: path, file: file, isSnapshot: true, isTemporary: true}
	r.to.Progress(0, 0, "replaying %s", path)
	if err = r.config.CompactAOF(ctx, r.KeyClock, path, file); err == nil {
		s.size, err = file.Seek(0, io.SeekEnd)
	}
	if err != nil {
		s.close()
		return nil, err
	}
	return s, nil
}

// read returns a source from its start. It reports progress, and fails once the context ends.
func (r *run) read(ctx context.Context, s *source, doing string) *bufio.Reader {
	var done, reported int64
	return bufio.NewReaderSize(readerFunc(func(p []byte) (int, error) {
		if ctx.Err() != nil {
			return 0, context.Cause(ctx)
		}
		if done == 0 || done-reported >= max(s.size/50, 1<<20) {
			reported = done
			r.to.Progress(int(100*done/max(s.size, 1)), 100, "%s %s", doing, s.path)
		}
		n, err := s.file.ReadAt(p, done)
		done += int64(n)
		return n, err
	}), 64<<10)
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }
