package home

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
)

const tableFormat = "nodes-%d.conf"

// NodeFiles are the names of one node's files.
type NodeFiles struct {
	// Dir is the node's disk: a folder in the sandbox's directory, or that itself if empty.
	Dir string
	// These are on the disk. Users has what ACL SAVE saved.
	Table, Dump, AOF, AOFDir, Users string
	// These are in the sandbox's directory. Directives has what CONFIG REWRITE saved.
	Log, Directives string
}

// FilesOf returns the names that create-cluster gives the files of the node with a port.
func FilesOf(port int) NodeFiles {
	return NodeFiles{
		Table:  fmt.Sprintf(tableFormat, port),
		Dump:   fmt.Sprintf("dump-%d.rdb", port),
		AOF:    fmt.Sprintf("appendonly-%d.aof", port),
		AOFDir: fmt.Sprintf("appendonlydir-%d", port),
		Log:    fmt.Sprintf("%d.log", port),

		Users:      fmt.Sprintf("sandbox-users-%d.acl", port),
		Directives: fmt.Sprintf("directives-%d.json", port),
	}
}

// Data returns the names, from the sandbox's directory, of all that may be on
// the disk. The AOF is in AOFDir, unless an old server wrote it.
func (f NodeFiles) Data() []string {
	names := []string{
		f.Table + ".tmp", f.Users + ".tmp", "temp-" + f.Dump, "temp-background-" + f.Dump, // left by a crash
		f.Table, f.Dump, f.AOF, f.AOFDir, f.Users,
	}
	for i, name := range names {
		names[i] = filepath.Join(f.Dir, name)
	}
	return names
}

// All returns every name, from the sandbox's directory.
func (f NodeFiles) All() []string { return append(f.Data(), f.Log, f.Directives) }

// Ports returns, in order, the ports of the nodes that have left a table in the directory.
func (h *Home) Ports() ([]int, error) {
	entries, err := os.ReadDir(h.Dir)
	var ports []int
	for _, entry := range entries {
		var port int
		if _, err := fmt.Sscanf(entry.Name(), tableFormat, &port); err == nil && entry.Name() == FilesOf(port).Table {
			ports = append(ports, port)
		}
	}
	slices.Sort(ports)
	return ports, err
}

// HasAny reports whether a file has one of the names.
func (h *Home) HasAny(names ...string) bool { return len(h.Missing(names...)) < len(names) }

// Missing returns those of the names that no file has yet.
func (h *Home) Missing(names ...string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		_, err := os.Lstat(h.Path(name))
		return !os.IsNotExist(err)
	})
}
