package settings

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox/internal/inputs"
)

// ConfigFile is the valkey.conf that every node loads.
type ConfigFile struct {
	Name string `json:"name"`
	Text []byte `json:"text"`
	// WorkDir is the working directory in which it was given. If that is not
	// known, its inputs are looked for in the sandbox's directory alone.
	WorkDir string `json:"work_dir,omitempty"`
}

func (f *ConfigFile) path() string {
	if filepath.IsAbs(f.Name) {
		return f.Name
	}
	return filepath.Join(f.WorkDir, f.Name)
}

// load reads the file over cfg, with the same includes from any working directory.
func (f *ConfigFile) load(cfg *node.Config) (notices []string, err error) {
	if here, _ := os.Getwd(); f.WorkDir == "" || f.WorkDir == here {
		return cfg.Load(f.Name, f.Text)
	}
	before := get(*cfg, "dir")
	if err := cfg.Set("dir", f.WorkDir); err != nil {
		return nil, err
	}
	if notices, err = cfg.Load(f.path(), f.Text); err == nil && get(*cfg, "dir") == f.WorkDir {
		err = cfg.Set("dir", before)
	}
	return notices, err
}

// findInputs looks for cfg's relative inputs beside the file, and then where it
// was given. It returns the ACL file, if that was one of them.
func (f *ConfigFile) findInputs(cfg *node.Config, sandboxDir string) (users string, err error) {
	if f.WorkDir == "" {
		return "", nil
	}
	name, beside := get(*cfg, "aclfile"), filepath.Dir(f.path())
	inputs.Anchor(cfg, inputs.Directives(), beside, f.WorkDir)
	if found := get(*cfg, "aclfile"); found != name {
		return found, nil
	}
	if name == "" || filepath.IsAbs(name) {
		return "", nil
	}
	if _, err := os.Stat(filepath.Join(sandboxDir, name)); sandboxDir == "" || err != nil {
		return "", fmt.Errorf("%s: the aclfile %s is not in %s", f.Name, name, beside)
	}
	return "", nil
}
