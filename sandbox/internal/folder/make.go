package folder

import (
	"bytes"
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"
	"strconv"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox/internal/home"
	"github.com/shardlab/shardlab/sandbox/internal/inputs"
)

// stamp is the first line of a file that Make wrote. It holds only until somebody edits the rest.
func stamp(rest []byte) []byte {
	return fmt.Appendf(nil, "# Made by shardlab, which deletes it with its node unless it has been edited (%08x).\n", crc32.ChecksumIEEE(rest))
}

// Vacant reports whether a new node could have a port's folder: there is none,
// or it holds a configuration file and no data.
func Vacant(h *home.Home, port int) bool {
	if !exists(pathOf(h.Dir, port)) {
		return true
	}
	f, err := Read(h.Dir, port)
	return err == nil && !h.HasAny(f.Files.Data()...)
}

// Make gives a port a folder with the directives of another, unless it has one.
func Make(dir string, port, like int) error {
	path := pathOf(dir, port)
	if exists(path) {
		return nil
	}
	model, err := Read(dir, like)
	if err != nil {
		return err
	}
	cfg, err := model.configFor(port)
	if err != nil {
		return err
	}
	files := map[string][]byte{}
	if users := get(cfg, "aclfile"); users != "" {
		// It gets its own, as ACL SAVE would write over the other node's.
		own := home.FilesOf(port).Users
		if files[own], err = os.ReadFile(users); err != nil {
			return err
		}
		if err := cfg.Set("aclfile", own); err != nil {
			return err
		}
	}
	text := PortableConfig(cfg.Text())
	files[filepath.Base(model.file)] = append(stamp(text), text...)
	if err := os.Mkdir(path, 0o755); err != nil {
		return err
	}
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(path, name), text, 0o600); err != nil {
			return err
		}
	}
	return nil
}

// configFor returns the folder's directives, less those that two servers cannot share.
func (f Folder) configFor(port int) (node.Config, error) {
	cfg := node.DefaultConfig()
	if _, err := f.Load(&cfg); err != nil {
		return cfg, err
	}
	inputs.Anchor(&cfg, []string{"tls-cert-file", "tls-key-file", "tls-ca-cert-file"}, f.data, f.path)
	values := map[string]string{"cluster-enabled": "yes", "port": strconv.Itoa(port), "tls-port": "0"}
	if f.TLS {
		values["port"], values["tls-port"] = "0", values["port"]
	}
	for _, name := range []string{
		"dir", "dbfilename", "appendfilename", "appenddirname", "cluster-config-file", "pidfile", "logfile", "unixsocket",
		"cluster-port", "cluster-announce-port", "cluster-announce-tls-port", "cluster-announce-bus-port",
	} {
		values[name] = get(node.DefaultConfig(), name)
	}
	err := set(&cfg, values)
	return cfg, err
}

// Unmake deletes a folder's configuration file if it is as Make wrote it, and
// then the folder if that leaves it empty.
func Unmake(dir string, port int) error {
	path := pathOf(dir, port)
	file := configIn(path)
	text, _ := os.ReadFile(file) // One that cannot be read stays.
	if _, rest, _ := bytes.Cut(text, []byte("\n")); !bytes.HasPrefix(text, stamp(rest)) {
		return nil
	}
	if err := os.Remove(file); err != nil {
		return err
	}
	_ = os.Remove(path) // It stays if it holds anybody else's files.
	return nil
}
