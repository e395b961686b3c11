package export

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/sandbox/internal/certs"
	"github.com/shardlab/shardlab/sandbox/internal/folder"
	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/saved"
	"github.com/shardlab/shardlab/sandbox/internal/settings"
)

// Fleet is a running sandbox's nodes.
type Fleet interface {
	Stored() ([]settings.Stored, error)
	// HoldStill runs f while no node does anything.
	HoldStill(f func() error) error
}

// Exporter exports a running sandbox.
type Exporter struct {
	Blueprint    settings.Blueprint
	Certificates certs.Bundle
	Fleet        Fleet
	// Flush gets all of a node's data onto its disk. It returns the value of
	// appendonly that loads it, or nothing if the node does not run.
	Flush func(ctx context.Context, to report.Audience, port int) (appendOnly string, err error)
}

// Export writes a folder in out for each node.
func (e *Exporter) Export(ctx context.Context, to report.Audience, out string) error {
	out, err := filepath.Abs(out)
	if err != nil {
		return err
	}
	if err := checkTarget(out); err != nil {
		return err
	}
	nodes, err := e.Fleet.Stored()
	if err != nil {
		return err
	}
	for i := range nodes {
		n := &nodes[i]
		appendOnly, err := e.Flush(ctx, to, n.Setup.Place.Port)
		if err != nil {
			return err
		}
		if appendOnly != "" {
			if n.Overrides, err = n.Overrides.With(map[string]string{"appendonly": appendOnly}, n.Setup.Config); err != nil {
				return err
			}
		}
	}
	// A key on its way from one node to another must not be missed at both.
	if err := e.write(out, nodes, e.Fleet.HoldStill); err != nil {
		return err
	}
	to.Say("exported %s to %s; stop the sandbox, and in each folder run: %s", input.Plural(len(nodes), "node"), out, bootCommand(nodes))
	return nil
}

// bootCommand says what to run in the nodes' folders: the program of most, and then the exceptions.
func bootCommand(nodes []settings.Stored) string {
	ports := map[string][]string{}
	for _, n := range nodes {
		product, _, _ := strings.Cut(n.Setup.Config.As(), "-")
		line := product + "-server " + configFile
		ports[line] = append(ports[line], strconv.Itoa(n.Setup.Place.Port))
	}
	lines := slices.SortedFunc(maps.Keys(ports), func(a, b string) int { return cmp.Or(len(ports[b])-len(ports[a]), cmp.Compare(a, b)) })
	for i := 1; i < len(lines); i++ {
		lines[i] = fmt.Sprintf("(for %s: %s)", strings.Join(ports[lines[i]], ", "), lines[i])
	}
	return strings.Join(lines, " ")
}

// Stopped exports the stopped sandbox in a directory.
func Stopped(to report.Audience, dir, out string) error {
	h, s, err := saved.Lock(dir)
	if err != nil {
		return err
	}
	defer h.Unlock()
	var e Exporter
	if e.Blueprint, _, err = settings.NewBlueprint(s, h.Dir); err != nil {
		return err
	}
	if e.Certificates, err = certs.Read(h.Dir); err != nil && s.TLS {
		return err
	}
	nodes := make([]settings.Stored, len(s.Ports))
	for i, port := range s.Ports {
		n := &nodes[i]
		if n.Overrides, err = settings.ReadOverrides(h.Dir, port); err != nil {
			return err
		}
		if n.Setup, err = e.Blueprint.Of(port); err != nil {
			return err
		}
		n.Disk = n.Setup.DiskIn(h.Dir)
	}
	if err := e.write(out, nodes, func(f func() error) error { return f() }); err != nil {
		return err
	}
	to.Say("Exported to %s. Run %s in each node's folder.", out, bootCommand(nodes))
	return nil
}

func (e *Exporter) write(out string, nodes []settings.Stored, holdStill func(func() error) error) (err error) {
	captures := make([]capture, len(nodes))
	defer func() {
		for i := range captures {
			captures[i].close()
		}
	}()
	for i, n := range nodes {
		captures[i].busPort = n.Setup.Place.Bus()
		if captures[i].extra, err = e.extraFiles(n); err != nil {
			return err
		}
	}
	err = holdStill(func() error {
		for i, n := range nodes {
			if err := captures[i].open(n.Disk, n.Setup.Place.Port, n.Setup.Files); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	return writeAll(out, captures)
}

// extraFiles returns what a real server needs beside a node's own files.
func (e *Exporter) extraFiles(n settings.Stored) (map[string][]byte, error) {
	cfg, err := e.Blueprint.ForServer(n.Setup, n.Overrides)
	if err == nil {
		err = cfg.Set("cluster-config-file", tableFile)
	}
	if err != nil {
		return nil, err
	}
	files := map[string][]byte{}
	maps.Copy(files, e.Certificates)
	if name, _ := cfg.Get("aclfile"); name != "" {
		if files[usersFile], err = readFile(n.Disk, name); err != nil {
			return nil, err
		}
		err = cfg.Set("aclfile", usersFile)
	}
	files[configFile] = folder.PortableConfig(cfg.Text())
	return files, err
}
