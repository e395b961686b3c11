package sandbox

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/shardlab/shardlab/sandbox/internal/certs"
	"github.com/shardlab/shardlab/sandbox/internal/folder"
	"github.com/shardlab/shardlab/sandbox/internal/home"
)

// Clean deletes a stopped sandbox's files and no others, and then its
// directory if it made that and nothing is left in it. It succeeds if there is
// nothing to delete, and fails with [ErrRunning] while the sandbox runs.
func Clean(dir string) error {
	return whileStopped(dir, func(h *home.Home, saved settings) error {
		for _, port := range saved.Ports {
			files := home.FilesOf(port)
			if saved.Folders {
				// Without its configuration, nothing says which of a folder's files are the node's.
				if f, err := folder.Read(h.Dir, port); err == nil {
					files = f.Files
				} else if !errors.Is(err, fs.ErrNotExist) {
					return err
				}
			}
			if err := removeNode(h, port, files); err != nil {
				return err
			}
		}
		return h.Remove(sandboxFiles()...)
	})
}

// CleanLogs is [Clean] for the nodes' logs alone.
func CleanLogs(dir string) error {
	return whileStopped(dir, func(h *home.Home, saved settings) error {
		var names []string
		for _, port := range saved.Ports {
			names = append(names, home.FilesOf(port).Log)
		}
		return h.Remove(names...)
	})
}

// LogFiles returns the path of each node's log, by port, whether the sandbox
// in a directory is running or not.
func LogFiles(dir string) (map[int]string, error) {
	saved, err := savedSandbox(dir)
	if err != nil {
		return nil, err
	}
	paths := map[int]string{}
	for _, port := range saved.Ports {
		paths[port] = filepath.Join(dir, home.FilesOf(port).Log)
	}
	return paths, nil
}

func savedSandbox(dir string) (settings, error) {
	saved, err := readSettings(dir)
	if errors.Is(err, fs.ErrNotExist) {
		err = fmt.Errorf("there is no sandbox in %s", dir)
	}
	return saved, err
}

// sandboxFiles returns the files that belong to no node. The one that lists the
// nodes comes last, so that an interrupted Clean can be run again.
func sandboxFiles() []string { return append(certs.Files(), home.PendingFile, home.ShapeFile) }

// removeNode deletes a node's files, and never a configuration file that the user wrote.
func removeNode(h *home.Home, port int, files home.NodeFiles) error {
	if err := h.Remove(files.All()...); err != nil || files.Dir == "" {
		return err
	}
	return folder.Unmake(h.Dir, port)
}

// whileStopped calls f with a directory locked, unless no sandbox is saved there.
func whileStopped(dir string, f func(*home.Home, settings) error) error {
	if _, err := os.Stat(dir); errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	h, err := home.Lock(dir)
	if err != nil {
		return explainLock(dir, err)
	}
	defer h.Unlock()
	saved, err := readSettings(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	return f(h, saved)
}
