// Package folder reads the layout of the cluster tutorial: a folder for each
// port, with the node's own configuration file, its nodes.conf and its data.
package folder

import (
	"cmp"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox/internal/home"
	"github.com/shardlab/shardlab/sandbox/internal/inputs"
)

// configNames are those that a folder's file may have. The first that is there counts.
func configNames() []string { return []string{"valkey.conf", "redis.conf"} }

// Folder is one node's folder, as its configuration file describes it.
type Folder struct {
	Files home.NodeFiles
	// BusPort is 0 for the usual one.
	BusPort int
	// TLS says that the folder's port is its tls-port.
	TLS bool
	// Bind is the first address that it binds.
	Bind string

	// path, file and data are absolute: the folder, its configuration and its dir.
	path, file, data string
	text             []byte
}

// Ports returns, in order, the ports of the folders in dir that have a configuration file.
func Ports(dir string) ([]int, error) {
	entries, err := os.ReadDir(dir)
	var ports []int
	for _, entry := range entries {
		port, err := strconv.ParseUint(entry.Name(), 10, 16)
		if err == nil && port > 0 && configIn(pathOf(dir, int(port))) != "" {
			ports = append(ports, int(port))
		}
	}
	slices.Sort(ports)
	return slices.Compact(ports), err
}

func pathOf(dir string, port int) string { return filepath.Join(dir, strconv.Itoa(port)) }

func configIn(path string) string {
	for _, name := range configNames() {
		if file := filepath.Join(path, name); exists(file) {
			return file
		}
	}
	return ""
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// Read describes the folder of a port in dir, which is absolute. If it has no
// configuration file, the error is fs.ErrNotExist.
func Read(dir string, port int) (Folder, error) {
	f := Folder{path: pathOf(dir, port)}
	if f.file = configIn(f.path); f.file == "" {
		return f, missingConfig(f.path)
	}
	var err error
	if f.text, err = os.ReadFile(f.file); err != nil {
		return f, err
	}
	cfg := node.DefaultConfig()
	// A port that the file leaves out was given on the server's command line.
	if err := set(&cfg, map[string]string{"port": strconv.Itoa(port)}); err != nil {
		return f, err
	}
	if _, err := f.load(&cfg); err != nil {
		return f, err
	}
	f.TLS = get(cfg, "tls-port") == strconv.Itoa(port)
	if stated := get(cfg, "port"); !f.TLS && stated != strconv.Itoa(port) {
		return f, fmt.Errorf("%s says port %s, and its folder says %d: make them agree", f.file, stated, port)
	}
	f.BusPort, _ = strconv.Atoi(get(cfg, "cluster-port"))
	f.Bind, _, _ = strings.Cut(get(cfg, "bind"), " ")
	if f.data, err = f.dataDir(cfg); err != nil {
		return f, err
	}
	f.Files, err = f.nodeFiles(cfg, port)
	return f, err
}

type missingConfig string

func (path missingConfig) Error() string {
	return fmt.Sprintf("%s has no %s: put it back, or run clean", string(path), strings.Join(configNames(), " or "))
}

func (missingConfig) Unwrap() error { return fs.ErrNotExist }

// load reads the file as a server that is started in the folder does.
func (f Folder) load(cfg *node.Config) ([]string, error) {
	if err := cfg.Set("dir", f.path); err != nil {
		return nil, err
	}
	return cfg.Load(f.file, f.text)
}

// Load reads the folder's file over cfg, and makes the paths of its inputs absolute.
func (f Folder) Load(cfg *node.Config) (notices []string, err error) {
	if notices, err = f.load(cfg); err == nil {
		inputs.Anchor(cfg, inputs.Directives(), f.data, f.path)
	}
	return notices, err
}

// dataDir returns where in the folder its dir leads. The server may have been
// started in the folder or above it, and CONFIG REWRITE leaves an absolute dir,
// which still names the old place once the folder has been copied.
func (f Folder) dataDir(cfg node.Config) (string, error) {
	dir, table := get(cfg, "dir"), get(cfg, "cluster-config-file")
	places := []string{dir}
	if !filepath.IsAbs(dir) {
		places = []string{filepath.Join(f.path, dir), filepath.Join(filepath.Dir(f.path), dir)}
	}
	for _, place := range places {
		if inside, err := filepath.Rel(f.path, place); err == nil && filepath.IsLocal(inside) && exists(place) {
			return filepath.Clean(place), nil
		}
	}
	for _, place := range places {
		if exists(filepath.Join(place, table)) && !exists(filepath.Join(f.path, table)) {
			return "", fmt.Errorf("%s keeps its data in %s, outside its folder: copy the data into the folder", f.file, place)
		}
	}
	return f.path, nil
}

func (f Folder) nodeFiles(cfg node.Config, port int) (files home.NodeFiles, err error) {
	files = home.FilesOf(port)
	for directive, name := range map[string]*string{
		"cluster-config-file": &files.Table, "dbfilename": &files.Dump, "appendfilename": &files.AOF, "appenddirname": &files.AOFDir,
	} {
		// These are deleted with the node, so none may lead to anything else.
		*name = filepath.Clean(get(cfg, directive))
		if !filepath.IsLocal(*name) || *name == "." || slices.Contains(configNames(), *name) {
			return files, fmt.Errorf("%s: %s must name a file of its own in the folder, not %q", f.file, directive, *name)
		}
	}
	files.Dir, err = filepath.Rel(filepath.Dir(f.path), f.data)
	return files, err
}

func get(cfg node.Config, name string) string {
	value, _ := cfg.Get(name)
	return value
}

func set(cfg *node.Config, values map[string]string) (err error) {
	for name, value := range values {
		err = cmp.Or(err, cfg.Set(name, value))
	}
	return err
}
