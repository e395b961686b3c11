package nodetest

import (
	"io/fs"
	"maps"
	"os"
	"path"
	"slices"
	"sync"

	"github.com/shardlab/shardlab/node/host"
)

// Disk is a disk in memory that can fail, and that knows what a loss of power
// would leave of it. Its files must be written from start to end.
type Disk struct {
	host.Disk

	mu    sync.Mutex
	fault Fault
	// names are the files and directories, and durable those that SyncDir has covered.
	names, durable map[string]*content
}

// content is a file's, or nil for a directory.
type content struct{ written, synced []byte }

// Op is a kind of change to a Disk.
type Op string

// The changes.
const (
	Create   Op = "create"
	Write    Op = "write"
	Sync     Op = "sync"
	Truncate Op = "truncate"
	Rename   Op = "rename"
	Remove   Op = "remove"
)

// Fault is asked before each change, and may wait. An error fails the change,
// though a Write gets halfway first.
type Fault func(op Op, name string) error

// Failing returns a Fault that fails some kinds of change.
func Failing(err error, ops ...Op) Fault {
	return func(op Op, _ string) error {
		if slices.Contains(ops, op) {
			return err
		}
		return nil
	}
}

// Files is the content of a Disk, by name.
type Files map[string]string

// NewDisk returns an empty disk.
func NewDisk() *Disk {
	return &Disk{Disk: host.Memory(), names: map[string]*content{}, durable: map[string]*content{}}
}

// DiskWith returns a disk that durably holds some files.
func DiskWith(files Files) *Disk {
	d := NewDisk()
	for name, text := range files {
		// None of this can fail in memory.
		_ = d.MkdirAll(path.Dir(name))
		file, _ := d.OpenFile(name, os.O_WRONLY|os.O_CREATE)
		_, _ = file.Write([]byte(text))
		_ = file.Sync()
	}
	d.durable = maps.Clone(d.names)
	return d
}

// SetFault replaces the disk's Fault. nil mends the disk.
func (d *Disk) SetFault(fault Fault) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.fault = fault
}

// Files returns all that has been written, which is what kill -9 would leave.
func (d *Disk) Files() Files {
	d.mu.Lock()
	defer d.mu.Unlock()
	return image(d.names, func(c *content) []byte { return c.written })
}

// AfterPowerCut returns the two worst things that a loss of power could leave.
// Neither has data that was not synced. In the first, no name was changed that
// was not synced either, and in the second they all were.
func (d *Disk) AfterPowerCut() []Files {
	d.mu.Lock()
	defer d.mu.Unlock()
	synced := func(c *content) []byte { return c.synced }
	return []Files{image(d.durable, synced), image(d.names, synced)}
}

func image(names map[string]*content, read func(*content) []byte) Files {
	files := Files{}
	for name, c := range names {
		if _, reachable := names[path.Dir(name)]; c != nil && (reachable || path.Dir(name) == ".") {
			files[name] = string(read(c))
		}
	}
	return files
}

// change makes a change, unless the Fault objects.
func (d *Disk) change(op Op, name string, apply func() error) error {
	d.mu.Lock()
	fault := d.fault
	d.mu.Unlock()
	if fault != nil {
		if err := fault(op, name); err != nil {
			return &fs.PathError{Op: string(op), Path: name, Err: err}
		}
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	return apply()
}

// OpenFile implements host.Disk. Opening a file to write it counts as a Create.
func (d *Disk) OpenFile(name string, flag int) (host.File, error) {
	if flag == os.O_RDONLY {
		return d.Disk.OpenFile(name, flag)
	}
	f := &file{disk: d, name: name}
	err := d.change(Create, name, func() (err error) {
		if f.File, err = d.Disk.OpenFile(name, flag); err != nil {
			return err
		}
		if d.names[name] == nil {
			d.names[name] = &content{}
		}
		if f.content = d.names[name]; flag&os.O_TRUNC != 0 {
			f.written = nil
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return f, nil
}

// MkdirAll implements host.Disk.
func (d *Disk) MkdirAll(name string) error {
	if _, err := d.List(name); err == nil {
		return nil
	}
	return d.change(Create, name, func() error {
		d.names[name] = nil
		return d.Disk.MkdirAll(name)
	})
}

// Rename implements host.Disk.
func (d *Disk) Rename(oldName, newName string) error {
	return d.change(Rename, newName, func() error {
		err := d.Disk.Rename(oldName, newName)
		if err == nil {
			d.names[newName] = d.names[oldName]
			delete(d.names, oldName)
		}
		return err
	})
}

// Remove implements host.Disk.
func (d *Disk) Remove(name string) error {
	return d.change(Remove, name, func() error {
		delete(d.names, name)
		return d.Disk.Remove(name)
	})
}

// SyncDir implements host.Disk.
func (d *Disk) SyncDir(dir string) error {
	return d.change(Sync, dir, func() error {
		maps.DeleteFunc(d.durable, func(name string, _ *content) bool { return path.Dir(name) == dir })
		for name, c := range d.names {
			if path.Dir(name) == dir {
				d.durable[name] = c
			}
		}
		return d.Disk.SyncDir(dir)
	})
}

type file struct {
	host.File
	*content
	disk *Disk
	name string
}

func (f *file) Write(p []byte) (n int, err error) {
	write := func(p []byte) (err error) {
		n, err = f.File.Write(p)
		f.written = append(f.written, p[:n]...)
		return err
	}
	if err = f.disk.change(Write, f.name, func() error { return write(p) }); err != nil {
		f.disk.mu.Lock()
		defer f.disk.mu.Unlock()
		_ = write(p[:len(p)/2])
	}
	return n, err
}

func (f *file) Sync() error {
	return f.disk.change(Sync, f.name, func() error {
		err := f.File.Sync()
		if err == nil {
			f.synced = f.written
		}
		return err
	})
}

func (f *file) Truncate(size int64) error {
	return f.disk.change(Truncate, f.name, func() error {
		f.written = slices.Clone(f.written[:size])
		return f.File.Truncate(size)
	})
}
