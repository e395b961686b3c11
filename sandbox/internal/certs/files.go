package certs

import (
	"crypto/tls"
	"os"
	"path/filepath"
	"slices"

	"github.com/shardlab/shardlab/sandbox/internal/home"
)

// Choose returns certificates for some hosts, and what a client needs to trust
// them. It keeps those in one of dirs while they will do, because clients have
// been told to trust them.
func Choose(hosts, dirs []string) (Bundle, *tls.Config, error) {
	hosts = slices.Compact(slices.Sorted(slices.Values(hosts)))
	for _, dir := range dirs {
		bundle, _ := Read(dir) // Missing ones are not valid.
		if client, err := bundle.ClientConfig(hosts); err == nil {
			return bundle, client, nil
		}
	}
	bundle, err := New(hosts)
	if err != nil {
		return nil, nil, err
	}
	client, err := bundle.ClientConfig(hosts)
	return bundle, client, err
}

// Save puts the certificates in a sandbox's directory.
func (b Bundle) Save(h *home.Home) error {
	for name, text := range b {
		if err := h.WriteFile(name, text); err != nil {
			return err
		}
	}
	return os.Chmod(h.Path(CAFile), 0o644)
}

// Read returns the certificates in a directory.
func Read(dir string) (bundle Bundle, err error) {
	bundle = Bundle{}
	for _, name := range Files() {
		if bundle[name], err = os.ReadFile(filepath.Join(dir, name)); err != nil {
			return nil, err
		}
	}
	return bundle, nil
}
