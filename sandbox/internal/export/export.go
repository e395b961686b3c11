// Package export copies nodes' files into folders that real servers boot.
package export

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"

	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/sandbox/internal/home"
	"github.com/shardlab/shardlab/sandbox/internal/table"
)

// The names of a folder's files, beside those of its data.
const (
	configFile = "valkey.conf"
	tableFile  = "nodes.conf"
	usersFile  = "users.acl"
)

// capture is one node's files as they were at one moment.
type capture struct {
	port  int
	files []file
	table []byte
	// busPort is the one that its directives lead to, whichever it has in the sandbox.
	busPort int
	// extra are more files for its folder, by name. They may hold secrets.
	extra map[string][]byte
}

type file struct {
	name string
	home.Prefix
}

// open opens a node's files, each as a [home.Prefix]. close must follow, even after an error.
func (n *capture) open(disk host.Disk, port int, names home.NodeFiles) error {
	n.port = port
	parts, err := names.AOFParts(disk)
	if err != nil {
		return err
	}
	if n.table, err = readFile(disk, names.Table); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	for _, name := range append([]string{names.Dump, names.AOF}, parts...) {
		opened, err := home.OpenPrefix(disk, name)
		if err == nil {
			n.files = append(n.files, file{name, opened})
		} else if !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

// readFile reads a file as a node does: from its disk, unless the name is absolute.
func readFile(disk host.Disk, name string) ([]byte, error) {
	if filepath.IsAbs(name) {
		return os.ReadFile(name)
	}
	opened, err := disk.OpenFile(name, os.O_RDONLY)
	if err != nil {
		return nil, err
	}
	defer opened.Close()
	return io.ReadAll(opened)
}

// close lets go of what was captured.
func (n *capture) close() {
	for _, f := range n.files {
		f.Close()
	}
}

// checkTarget returns an error unless out is missing or an empty directory.
func checkTarget(out string) error {
	entries, err := os.ReadDir(out)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case len(entries) > 0:
		return fmt.Errorf("%s is not empty: export to a new directory", out)
	}
	return err
}

// writeAll makes a folder in out for each node, or else for none.
func writeAll(out string, nodes []capture) error {
	if err := checkTarget(out); err != nil {
		return err
	}
	addresses := make([]table.Node, len(nodes))
	for i, n := range nodes {
		addresses[i] = table.Node{Table: n.table, BusPort: n.busPort}
	}
	tables := table.Readdress(addresses)
	folder := func(n capture) string { return filepath.Join(out, strconv.Itoa(n.port)) }
	for i, n := range nodes {
		if err := n.write(folder(n), tables[i]); err != nil {
			for _, written := range nodes[:i+1] {
				err = errors.Join(err, os.RemoveAll(folder(written)))
			}
			return err
		}
	}
	return nil
}

func (n *capture) write(folder string, table []byte) error {
	for name, text := range n.extra {
		if err := create(filepath.Join(folder, name), 0o600, bytes.NewReader(text)); err != nil {
			return err
		}
	}
	for _, f := range n.files {
		if err := create(filepath.Join(folder, f.name), 0o644, f); err != nil {
			return err
		}
	}
	if len(table) == 0 {
		return nil
	}
	return create(filepath.Join(folder, tableFile), 0o644, bytes.NewReader(portableTable(table)))
}

func create(name string, mode fs.FileMode, content io.WriterTo) error {
	if err := os.MkdirAll(filepath.Dir(name), 0o755); err != nil {
		return err
	}
	out, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	_, err = content.WriteTo(out)
	return errors.Join(err, out.Close())
}
