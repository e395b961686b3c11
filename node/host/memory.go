package host

import (
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
)

// Memory returns an empty disk that keeps its files in memory. It outlives the
// nodes that use it and, like a real disk under kill -9, keeps all that they
// wrote, synced or not. It renames files but not directories.
func Memory() Disk {
	return &memoryDisk{entries: map[string]*inode{".": {dir: true}}}
}

type memoryDisk struct {
	// mu also guards the inodes and the open files.
	mu      sync.Mutex
	entries map[string]*inode
}

func (*memoryDisk) Path() string { return "(memory)" }

func (d *memoryDisk) OpenFile(name string, flag int) (File, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	file := &memoryFile{mu: &d.mu, name: name, flag: flag}
	key, found, err := d.lookup(name)
	switch {
	case err != nil:
	case found == nil && flag&os.O_CREATE == 0:
		err = fs.ErrNotExist
	case found == nil:
		found = &inode{}
		d.entries[key] = found
	case flag&os.O_CREATE != 0 && flag&os.O_EXCL != 0:
		err = fs.ErrExist
	case found.dir && file.writable():
		err = syscall.EISDIR
	case flag&os.O_TRUNC != 0:
		found.truncate(0)
	}
	if err != nil {
		return nil, pathError("open", name, err)
	}
	file.inode = found
	return file, nil
}

func (d *memoryDisk) Rename(oldName, newName string) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	from, moved, err := d.existing(oldName)
	if err != nil {
		return pathError("rename", oldName, err)
	}
	to, replaced, err := d.lookup(newName)
	switch {
	case err != nil:
		return pathError("rename", newName, err)
	case moved.dir:
		return pathError("rename", oldName, syscall.EISDIR)
	case replaced != nil && replaced.dir:
		return pathError("rename", newName, fs.ErrExist)
	}
	delete(d.entries, from)
	d.entries[to] = moved
	return nil
}

func (d *memoryDisk) Remove(name string) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	key, found, err := d.existing(name)
	switch {
	case err != nil:
	case key == ".":
		err = fs.ErrInvalid
	case found.dir && len(d.children(key)) > 0:
		err = syscall.ENOTEMPTY
	default:
		delete(d.entries, key)
	}
	return pathError("remove", name, err)
}

func (d *memoryDisk) MkdirAll(name string) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	if !isLocal(name) {
		return pathError("mkdir", name, fs.ErrPermission)
	}
	key := "."
	for part := range strings.SplitSeq(path.Clean(name), "/") {
		key = path.Join(key, part)
		if found := d.entries[key]; found == nil {
			d.entries[key] = &inode{dir: true}
		} else if !found.dir {
			return pathError("mkdir", name, syscall.ENOTDIR)
		}
	}
	return nil
}

func (d *memoryDisk) List(dir string) ([]string, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	key, found, err := d.existing(dir)
	if err == nil && !found.dir {
		err = syscall.ENOTDIR
	}
	if err != nil {
		return nil, pathError("open", dir, err)
	}
	return d.children(key), nil
}

func (d *memoryDisk) SyncDir(dir string) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	_, _, err := d.existing(dir)
	return pathError("open", dir, err)
}

// lookup returns a name's key in entries, and its inode if it has one. It
// fails if the name could not be created.
func (d *memoryDisk) lookup(name string) (key string, found *inode, err error) {
	if !isLocal(name) {
		return "", nil, fs.ErrPermission
	}
	key = path.Clean(name)
	switch parent := d.entries[path.Dir(key)]; {
	case parent == nil:
		return "", nil, fs.ErrNotExist
	case !parent.dir:
		return "", nil, syscall.ENOTDIR
	}
	return key, d.entries[key], nil
}

func (d *memoryDisk) existing(name string) (key string, found *inode, err error) {
	key, found, err = d.lookup(name)
	if err == nil && found == nil {
		err = fs.ErrNotExist
	}
	return key, found, err
}

func (d *memoryDisk) children(dir string) []string {
	names := []string{}
	for key := range d.entries {
		if key != "." && path.Dir(key) == dir {
			names = append(names, path.Base(key))
		}
	}
	slices.Sort(names)
	return names
}

func isLocal(name string) bool { return filepath.IsLocal(filepath.FromSlash(name)) }

func pathError(op, name string, err error) error {
	if err == nil {
		return nil
	}
	return &fs.PathError{Op: op, Path: name, Err: err}
}
