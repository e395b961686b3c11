// Package finished remembers which lessons and puzzles a user has played to their end.
package finished

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/gofrs/flock"
	"github.com/rogpeppe/go-internal/robustio"

	"github.com/shardlab/shardlab/node/input"
)

// version is the newest format of the file.
const version = 1

type file struct {
	Version int `json:"version"`
	// Done may have names from other releases, which are kept.
	Done []string `json:"done"`
}

// Path returns the file's name, in $SHARDLAB_CONFIG_DIR or else the user's configuration directory.
func Path() (string, error) {
	dir := os.Getenv("SHARDLAB_CONFIG_DIR")
	if dir == "" {
		all, err := os.UserConfigDir()
		if err != nil {
			return "", err
		}
		dir = filepath.Join(all, "shardlab")
	}
	return filepath.Join(dir, "progress.json"), nil
}

// Read returns the names in a file. One that does not exist has none.
func Read(path string) ([]string, error) {
	data, err := robustio.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	var f file
	text, err := input.Decode(data)
	if err == nil {
		err = json.Unmarshal([]byte(text), &f)
	}
	switch {
	case f.Version > version:
		return nil, fmt.Errorf("%s has format version %d, and this shardlab reads %d: use a newer one", path, f.Version, version)
	case err != nil:
		return nil, fmt.Errorf("%s is damaged (%w): mend it or delete it", path, err)
	case f.Version < 1:
		return nil, fmt.Errorf("%s has no format version: mend it or delete it", path)
	}
	return f.Done, nil
}

// Add puts a name in a file. It leaves alone one that it cannot read.
func Add(path, name string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	// A lesson in another terminal may end at the same moment.
	lock := flock.New(path + ".lock")
	if err := lock.Lock(); err != nil {
		return err
	}
	defer lock.Close()
	done, err := Read(path)
	if err != nil || slices.Contains(done, name) {
		return err
	}
	text, err := json.MarshalIndent(file{version, append(done, name)}, "", "  ")
	if err == nil {
		err = os.WriteFile(path+".tmp", append(text, '\n'), 0o644)
	}
	if err != nil {
		return err
	}
	return robustio.Rename(path+".tmp", path)
}
