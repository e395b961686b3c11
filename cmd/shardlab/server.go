package main

import (
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/shardlab/shardlab/cmd/shardlab/internal/detach"
	"github.com/shardlab/shardlab/cmd/shardlab/internal/shape"
	"github.com/shardlab/shardlab/cmd/shardlab/internal/standalone"
	"github.com/shardlab/shardlab/node"
)

func serverVerb() *cobra.Command {
	return &cobra.Command{
		Use:   "server [FILE] [--directive value...]",
		Short: "Run one node in its own process, as valkey-server",
		Long: `Run one node in its own process. It takes what valkey-server takes: a file, then
directives, and - to read more from standard input. SIGTERM and SIGINT shut it
down cleanly. Without a password, and in protected mode, it listens on loopback.
--as VERSION, or $SHARDLAB_AS, makes it another version of the server.

A link to this program that is named valkey-server or redis-server runs this verb.`,
		Example: examples("server --port 7000 --cluster-enabled yes", "server ./valkey.conf --daemonize yes"),

		DisableFlagParsing:    true,
		DisableFlagsInUseLine: true,
		RunE:                  runServer,
	}
}

func runServer(cmd *cobra.Command, args []string) error {
	var first string
	if len(args) > 0 {
		first = args[0]
	}
	if as := os.Getenv(shape.VersionVariable); as != "" {
		args = append([]string{"--as", as}, args...)
	}
	switch first {
	case "-h", "--help":
		return cmd.Help()
	case "-v", "--version":
		return sayServerVersion(slices.DeleteFunc(args, func(arg string) bool { return arg == first }))
	}
	cfg, notices, err := node.ParseArgs(args)
	if err != nil {
		// Scripts look for these capitals.
		return fmt.Errorf("FATAL CONFIG FILE ERROR: %w", err)
	}
	server := standalone.Server{Config: cfg, Version: version(), Notices: notices, Stdout: os.Stdout}
	server.Reread = func() (node.Config, error) {
		if slices.Contains(args, "-") {
			return cfg, nil // standard input has been used up
		}
		cfg, _, err := node.ParseArgs(args)
		return cfg, err
	}
	switch daemonize, _ := cfg.Get("daemonize"); {
	case daemonize == "no":
		return server.Run(cmd.Context(), nil)
	case slices.Contains(args, "-"):
		return usageErrorf("a daemon cannot read its directives from standard input: put them in a file")
	case !detach.IsChild():
		return spawnSelf(cmd.Context())
	}
	ctx, child := detach.Adopt(cmd.Context())
	server.Stdout = io.Discard
	return server.Run(ctx, func() error { return child.Ready("") })
}

// sayServerVersion prints the v= that scripts look for, of the release that they can count on.
func sayServerVersion(args []string) error {
	cfg, _, err := node.ParseArgs(args)
	if err != nil {
		return err
	}
	product, _, _ := strings.Cut(cfg.As(), "-")
	say("%s server v=%s (shardlab %s)", strings.ToUpper(product[:1])+product[1:], cfg.Version(), version())
	return nil
}
