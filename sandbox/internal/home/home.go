// Package home looks after a sandbox's directory: its lock, its own files, and
// the names of its nodes' files.
package home

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"
)

const (
	lockFile = "sandbox.lock"
	// ignoreFile keeps the token out of version control. Its text also marks a
	// directory as one that a sandbox made, and so may remove.
	ignoreFile = ".gitignore"
	ignoreText = "# Made by shardlab.\n*\n"
)

// ErrLocked means that a running sandbox has the directory.
var ErrLocked = errors.New("the directory is locked")

// Home is a directory that this process has locked.
type Home struct {
	// Dir is its absolute name.
	Dir  string
	lock *flock.Flock
	// held is the file that is locked.
	held fs.FileInfo
}

// Make creates a directory if need be, and locks it.
func Make(dir string) (*Home, error) {
	if _, err := os.Stat(dir); errors.Is(err, fs.ErrNotExist) {
		if err := os.MkdirAll(dir, 0o755); err != nil {
			return nil, err
		}
		if err := os.WriteFile(filepath.Join(dir, ignoreFile), []byte(ignoreText), 0o644); err != nil {
			return nil, err
		}
	}
	return Lock(dir)
}

// Lock locks a directory that exists. The lock is the operating system's, so
// it ends with its process, however that ends.
func Lock(dir string) (*Home, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	for {
		lock := flock.New(filepath.Join(dir, lockFile))
		if err := acquire(lock); err != nil {
			return nil, err
		}
		held, err := lock.Stat()
		if err != nil {
			return nil, errors.Join(err, lock.Unlock())
		}
		// The last owner may have deleted the file between our opening and
		// our locking it. A lock on that file keeps nobody out.
		if h := (&Home{Dir: dir, lock: lock, held: held}); h.stillLocked() {
			_ = h.Remove(ControlFile) // A crash leaves it behind.
			if err := (Swap{h}).Undo(); err != nil {
				return nil, errors.Join(err, lock.Unlock())
			}
			return h, nil
		}
		_ = lock.Unlock()
	}
}

// acquire tries for a moment, because Locked holds a free lock while it looks.
func acquire(lock *flock.Flock) error {
	ctx, cancel := context.WithTimeout(context.Background(), 50*time.Millisecond)
	defer cancel()
	locked, err := lock.TryLockContext(ctx, 5*time.Millisecond)
	if ctx.Err() != nil && !locked {
		locked, err = lock.TryLock() // A busy machine may not have got to it in time.
	}
	switch {
	case err != nil:
		return fmt.Errorf("cannot lock the directory: %w", err)
	case !locked:
		return ErrLocked
	}
	return nil
}

// Locked reports whether some process has a directory locked.
func Locked(dir string) bool {
	lock := flock.New(filepath.Join(dir, lockFile), flock.SetFlag(os.O_RDONLY))
	defer lock.Close()
	free, err := lock.TryRLock()
	return err == nil && !free
}

func (h *Home) stillLocked() bool {
	named, err := os.Stat(h.lock.Path())
	return err == nil && os.SameFile(h.held, named)
}

// Lost reports whether the lock's file has been deleted, moved or replaced, so
// that other processes take the directory for a free one.
func (h *Home) Lost() bool {
	named, err := os.Stat(h.lock.Path())
	return errors.Is(err, fs.ErrNotExist) || err == nil && !os.SameFile(h.held, named)
}

// Unlock frees the directory. If a sandbox made it and none is saved there, it removes it.
func (h *Home) Unlock() {
	if h.Lost() {
		_ = h.lock.Unlock() // What is there now may be another sandbox's.
		return
	}
	// What is left over after an error here does no harm.
	_ = os.Remove(h.Path(ControlFile))
	removed := os.Remove(h.lock.Path()) == nil
	_ = h.lock.Unlock()
	if !removed {
		_ = os.Remove(h.lock.Path()) // Windows cannot remove an open file.
	}
	_, err := os.Stat(h.Path(ShapeFile))
	if text, _ := os.ReadFile(h.Path(ignoreFile)); errors.Is(err, fs.ErrNotExist) && string(text) == ignoreText {
		_ = os.Remove(h.Path(ignoreFile))
		_ = os.Remove(h.Dir) // It stays if it holds anybody else's files.
	}
}

// Path returns the absolute name of a file in the directory.
func (h *Home) Path(name string) string { return filepath.Join(h.Dir, name) }

// Remove deletes files and directories in order, up to the first error. One
// that is already gone is no error.
func (h *Home) Remove(names ...string) error {
	for _, name := range names {
		if err := os.RemoveAll(h.Path(name)); err != nil {
			return err
		}
	}
	return nil
}
