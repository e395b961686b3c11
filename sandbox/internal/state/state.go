// Package state is the format of a saved cluster, and the shelf that keeps such
// states. One is a zip file: a manifest, and a folder of files for each node.
package state

import (
	"archive/zip"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/sandbox/internal/home"
	"github.com/shardlab/shardlab/sandbox/internal/settings"
	"github.com/shardlab/shardlab/sandbox/internal/table"
)

const (
	version      = 1
	manifestName = "state.json"
)

// Role is the name that a node's file has in a state, whatever the node calls it.
type Role string

// The roles. The files of a multi-part AOF keep their names, after AOFPart.
const (
	Table     Role = "nodes.conf"
	Dump      Role = "dump.rdb"
	Users     Role = "users.acl"
	SingleAOF Role = "appendonly.aof"
	AOFPart   Role = "appendonlydir/"
)

// NameIn returns the name that the file has on a node's disk, or "" if there is no such role.
func (r Role) NameIn(files home.NodeFiles) string {
	if part, ok := strings.CutPrefix(string(r), string(AOFPart)); ok && filepath.IsLocal(part) {
		return path.Join(filepath.ToSlash(files.AOFDir), part)
	}
	return filepath.ToSlash(map[Role]string{Table: files.Table, Dump: files.Dump, Users: files.Users, SingleAOF: files.AOF}[r])
}

// Manifest is all of a state but the nodes' files.
type Manifest struct {
	Version int       `json:"version"`
	SavedAt time.Time `json:"saved_at"`
	// Ready says that the cluster was, and so will be again.
	Ready         bool  `json:"ready"`
	Keys          int   `json:"keys"`
	SkippedMillis int64 `json:"skipped_ms,omitempty"`
	// Pending is what verbs had left to do.
	Pending json.RawMessage `json:"pending,omitempty"`
	settings.Versions
	// Nodes are in the order of their ports.
	Nodes []Node `json:"nodes"`
	// Roll, if there is one, stands for the nodes' tables.
	Roll *table.Roll `json:"roll,omitempty"`
}

// Node is what a node has beside its files.
type Node struct {
	Port      int                `json:"port"`
	Overrides settings.Overrides `json:"overrides,omitempty"`
	Zone      string             `json:"zone,omitempty"`

	// These were only in its memory: what CONFIG SET had changed, ACL LIST, and the cache of scripts.
	Changed map[string]string `json:"changed,omitempty"`
	Users   []string          `json:"users,omitempty"`
	Scripts [][]byte          `json:"scripts,omitempty"`
}

// Ports returns the nodes' ports, in order.
func (m Manifest) Ports() (ports []int) {
	for _, n := range m.Nodes {
		ports = append(ports, n.Port)
	}
	return ports
}

// Zones returns the zone of each node that is in one, by port.
func (m Manifest) Zones() map[int]string {
	zones := map[int]string{}
	for _, n := range m.Nodes {
		if n.Zone != "" {
			zones[n.Port] = n.Zone
		}
	}
	return zones
}

// State is a saved cluster that is open for reading.
type State struct {
	Manifest
	// Size is its length in bytes.
	Size int64
	io.Closer
	files map[int]map[Role]*zip.File
}

func read(source io.ReaderAt, size int64) (*State, error) {
	archive, err := zip.NewReader(source, size)
	if err != nil {
		return nil, damaged(err)
	}
	s := &State{Size: size, files: map[int]map[Role]*zip.File{}}
	text, err := fs.ReadFile(archive, manifestName)
	if err == nil {
		err = json.Unmarshal(text, &s.Manifest)
	}
	if s.Version > version {
		return nil, fmt.Errorf("has format version %d, and this shardlab reads %d: use a newer one", s.Version, version)
	}
	if err = cmp.Or(err, s.check()); err != nil {
		return nil, damaged(err)
	}
	for _, n := range s.Nodes {
		s.files[n.Port] = map[Role]*zip.File{}
	}
	for _, file := range archive.File {
		folder, role, _ := strings.Cut(file.Name, "/")
		if port, _ := strconv.Atoi(folder); s.files[port] != nil && Role(role).NameIn(home.FilesOf(port)) != "" {
			s.files[port][Role(role)] = file
		}
	}
	return s, nil
}

func damaged(cause error) error { return fmt.Errorf("is damaged (%v)", cause) } //nolint:errorlint // A missing part is no missing state.

func (m Manifest) check() error {
	if m.Version < 1 || len(m.Nodes) == 0 || m.SkippedMillis < 0 || m.Roll != nil && len(m.Roll.Members) != len(m.Nodes) {
		return errors.New("its manifest describes no cluster")
	}
	last := 0
	for _, port := range m.Ports() {
		if port <= last {
			return errors.New("its ports are out of order")
		}
		last = port
	}
	return nil
}

// verify reads every file against its checksum.
func (s *State) verify() error {
	for _, files := range s.files {
		for _, file := range files {
			if err := copyOut(io.Discard, file); err != nil {
				return damaged(fmt.Errorf("%s: %w", file.Name, err))
			}
		}
	}
	return nil
}

func copyOut(w io.Writer, file *zip.File) error {
	content, err := file.Open()
	if err != nil {
		return err
	}
	defer content.Close()
	_, err = io.Copy(w, content)
	return err
}

// Tables returns each node's nodes.conf.
func (s *State) Tables() ([][]byte, error) {
	if s.Roll != nil {
		return s.Roll.Tables(), nil
	}
	tables := make([][]byte, len(s.Nodes))
	for i, n := range s.Nodes {
		var text strings.Builder
		if file := s.files[n.Port][Table]; file != nil {
			if err := copyOut(&text, file); err != nil {
				return nil, err
			}
		}
		tables[i] = []byte(text.String())
	}
	return tables, nil
}

// Unpack writes a node's files to an empty disk, with a table in place of the one that was saved.
func (s *State) Unpack(port int, table []byte, disk host.Disk, names home.NodeFiles) error {
	for role, file := range s.files[port] {
		if role == Table {
			continue
		}
		if err := create(disk, role.NameIn(names), func(w io.Writer) error { return copyOut(w, file) }); err != nil {
			return err
		}
	}
	if len(table) == 0 {
		return nil
	}
	return create(disk, Table.NameIn(names), writing(table))
}

func create(disk host.Disk, name string, write func(io.Writer) error) error {
	if dir := path.Dir(name); dir != "." {
		if err := disk.MkdirAll(dir); err != nil {
			return err
		}
	}
	file, err := disk.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL)
	if err != nil {
		return err
	}
	return errors.Join(write(file), file.Close())
}

func writing(text []byte) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(text)
		return err
	}
}
