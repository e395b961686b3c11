package home

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"

	"github.com/shardlab/shardlab/node/host"
)

// AOFParts returns the names, on a node's disk, of what its AOF's directory holds, if it has one.
func (f NodeFiles) AOFParts(disk host.Disk) ([]string, error) {
	dir := filepath.ToSlash(f.AOFDir)
	names, err := disk.List(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	for i, name := range names {
		names[i] = path.Join(dir, name)
	}
	return names, err
}

// Prefix is as much of a node's file as there was when it was opened. The node
// may run on: it appends to a file or replaces it, so a prefix stays as it was.
type Prefix struct {
	file host.File
	size int64
}

// OpenPrefix opens a file, which must not change meanwhile. That is quick.
func OpenPrefix(disk host.Disk, name string) (Prefix, error) {
	file, err := disk.OpenFile(name, os.O_RDONLY)
	if err != nil {
		return Prefix{}, err
	}
	info, err := file.Stat()
	if err != nil {
		return Prefix{}, errors.Join(err, file.Close())
	}
	return Prefix{file, info.Size()}, nil
}

// WriteTo copies it, once.
func (p Prefix) WriteTo(w io.Writer) (int64, error) { return io.CopyN(w, p.file, p.size) }

// Close closes its file.
func (p Prefix) Close() error { return p.file.Close() }
