// Package inputs finds the files that a configuration names for reading. A
// node would look for them on its own disk, where people do not keep them.
package inputs

import (
	"os"
	"path/filepath"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/host"
)

// Directives returns those that name an input, less the ones that a sandbox sets for itself.
func Directives() []string {
	return []string{"aclfile", "tls-client-cert-file", "tls-client-key-file", "tls-ca-cert-dir", "tls-dh-params-file"}
}

// Anchor makes the relative path in each of some directives absolute, by the
// first of the places that has it. One that none has stays as it is.
func Anchor(cfg *node.Config, directives []string, places ...string) {
	for _, directive := range directives {
		name, _ := cfg.Get(directive)
		if name == "" || filepath.IsAbs(name) {
			continue
		}
		for _, place := range places {
			path := filepath.Join(place, name)
			if _, err := os.Stat(path); err == nil {
				_ = cfg.Set(directive, path) // They take any text.
				break
			}
		}
	}
}

// Shadowed is a disk on which one file stands for an original elsewhere, which
// is never written. Reading it gives whichever of the two was written last.
type Shadowed struct {
	host.Disk
	Name, Original string
}

// OpenFile implements host.Disk.
func (d Shadowed) OpenFile(name string, flag int) (host.File, error) {
	own, err := d.Disk.OpenFile(name, flag)
	switch {
	case name != d.Name || flag != os.O_RDONLY, err != nil && !os.IsNotExist(err):
		return own, err
	case err == nil && !d.outdates(own):
		return own, nil
	case err == nil:
		own.Close()
	}
	return host.Dir(filepath.Dir(d.Original)).OpenFile(filepath.Base(d.Original), flag)
}

func (d Shadowed) outdates(own host.File) bool {
	original, err := os.Stat(d.Original)
	copied, ownErr := own.Stat()
	return err == nil && ownErr == nil && original.ModTime().After(copied.ModTime())
}
