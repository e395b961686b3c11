package home

import (
	"fmt"
	"os"
	"slices"
)

const tableFormat = "nodes-%d.conf"

// NodeFiles are the names that create-cluster gives one node's files.
type NodeFiles struct {
	Table, Dump, AOF, AOFDir, Log string
	// Directives, which is the sandbox's own, has what CONFIG REWRITE saved.
	Directives string
}

// FilesOf returns the names of the files of the node with a port.
func FilesOf(port int) NodeFiles {
	return NodeFiles{
		Table:  fmt.Sprintf(tableFormat, port),
		Dump:   fmt.Sprintf("dump-%d.rdb", port),
		AOF:    fmt.Sprintf("appendonly-%d.aof", port),
		AOFDir: fmt.Sprintf("appendonlydir-%d", port),
		Log:    fmt.Sprintf("%d.log", port),

		Directives: fmt.Sprintf("directives-%d.json", port),
	}
}

// All returns every name. The AOF is in AOFDir, unless an old server wrote it.
func (f NodeFiles) All() []string {
	leftByACrash := []string{f.Table + ".tmp", "temp-" + f.Dump, "temp-background-" + f.Dump}
	return append(leftByACrash, f.Table, f.Dump, f.AOF, f.AOFDir, f.Log, f.Directives)
}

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

// Missing returns those of the names that no file has yet.
func (h *Home) Missing(names ...string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		_, err := os.Lstat(h.Path(name))
		return !os.IsNotExist(err)
	})
}
