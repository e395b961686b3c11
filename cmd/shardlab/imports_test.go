package main

import (
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// layers has the module's folders from the bottom up. A package belongs to the
// longest folder that holds it, and imports only from that and from earlier lines.
const layers = `
	node/slot node/host node/frametype
	node/event
	node/internal/base node/internal/flavor
	node/internal/wire
	node/input
	node/internal/system
	node/internal/data
	node/internal/core
	node/internal/service
	node/internal/durability
	node/internal/cluster node/internal/lua
	node/internal/handler
	node
	node/testdata
	node/internal/testbed

	sandbox/internal/failure sandbox/internal/inflight sandbox/internal/ranges sandbox/internal/report sandbox/internal/together sandbox/internal/feed
	sandbox/internal/database sandbox/internal/words sandbox/internal/clock sandbox/internal/home sandbox/internal/logs sandbox/internal/control sandbox/internal/inputs sandbox/internal/table
	sandbox/internal/status sandbox/internal/network sandbox/internal/certs sandbox/internal/folder sandbox/internal/wait
	sandbox/internal/curtain sandbox/internal/settings sandbox/internal/survey sandbox/internal/tap sandbox/internal/reshard
	sandbox/internal/saved sandbox/internal/state sandbox/internal/record
	sandbox/internal/fleet sandbox/internal/operate sandbox/internal/fault sandbox/internal/inject sandbox/internal/timing sandbox/internal/workload sandbox/internal/chaos sandbox/internal/export sandbox/internal/importer sandbox/internal/inventory
	sandbox/internal/keeper
	sandbox/internal/offence sandbox/internal/action sandbox/internal/api
	sandbox/internal/lab
	sandbox
	sandbox/explore sandbox/internal/controltest
	sandbox/sandboxtest sandbox/clients

	presets
	tui
	cmd
`

// placeOf returns the folder of layers that a package belongs to, and its line.
func placeOf(pkg string) (folder string, line int) {
	for i, folders := range strings.Split(layers, "\n") {
		for candidate := range strings.FieldsSeq(folders) {
			if strings.HasPrefix(pkg+"/", candidate+"/") && len(candidate) > len(folder) {
				folder, line = candidate, i
			}
		}
	}
	return folder, line
}

func TestImportsPointOneWay(t *testing.T) {
	t.Parallel()
	const root, module = "../..", "github.com/shardlab/shardlab/"
	err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && slices.Contains([]string{"node_modules", ".git"}, entry.Name()) && entry.IsDir() {
			return fs.SkipDir
		}
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		pkg := strings.TrimPrefix(filepath.ToSlash(filepath.Dir(path)), root+"/")
		folder, line := placeOf(pkg)
		if (folder == "node" || folder == "sandbox" || folder == "") && pkg != folder {
			t.Errorf("%s has no place in the layers", pkg)
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		for _, spec := range file.Imports {
			imported, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), module)
			if other, otherLine := placeOf(imported); ours && other != folder && otherLine >= line {
				t.Errorf("%s imports %s, which is not below it", path, imported)
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}
