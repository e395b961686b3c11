package record

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/rogpeppe/go-internal/robustio"
)

// A file is gzipped lines of JSON: a header, and then the entries.
const (
	formatName    = "shardlab recording"
	formatVersion = 1
)

// What a reader takes is several times what a history can hold.
const (
	maxText, maxLine = 256 << 20, 16 << 20
	maxWeight        = 64 << 20
	// maxObjects keeps a line of empty objects from becoming gigabytes.
	maxObjects = 100_000
)

type header struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
	Entries int    `json:"entries"`
}

var (
	errNotARecording = errors.New("is not a shardlab recording")
	errOversized     = errors.New("is larger than any recording that shardlab writes")
)

// CheckTarget returns why [Recording.WriteFile] would refuse a path, or nil.
func CheckTarget(path string) error {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		if _, err := os.Stat(filepath.Dir(path)); err != nil {
			return fmt.Errorf("cannot write %s: there is no directory %s", path, filepath.Dir(path))
		}
		return nil
	case err != nil:
		return err
	case !info.Mode().IsRegular():
		return fmt.Errorf("%s is not a file: name one, such as run.shardlab", path)
	case info.Size() == 0:
		return nil
	}
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	if _, _, err := open(file); err != nil {
		return fmt.Errorf("%s exists and is not a recording, so it is left alone: name another file", path)
	}
	return nil
}

// WriteFile writes the recording, whole or not at all, without passwords or
// values. It replaces an earlier recording, and no other file.
func (r *Recording) WriteFile(path string) error {
	if err := CheckTarget(path); err != nil {
		return err
	}
	file, err := os.CreateTemp(filepath.Dir(path), filepath.Base(path)+".*.tmp")
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, errors.Unwrap(err))
	}
	// It is made to be passed on, as by the user that collects a CI job's files.
	const readableByAll = 0o644
	if err = errors.Join(r.write(file), file.Chmod(readableByAll), file.Close()); err == nil {
		err = robustio.Rename(file.Name(), path)
	}
	if err != nil {
		_ = os.Remove(file.Name())
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return nil
}

func (r *Recording) write(w io.Writer) error {
	packed := gzip.NewWriter(w)
	lines := json.NewEncoder(packed)
	err := lines.Encode(header{formatName, formatVersion, len(r.Entries)})
	for i := 0; i < len(r.Entries) && err == nil; i++ {
		err = lines.Encode(r.Entries[i].redacted())
	}
	return errors.Join(err, packed.Close())
}

// ReadFile returns what [Recording.WriteFile] wrote, even if it has been gunzipped since.
func ReadFile(path string) (*Recording, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	r, err := read(file)
	if err != nil {
		return nil, fmt.Errorf("%s %w", path, err)
	}
	return r, nil
}

// open reads as far as the end of the header. Its errors, like read's, go on from the file's name.
func open(file io.Reader) (head header, lines *bufio.Scanner, err error) {
	buffered := bufio.NewReader(file)
	var text io.Reader = buffered
	if magic, _ := buffered.Peek(2); string(magic) == "\x1f\x8b" {
		if text, err = gzip.NewReader(buffered); err != nil {
			return head, nil, damaged(err)
		}
	}
	lines = bufio.NewScanner(text)
	lines.Buffer(nil, maxLine)
	if !lines.Scan() || json.Unmarshal(lines.Bytes(), &head) != nil || head.Format != formatName {
		return head, nil, errNotARecording
	}
	return head, lines, nil
}

func read(file io.Reader) (*Recording, error) {
	head, lines, err := open(file)
	switch {
	case err != nil:
		return nil, err
	case head.Version > formatVersion:
		return nil, fmt.Errorf("has format version %d, and this shardlab reads %d: use a newer one", head.Version, formatVersion)
	case head.Version < 1:
		return nil, damaged(errors.New("it has no format version"))
	}
	r := new(Recording)
	var checked checker
	for text, weight := 0, 0; lines.Scan(); {
		line := lines.Bytes()
		if text += len(line); text > maxText || bytes.Count(line, []byte("{")) > maxObjects {
			return nil, errOversized
		}
		var e Entry
		if err = json.Unmarshal(line, &e); err == nil {
			err = checked.next(&e)
		}
		if err != nil && lines.Err() == nil {
			return nil, damaged(fmt.Errorf("entry %d: %w", len(r.Entries)+1, err))
		}
		if weight += e.weight(); weight > maxWeight {
			return nil, errOversized
		}
		r.Entries = append(r.Entries, e)
	}
	switch err := lines.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return nil, errOversized
	case errors.Is(err, io.ErrUnexpectedEOF):
		return nil, damaged(errors.New("it is cut short"))
	case err != nil:
		return nil, damaged(err)
	case len(r.Entries) != head.Entries:
		return nil, damaged(fmt.Errorf("it has %d of its %d entries", len(r.Entries), head.Entries))
	case len(checked.ports) == 0:
		return nil, damaged(errors.New("it has no node"))
	}
	return r, nil
}

func damaged(cause error) error { return fmt.Errorf("is damaged: %w", cause) }
