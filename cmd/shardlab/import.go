package main

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/shardlab/shardlab/sandbox"
)

func importVerb() *cobra.Command {
	cmd := actionVerb(findAction("import"))
	cmd.Long += "\n\nA FILE of - is standard input."
	cmd.ValidArgsFunction = cobra.FixedCompletions(nil, cobra.ShellCompDirectiveDefault)
	cmd.RunE = onSandbox(func(ctx context.Context, s sandbox.Control, args []string) error {
		return withFiles(args, func(paths []string) error { return runAction(ctx, s, actionLine(cmd, paths...)...) })
	})
	return cmd
}

// addImportFlag declares --import, and returns the option that it comes to.
func addImportFlag(cmd *cobra.Command) func() sandbox.Option {
	paths := cmd.Flags().StringArray("import", nil, "load a `FILE` once the cluster is ready, as import does; repeatable")
	return func() sandbox.Option { return sandbox.WithImport(*paths...) }
}

// withFiles calls use with paths that the sandbox's process can read twice, from a working directory of its own.
func withFiles(args []string, use func(paths []string) error) (err error) {
	var paths []string
	var spool string
	for i, path := range args {
		if info, err := os.Stat(path); path != "-" && (err != nil || info.IsDir() || info.Mode().IsRegular() && path != "/dev/stdin") {
			if path, err = filepath.Abs(path); err != nil {
				return err
			}
			paths = append(paths, path)
			continue
		}
		if spool == "" {
			if spool, err = os.MkdirTemp("", "shardlab-import-"); err != nil {
				return err
			}
			defer os.RemoveAll(spool)
		}
		paths = append(paths, filepath.Join(spool, "input-"+strconv.Itoa(i+1)))
		if err := saveStream(path, paths[i]); err != nil {
			return err
		}
	}
	return use(paths)
}

func saveStream(name, path string) (err error) {
	stream := os.Stdin
	if name != "-" {
		if stream, err = os.Open(name); err != nil {
			return err
		}
		defer stream.Close()
	}
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	_, err = io.Copy(file, stream)
	return errors.Join(err, file.Close())
}
