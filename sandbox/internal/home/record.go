package home

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
)

// The sandbox's own files. Only their owner can read them.
const (
	// ShapeFile remembers a cluster between runs.
	ShapeFile = "sandbox.json"
	// ControlFile says how to reach the sandbox that is running.
	ControlFile = "control.json"
	// PendingFile holds the work that verbs have begun and not finished.
	PendingFile = "pending.json"
)

// Version is a format of the sandbox's own files. Each is written in the oldest that can hold it.
type Version int

// The formats.
const (
	First Version = iota + 1
	// WithFolders is the ShapeFile of a cluster with a folder for each node.
	WithFolders
	// WithPlaces is the ShapeFile of a cluster with zones, an endpoint or mapped ports.
	WithPlaces
	// WithVersions is the ShapeFile of a cluster with a node that is not the default version.
	WithVersions

	newest = WithVersions
)

type record[T any] struct {
	Version Version `json:"version"`
	Sandbox T       `json:"sandbox"`
}

// Read returns what Write stored. A missing file is fs.ErrNotExist.
func Read[T any](dir, name string) (T, error) {
	var r record[T]
	path := filepath.Join(dir, name)
	text, err := os.ReadFile(path)
	if err != nil {
		return r.Sandbox, err
	}
	switch err := json.Unmarshal(text, &r); {
	case r.Version > newest:
		return r.Sandbox, fmt.Errorf("%s has format version %d, and this shardlab reads %d: use a newer one", path, r.Version, newest)
	case err != nil:
		return r.Sandbox, fmt.Errorf("%s is damaged (%w): mend it or delete it", path, err)
	case r.Version < First:
		return r.Sandbox, fmt.Errorf("%s is not a sandbox's file: use another directory", path)
	}
	return r.Sandbox, nil
}

// Write stores a value in the first format.
func Write[T any](h *Home, name string, value T) error { return WriteAs(h, name, First, value) }

// WriteAs stores a value under a format's version.
func WriteAs[T any](h *Home, name string, version Version, value T) error {
	return write(h, name, record[T]{version, value}, true)
}

// Jot is Write for a file that must outlast the process but not a power cut. It does not wait for the disk.
func Jot[T any](h *Home, name string, value T) error {
	return write(h, name, record[T]{First, value}, false)
}

func write[T any](h *Home, name string, r record[T], sync bool) error {
	text, err := json.MarshalIndent(r, "", "  ")
	if err != nil {
		return err
	}
	return h.replace(name, append(text, '\n'), sync)
}

// WriteFile replaces a file, whole or not at all, with one that only its owner can read.
func (h *Home) WriteFile(name string, text []byte) error { return h.replace(name, text, true) }

func (h *Home) replace(name string, text []byte, sync bool) error {
	file, err := os.CreateTemp(filepath.Dir(h.Path(name)), filepath.Base(name)+".*.tmp")
	if err != nil {
		return err
	}
	if _, err = file.Write(text); err == nil && sync {
		err = file.Sync()
	}
	if err = errors.Join(err, file.Close()); err == nil {
		err = os.Rename(file.Name(), h.Path(name))
	}
	if err != nil {
		_ = os.Remove(file.Name())
	}
	return err
}
