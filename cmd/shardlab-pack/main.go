// Command shardlab-pack builds the Python wheels and npm tarballs that carry
// the shardlab binary. It runs in a checkout, and needs nothing but Go.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"

	"github.com/spf13/pflag"

	"github.com/shardlab/shardlab/sandbox"
)

func main() {
	flags := pflag.NewFlagSet("shardlab-pack", pflag.ExitOnError)
	out := flags.String("out", "", "write the wheels and tarballs to `DIR`")
	all := flags.Bool("all", false, "pack for every released platform, and not only this one")
	_ = flags.Parse(os.Args[1:]) // It exits on an error.
	if *out == "" || flags.NArg() > 0 {
		fmt.Fprint(os.Stderr, "usage: shardlab-pack --out DIR [--all]\n", flags.FlagUsages())
		os.Exit(2)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := pack(ctx, *out, *all)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "shardlab-pack:", err)
		os.Exit(1)
	}
}

func pack(ctx context.Context, out string, all bool) (err error) {
	targets, err := chooseTargets(all, host)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(out, 0o755); err != nil {
		return err
	}
	b, err := newBuilder(ctx)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, b.close()) }()

	release, startFlags, err := b.inspect(ctx)
	if err != nil {
		return err
	}
	api, err := describe(sandbox.Actions(), startFlags)
	if err != nil {
		return err
	}
	formats, err := newFormats(os.DirFS(b.root), api, release)
	if err != nil {
		return err
	}
	for _, t := range targets {
		binary, err := b.binary(ctx, t)
		if err != nil {
			return err
		}
		for _, f := range formats {
			path := filepath.Join(out, f.fileName(t))
			if err := writeWhole(path, f, t, binary); err != nil {
				return err
			}
			fmt.Println(path)
		}
	}
	return nil
}

// writeWhole leaves no half of a package under a name that an installer would take.
func writeWhole(path string, f format, t target, binary []byte) error {
	partial := path + ".partial"
	file, err := os.Create(partial)
	if err != nil {
		return err
	}
	defer os.Remove(partial)
	if err := errors.Join(f.write(file, t, binary), file.Close()); err != nil {
		return err
	}
	return os.Rename(partial, path)
}
