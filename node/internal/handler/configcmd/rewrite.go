package configcmd

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/rogpeppe/go-internal/robustio"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// rewrite updates the file that the node's own process was started on. That
// file is the operator's, not on the node's disk, and no client can choose it.
func rewrite(e *engine.Engine, c *engine.Call) error {
	if e.Hooks.RewriteConfig == nil && c.Config.File == "" {
		return resp.Error("ERR The server is running without a config file")
	}
	if err := SaveDirectives(e); err != nil {
		c.Logf(config.LogWarning, "CONFIG REWRITE failed: %v", err)
		return resp.Errorf("ERR Rewriting config file: %v", err)
	}
	c.Logf(config.LogNotice, "CONFIG REWRITE has saved the directives")
	c.Reply.OK()
	return nil
}

// SaveDirectives does what CONFIG REWRITE does, or nothing if the node has nowhere to save them.
func SaveDirectives(e *engine.Engine) error {
	if save := e.Hooks.RewriteConfig; save != nil {
		return save()
	}
	if e.Config.File == "" {
		return nil
	}
	cfg := *e.Config
	cfg.Dir = e.Process.Disk.Path()
	return rewriteFile(&cfg)
}

func rewriteFile(cfg *config.Config) error {
	name, mode := cfg.File, fs.FileMode(0o600)
	if target, err := filepath.EvalSymlinks(name); err == nil {
		name = target
	}
	if info, err := os.Stat(name); err == nil {
		if mode = info.Mode(); !mode.IsRegular() {
			return errors.New(name + " is not a regular file")
		}
	}
	old, err := os.ReadFile(name)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	text, err := cfg.Rewrite(old)
	if err != nil {
		return err
	}
	// A crash must leave the old file or the new one.
	temp, err := os.CreateTemp(filepath.Dir(name), filepath.Base(name)+".*")
	if err != nil {
		return err
	}
	defer os.Remove(temp.Name())
	_, err = temp.Write(text)
	if err := errors.Join(err, temp.Chmod(mode), temp.Sync(), temp.Close()); err != nil {
		return err
	}
	return robustio.Rename(temp.Name(), name)
}
