package process

import (
	"errors"
	"io"
	"io/fs"
	"sync"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/host"
)

var errAbandoned = errors.New("the node has been killed")

// fence stands between a process and its world. A goroutine cannot be killed,
// so one that is abandoned is shut in instead: its successor has the same files.
type fence struct {
	mu    sync.RWMutex // is read-locked by whatever is passing
	shut  bool
	files sync.Map // the *fencedFile that are open
}

func (f *fence) pass(op func() error) error {
	f.mu.RLock()
	defer f.mu.RUnlock()
	if f.shut {
		return errAbandoned
	}
	return op()
}

func passWith[T any](f *fence, op func() (T, error)) (result T, err error) {
	err = f.pass(func() (err error) {
		result, err = op()
		return err
	})
	return result, err
}

func (f *fence) tell(callback func()) {
	_ = f.pass(func() error {
		callback()
		return nil
	})
}

// close waits for what is passing, and lets nothing through after it.
func (f *fence) close() {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.shut = true
	for file := range f.files.Range {
		_ = file.(*fencedFile).file.Close()
	}
}

// around fences a world. Its network needs none: an exit closes the sockets,
// and no more are opened.
func (f *fence) around(open World) World {
	fenced := open
	fenced.Disk = fencedDisk{open.Disk, f}
	fenced.OnEvent = func(e event.Event) { f.tell(func() { open.OnEvent(e) }) }
	fenced.OnChange = func() {
		if open.OnChange != nil {
			f.tell(open.OnChange)
		}
	}
	if open.Log != nil {
		fenced.Log = fencedWriter{open.Log, f}
	}
	return fenced
}

type fencedWriter struct {
	writer io.Writer
	fence  *fence
}

func (w fencedWriter) Write(p []byte) (int, error) {
	return passWith(w.fence, func() (int, error) { return w.writer.Write(p) })
}

type fencedDisk struct {
	disk  host.Disk
	fence *fence
}

func (d fencedDisk) Path() string { return d.disk.Path() }

func (d fencedDisk) OpenFile(name string, flag int) (host.File, error) {
	return passWith(d.fence, func() (host.File, error) {
		file, err := d.disk.OpenFile(name, flag)
		if err != nil {
			return nil, err
		}
		fenced := &fencedFile{fencedWriter{file, d.fence}, file}
		d.fence.files.Store(fenced, nil)
		return fenced, nil
	})
}

func (d fencedDisk) Rename(oldName, newName string) error {
	return d.fence.pass(func() error { return d.disk.Rename(oldName, newName) })
}

func (d fencedDisk) Remove(name string) error {
	return d.fence.pass(func() error { return d.disk.Remove(name) })
}

func (d fencedDisk) MkdirAll(name string) error {
	return d.fence.pass(func() error { return d.disk.MkdirAll(name) })
}

func (d fencedDisk) List(dir string) ([]string, error) {
	return passWith(d.fence, func() ([]string, error) { return d.disk.List(dir) })
}

func (d fencedDisk) SyncDir(dir string) error {
	return d.fence.pass(func() error { return d.disk.SyncDir(dir) })
}

type fencedFile struct {
	fencedWriter
	file host.File
}

func (f *fencedFile) Read(p []byte) (int, error) {
	return passWith(f.fence, func() (int, error) { return f.file.Read(p) })
}

func (f *fencedFile) Stat() (fs.FileInfo, error) { return passWith(f.fence, f.file.Stat) }

func (f *fencedFile) Sync() error { return f.fence.pass(f.file.Sync) }

func (f *fencedFile) Truncate(size int64) error {
	return f.fence.pass(func() error { return f.file.Truncate(size) })
}

func (f *fencedFile) Close() error {
	return f.fence.pass(func() error {
		f.fence.files.Delete(f)
		return f.file.Close()
	})
}
