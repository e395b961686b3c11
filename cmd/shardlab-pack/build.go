package main

import (
	"context"
	"debug/buildinfo"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/shardlab/shardlab/cmd/internal/flaginfo"
)

const module = "github.com/shardlab/shardlab"

// builder compiles the checkout, once for each platform.
type builder struct {
	root, scratch string
	built         map[platform]string
}

func newBuilder(ctx context.Context) (*builder, error) {
	root, err := output(exec.CommandContext(ctx, "go", "list", "-m", "-f", "{{.Dir}}", module))
	if err != nil {
		return nil, fmt.Errorf("run this in a checkout of shardlab: %w", err)
	}
	scratch, err := os.MkdirTemp("", "shardlab-pack-")
	if err != nil {
		return nil, err
	}
	return &builder{root: strings.TrimSpace(string(root)), scratch: scratch, built: map[platform]string{}}, nil
}

func (b *builder) close() error { return os.RemoveAll(b.scratch) }

// build returns the path of a platform's binary.
func (b *builder) build(ctx context.Context, p platform) (string, error) {
	if path, ok := b.built[p]; ok {
		return path, nil
	}
	fmt.Fprintln(os.Stderr, "building for", p)
	path := filepath.Join(b.scratch, p.os, p.arch, p.program())
	cmd := exec.CommandContext(ctx, "go", "build", "-trimpath", "-ldflags=-s -w", "-o", path, "./cmd/shardlab")
	cmd.Dir, cmd.Env = b.root, append(os.Environ(), "CGO_ENABLED=0", "GOOS="+p.os, "GOARCH="+p.arch)
	if _, err := output(cmd); err != nil {
		return "", fmt.Errorf("%s does not build: %w", p, err)
	}
	b.built[p] = path
	return path, nil
}

func (b *builder) binary(ctx context.Context, t target) ([]byte, error) {
	path, err := b.build(ctx, t.platform)
	if err != nil {
		return nil, err
	}
	return os.ReadFile(path)
}

// inspect asks this machine's binary for its version and for the flags that start a cluster.
func (b *builder) inspect(ctx context.Context) (v version, startFlags []flaginfo.Flag, err error) {
	path, err := b.build(ctx, host)
	if err != nil {
		return v, nil, err
	}
	info, err := buildinfo.ReadFile(path)
	if err != nil {
		return v, nil, err
	}
	if v, err = parseVersion(info.Main.Version); err != nil {
		return v, nil, err
	}
	listed, err := output(exec.CommandContext(ctx, path, "binding", "flags"))
	if err != nil {
		return v, nil, fmt.Errorf("cannot list the flags of exec: %w", err)
	}
	err = json.Unmarshal(listed, &startFlags)
	return v, startFlags, err
}

// output returns what a program prints, and lets its complaints through.
func output(cmd *exec.Cmd) ([]byte, error) {
	cmd.Stderr = os.Stderr
	return cmd.Output()
}
