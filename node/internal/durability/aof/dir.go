package aof

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/shardlab/shardlab/node/host"
)

// The endings of the names of an AOF's files, after their sequence numbers.
const (
	baseEnding      = "base.rdb"
	oldBaseEnding   = "base.aof"
	incrementEnding = "incr.aof"
	draftEnding     = "manifest.tmp"
)

// Dir is where an AOF lives. Several may share a directory.
type Dir struct {
	Disk host.Disk
	// Name is appenddirname, and Prefix is appendfilename.
	Name, Prefix string
}

// Path returns a file's name on the Disk.
func (d Dir) Path(file string) string { return path.Join(d.Name, file) }

// ManifestPath returns the manifest's name on the Disk.
func (d Dir) ManifestPath() string { return d.Path(d.Prefix + ".manifest") }

// Base names a base.
func (d Dir) Base(seq int64) Part { return d.part(seq, baseEnding) }

// Increment names an incremental file.
func (d Dir) Increment(seq int64) Part { return d.part(seq, incrementEnding) }

func (d Dir) part(seq int64, ending string) Part {
	return Part{fmt.Sprintf("%s.%d.%s", d.Prefix, seq, ending), seq}
}

// ReadManifest returns the zero Manifest if there is none. An empty file counts
// as none, because a new AOF is not forced to disk until its first write.
func (d Dir) ReadManifest() (Manifest, error) {
	file, err := d.Disk.OpenFile(d.ManifestPath(), os.O_RDONLY)
	if errors.Is(err, fs.ErrNotExist) {
		return Manifest{}, nil
	} else if err != nil {
		return Manifest{}, err
	}
	defer file.Close()
	text, err := io.ReadAll(file)
	if err != nil || len(text) == 0 {
		return Manifest{}, err
	}
	m, err := ParseManifest(text)
	if err != nil {
		return m, Damaged(d.Disk, d.ManifestPath(), err)
	}
	return m, nil
}

// Orphan returns a file with data that a new AOF would write over or sweep away,
// or nothing. An earlier attempt at the new one's base is no such file.
func (d Dir) Orphan(base Part, baseSize int) string {
	names, _ := d.Disk.List(d.Name) // there may be no directory yet
	for _, name := range names {
		if _, ending := d.parse(name); ending == "" || ending == draftEnding {
			continue
		}
		if size, _ := Size(d.Disk, d.Path(name)); size > 0 && (name != base.Name || size > int64(baseSize)) {
			return d.Path(name)
		}
	}
	return ""
}

// Draft is a manifest that has been written and has yet to take effect.
type Draft struct {
	Manifest
	dir  Dir
	path string
}

// Draft writes a manifest beside the one in force. seq is that of the base that
// is being made, which keeps apart drafts that are written at the same time.
func (d Dir) Draft(m Manifest, seq int64, durably bool) (Draft, error) {
	draft := Draft{m, d, d.Path(d.part(seq, draftEnding).Name)}
	return draft, WriteFile(d.Disk, draft.path, durably, func(w io.Writer) error {
		_, err := w.Write(m.Bytes())
		return err
	})
}

// Commit puts the manifest in force.
func (d Draft) Commit() error { return d.dir.Disk.Rename(d.path, d.dir.ManifestPath()) }

// Discard removes a draft that was not committed. It may be the zero Draft.
func (d Draft) Discard() {
	if d.path != "" {
		_ = d.dir.Disk.Remove(d.path) // or else a later Sweep does
	}
}

// Sweep makes the current manifest durable, and then removes what it has
// outdated: the files of the one before, and any that a crash left behind.
func (d Dir) Sweep(before, current Manifest) error {
	if err := errors.Join(d.Disk.SyncDir(d.Name), d.Disk.SyncDir(".")); err != nil {
		return err
	}
	names, err := d.Disk.List(d.Name)
	for _, name := range names {
		if before.lists(name) && !current.lists(name) || d.predates(name, current) {
			if removal := d.Disk.Remove(d.Path(name)); !errors.Is(removal, fs.ErrNotExist) {
				err = errors.Join(err, removal)
			}
		}
	}
	return err
}

func (m Manifest) lists(name string) bool {
	return slices.ContainsFunc(m.Parts(), func(part Part) bool { return part.Name == name })
}

// parse takes apart the name of one of the AOF's files. The ending of any other is empty.
func (d Dir) parse(name string) (seq int64, ending string) {
	rest, ours := strings.CutPrefix(name, d.Prefix+".")
	digits, ending, _ := strings.Cut(rest, ".")
	seq, err := strconv.ParseInt(digits, 10, 64)
	if !ours || err != nil || !slices.Contains([]string{baseEnding, oldBaseEnding, incrementEnding, draftEnding}, ending) {
		return 0, ""
	}
	return seq, ending
}

func (d Dir) predates(name string, m Manifest) bool {
	switch seq, ending := d.parse(name); ending {
	case baseEnding, oldBaseEnding, draftEnding:
		return seq < m.Base.Seq
	case incrementEnding:
		return len(m.Increments) > 0 && seq < m.Increments[0].Seq
	}
	return false
}

// WriteFile creates a file, or else leaves none.
func WriteFile(disk host.Disk, name string, durably bool, write func(io.Writer) error) error {
	file, err := disk.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_TRUNC)
	if err != nil {
		return err
	}
	if err = write(file); err == nil && durably {
		err = file.Sync()
	}
	if err = errors.Join(err, file.Close()); err != nil {
		_ = disk.Remove(name)
	}
	return err
}

// Size returns the length of a file.
func Size(disk host.Disk, name string) (int64, error) {
	file, err := disk.OpenFile(name, os.O_RDONLY)
	if err != nil {
		return 0, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return 0, err
	}
	return info.Size(), nil
}

// Damaged returns the error for a file that cannot be loaded.
func Damaged(disk host.Disk, name string, cause error) error {
	return fmt.Errorf("cannot load %s, which is left as it is: %w", filepath.Join(disk.Path(), name), cause)
}
