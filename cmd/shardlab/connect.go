package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"unicode/utf8"

	"github.com/spf13/cobra"

	"github.com/shardlab/shardlab/sandbox"
)

// sandboxDir returns the directory of the sandbox that a verb is about.
func sandboxDir(cmd *cobra.Command) string {
	return cmp.Or(cmd.Flag("dir").Value.String(), os.Getenv("SHARDLAB_DIR"), ".shardlab")
}

// distantAPI returns SHARDLAB_API if a verb is to use it. A variable that is left
// over must not turn a verb on another sandbox than the one meant, so it yields to
// --dir and to a sandbox that is stopped. Nor does it keep start from starting one.
func distantAPI(cmd *cobra.Command) string {
	api := os.Getenv("SHARDLAB_API")
	if api == "" || cmd.Flag("dir").Changed || cmd.Name() == "start" {
		return ""
	}
	if _, err := sandbox.LogFiles(sandboxDir(cmd)); !errors.Is(err, fs.ErrNotExist) {
		return ""
	}
	return api
}

// notRunning says where a sandbox was looked for, and how to get one.
type notRunning struct{ dir, api string }

func (e notRunning) Error() string {
	if e.api != "" {
		return fmt.Sprintf("no sandbox is running in %s, and none answers at %s, which SHARDLAB_API names", e.dir, e.api)
	}
	return fmt.Sprintf("no sandbox is running in %s: start one with \"shardlab up -d\", or name another directory with --dir", e.dir)
}

func (notRunning) Unwrap() error { return sandbox.ErrNotRunning }

func isNotRunning(err error) bool {
	_, ok := errors.AsType[notRunning](err)
	return ok
}

// onSandbox makes the body of a verb that needs the running sandbox.
func onSandbox(body func(ctx context.Context, s sandbox.Control, args []string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		// They travel as JSON, which would quietly change them.
		if i := slices.IndexFunc(args, func(arg string) bool { return !utf8.ValidString(arg) }); i >= 0 {
			return usageErrorf("%q is not UTF-8: send binary keys and values with a client such as valkey-cli", args[i])
		}
		ctx, dir, api := cmd.Context(), sandboxDir(cmd), distantAPI(cmd)
		remote, err := open(ctx, dir, api)
		if errors.Is(err, sandbox.ErrNotRunning) {
			return notRunning{dir, api}
		} else if err != nil {
			return err
		}
		defer remote.Close()
		switch err := body(ctx, remote, args); {
		case errors.Is(err, sandbox.ErrNotRunning):
			return errors.New("the sandbox stopped before that was done")
		case errors.Is(err, context.Canceled) && ctx.Err() != nil:
			return context.Cause(ctx)
		default:
			return err
		}
	}
}

// open attaches to the sandbox in a directory, or else to the one at an API, unless
// that is empty. One that runs answers at once, whatever its nodes do.
func open(ctx context.Context, dir, api string) (remote *sandbox.Remote, err error) {
	limited, cancel := context.WithTimeout(ctx, leastPatience)
	defer cancel()
	where := "in " + dir
	whileWaiting("waiting for the sandbox "+where+" to answer", func() { remote, err = sandbox.Open(limited, dir) })
	if api != "" && errors.Is(err, sandbox.ErrNotRunning) {
		where = "at " + api
		whileWaiting("waiting for the sandbox "+where+" to answer", func() { remote, err = sandbox.Dial(limited, api, os.Getenv("SHARDLAB_TOKEN")) })
	}
	switch {
	case err == nil || limited.Err() == nil:
		return remote, err
	case ctx.Err() != nil:
		return nil, context.Cause(ctx)
	}
	return nil, fmt.Errorf("the sandbox %s has not answered for %v: if its process is suspended, as by Ctrl-Z, let it go on", where, leastPatience)
}
