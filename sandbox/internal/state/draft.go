package state

import (
	"archive/zip"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"time"

	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/sandbox/internal/home"
)

// Draft is a cluster as it was at one moment, on its way to a shelf. Close must follow.
type Draft struct {
	Manifest
	parts []part
}

type part struct {
	port    int
	role    Role
	content Content
}

// Content is a file that has been captured.
type Content interface {
	io.WriterTo
	io.Closer
}

// Add gives a node a file.
func (d *Draft) Add(port int, role Role, content Content) {
	d.parts = append(d.parts, part{port, role, content})
}

// Clone adds those files of a node's disk that are there, each as a [home.Prefix].
func (d *Draft) Clone(port int, disk host.Disk, names home.NodeFiles, roles ...Role) error {
	for _, role := range roles {
		file, err := home.OpenPrefix(disk, role.NameIn(names))
		if err == nil {
			d.Add(port, role, file)
		} else if !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

// CloneData is Clone for every file that holds keys.
func (d *Draft) CloneData(port int, disk host.Disk, names home.NodeFiles) error {
	parts, err := names.AOFParts(disk)
	if err != nil {
		return err
	}
	roles := []Role{Dump, SingleAOF}
	for _, name := range parts {
		roles = append(roles, AOFPart+Role(path.Base(name)))
	}
	return d.Clone(port, disk, names, roles...)
}

// redraft returns a draft that is the same as a state, which must stay open for as long.
func redraft(s *State) *Draft {
	d := &Draft{Manifest: s.Manifest}
	for port, files := range s.files {
		for role, file := range files {
			d.Add(port, role, packed{file})
		}
	}
	return d
}

type packed struct{ file *zip.File }

func (p packed) WriteTo(w io.Writer) (int64, error) {
	return int64(p.file.UncompressedSize64), copyOut(w, p.file)
}
func (packed) Close() error { return nil }

// Close lets go of what was captured.
func (d *Draft) Close() {
	for _, p := range d.parts {
		_ = p.content.Close() // It was only read.
	}
}

func (d *Draft) write(ctx context.Context, w io.Writer) error {
	d.Version, d.SavedAt = version, time.Now().UTC().Truncate(time.Second)
	archive := zip.NewWriter(interruptible{ctx, w})
	// Nothing is compressed: an RDB does that for itself, and a reset must be quick.
	begin := func(name string) (io.Writer, error) {
		return archive.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Store, Modified: d.SavedAt})
	}
	entry, err := begin(manifestName)
	if err != nil {
		return err
	}
	manifest := json.NewEncoder(entry)
	manifest.SetIndent("", "  ")
	if err := manifest.Encode(d.Manifest); err != nil {
		return err
	}
	for _, p := range d.parts {
		if entry, err = begin(fmt.Sprint(p.port, "/", p.role)); err == nil {
			_, err = p.content.WriteTo(entry)
		}
		if err != nil {
			return fmt.Errorf("the %s of %d: %w", p.role, p.port, err)
		}
	}
	return archive.Close()
}

type interruptible struct {
	ctx context.Context
	w   io.Writer
}

func (i interruptible) Write(p []byte) (int, error) {
	if i.ctx.Err() != nil {
		return 0, context.Cause(i.ctx)
	}
	return i.w.Write(p)
}
