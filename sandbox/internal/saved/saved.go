// Package saved finds and deletes the files of a sandbox that need not be running.
package saved

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/shardlab/shardlab/sandbox/internal/certs"
	"github.com/shardlab/shardlab/sandbox/internal/control"
	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/folder"
	"github.com/shardlab/shardlab/sandbox/internal/home"
	"github.com/shardlab/shardlab/sandbox/internal/settings"
)

// Clean deletes a stopped sandbox's files and no others.
func Clean(dir string) error {
	return whileStopped(dir, func(h *home.Home, s settings.Settings) error {
		for _, port := range s.Ports {
			files := home.FilesOf(port)
			if s.Folders {
				// Without its configuration, nothing says which of a folder's files are the node's.
				if f, err := folder.Read(h.Dir, port); err == nil {
					files = f.Files
				} else if !errors.Is(err, fs.ErrNotExist) {
					return err
				}
			}
			if err := RemoveNode(h, port, files); err != nil {
				return err
			}
		}
		return h.Remove(OwnFiles()...)
	})
}

// CleanLogs is Clean for the nodes' logs alone.
func CleanLogs(dir string) error {
	return whileStopped(dir, func(h *home.Home, s settings.Settings) error {
		var names []string
		for _, port := range s.Ports {
			names = append(names, home.FilesOf(port).Log)
		}
		return h.Remove(names...)
	})
}

// LogFiles returns the path of each node's log, by port, whether the sandbox
// in a directory is running or not.
func LogFiles(dir string) (map[int]string, error) {
	s, err := Settings(dir)
	if err != nil {
		return nil, err
	}
	paths := map[int]string{}
	for _, port := range s.Ports {
		paths[port] = filepath.Join(dir, home.FilesOf(port).Log)
	}
	return paths, nil
}

// Settings returns those of the sandbox in a directory.
func Settings(dir string) (settings.Settings, error) {
	s, err := settings.Read(dir)
	if errors.Is(err, fs.ErrNotExist) {
		err = failure.Reworded(fs.ErrNotExist, "there is no sandbox in "+dir)
	}
	return s, err
}

// OwnFiles returns the files that belong to no node. The one that lists the
// nodes comes last, so that an interrupted Clean can be run again.
func OwnFiles() []string {
	return append(certs.Files(), home.StatesDir, home.PendingFile, home.ShapeFile)
}

// RemoveNode deletes a node's files, and never a configuration file that the user wrote.
func RemoveNode(h *home.Home, port int, files home.NodeFiles) error {
	if err := h.Remove(files.All()...); err != nil || files.Dir == "" {
		return err
	}
	return folder.Unmake(h.Dir, port)
}

// Lock locks the stopped sandbox in a directory, and returns its settings.
func Lock(dir string) (*home.Home, settings.Settings, error) {
	// To lock would make a directory that is not there.
	s, err := Settings(dir)
	if err != nil {
		return nil, s, err
	}
	h, err := home.Lock(dir)
	if err != nil {
		return nil, s, ExplainLock(dir, err)
	}
	// The lock may have taken back a reset, and with it the settings.
	if s, err = Settings(dir); err != nil {
		h.Unlock()
		return nil, s, err
	}
	return h, s, nil
}

// whileStopped calls f with a directory locked, unless no sandbox is saved there.
func whileStopped(dir string, f func(*home.Home, settings.Settings) error) error {
	if _, err := os.Stat(dir); errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	h, err := home.Lock(dir)
	if err != nil {
		return ExplainLock(dir, err)
	}
	defer h.Unlock()
	s, err := settings.Read(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	return f(h, s)
}

// ExplainLock words the error of locking a directory that a running sandbox has.
func ExplainLock(dir string, err error) error {
	if !errors.Is(err, home.ErrLocked) {
		return err
	}
	if running, err := home.Read[control.File](dir, home.ControlFile); err == nil {
		return fmt.Errorf("%w in %s (pid %d): stop it first, or use another directory", failure.ErrRunning, dir, running.PID)
	}
	return fmt.Errorf("%w in %s: stop it first, or use another directory", failure.ErrRunning, dir)
}
