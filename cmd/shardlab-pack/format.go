package main

import (
	"io"
	"io/fs"
	"path"
	"time"
)

const (
	summary  = "A whole Valkey/Redis cluster in one process, to test against"
	homepage = "https://" + module
	// manual is the page that both packages carry as their README.
	manual = "docs/packages.md"
)

// packedAt is every file's time, so that the same sources give the same bytes.
var packedAt = time.Date(2000, time.January, 1, 0, 0, 0, 0, time.UTC)

// format is one installer's kind of package.
type format interface {
	fileName(t target) string
	write(w io.Writer, t target, binary []byte) error
}

func newFormats(checkout fs.FS, api api, v version) ([]format, error) {
	python, err := newWheel(checkout, api, v.python)
	if err != nil {
		return nil, err
	}
	node, err := newTarball(checkout, api, v.npm)
	return []format{python, node}, err
}

// file is a file in a package.
type file struct {
	name       string
	data       []byte
	executable bool
}

func (f file) mode() fs.FileMode {
	if f.executable {
		return 0o755
	}
	return 0o644
}

// contents gathers a package's files, and keeps the first error.
type contents struct {
	checkout fs.FS
	files    []file
	err      error
}

func (c *contents) add(name string, data []byte, err error) {
	if c.err == nil {
		c.files, c.err = append(c.files, file{name: name, data: data}), err
	}
}

// copy puts the checkout's files that fit some patterns into a folder. Each must fit one at least.
func (c *contents) copy(folder string, patterns ...string) {
	for _, pattern := range patterns {
		names, _ := fs.Glob(c.checkout, pattern) // A bad pattern fits nothing.
		if len(names) == 0 {
			c.add("", nil, &fs.PathError{Op: "pack", Path: pattern, Err: fs.ErrNotExist})
		}
		for _, name := range names {
			data, err := fs.ReadFile(c.checkout, name)
			c.add(path.Join(folder, path.Base(name)), data, err)
		}
	}
}

// generate puts the files that the templates of those names make into a folder.
func (c *contents) generate(folder string, api api, names ...string) {
	for _, name := range names {
		data, err := render(name, api)
		c.add(path.Join(folder, name), data, err)
	}
}
