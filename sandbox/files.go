package sandbox

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/shardlab/shardlab/sandbox/internal/certs"
	"github.com/shardlab/shardlab/sandbox/internal/home"
)

// Clean deletes a stopped sandbox's files and no others, and then its
// directory if it made that and nothing is left in it. It succeeds if there is
// nothing to delete, and fails with [ErrRunning] while the sandbox runs.
func Clean(dir string) error {
	return removeFiles(dir, ownedFiles)
}

// CleanLogs is [Clean] for the nodes' logs alone.
func CleanLogs(dir string) error {
	return removeFiles(dir, func(ports []int) (names []string) {
		for _, port := range ports {
			names = append(names, home.FilesOf(port).Log)
		}
		return names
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

// ownedFiles returns every file that a stopped sandbox may have. The one that
// lists the others comes last, so that an interrupted Clean can be run again.
func ownedFiles(ports []int) []string {
	names := certs.Files()
	for _, port := range ports {
		names = append(names, home.FilesOf(port).All()...)
	}
	return append(names, home.PendingFile, home.ShapeFile)
}

func removeFiles(dir string, names func(ports []int) []string) error {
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
	return h.Remove(names(saved.Ports)...)
}
