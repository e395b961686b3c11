package persistence

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/shardlab/shardlab/node/internal/durability/aof"
)

// ReplayForeign runs another server's AOF, given as its manifest or its one file. It changes none of its files.
func (p *Persistence) ReplayForeign(path string) error {
	paths, err := partsOf(path)
	if err != nil {
		return err
	}
	r, finish := p.beginReplay()
	defer finish()
	for i, path := range paths {
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		whole, err := r.run(file, i == 0)
		file.Close()
		if errors.Is(err, aof.ErrTorn) {
			return fmt.Errorf("%s: after byte %d %w: valkey-check-aof --fix cuts that off", path, whole, err)
		} else if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
	}
	return nil
}

func partsOf(path string) (paths []string, err error) {
	if !strings.HasSuffix(path, ".manifest") {
		return []string{path}, nil
	}
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	manifest, err := aof.ParseManifest(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	for _, part := range manifest.Parts() {
		paths = append(paths, filepath.Join(filepath.Dir(path), part.Name))
	}
	return paths, nil
}
