package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"mvdan.cc/sh/v3/syntax"

	"github.com/shardlab/shardlab/sandbox"
)

func envVerb() *cobra.Command {
	return &cobra.Command{
		Use:   "env",
		Short: "Print the variables that lead to the sandbox, for a shell",
		Long: `Print the variables that lead to the sandbox, quoted for a shell's eval:

  SHARDLAB_NODES    host:port of every node, with commas between
  SHARDLAB_URL      the redis:// URL of one node, with the login
  SHARDLAB_DIR      the sandbox's directory
  SHARDLAB_API      the URL of the control API
  SHARDLAB_TOKEN    its bearer token
  SHARDLAB_CA       the certificate to trust, under --tls`,
		Example: `  eval "$(shardlab env)"`,
		Args:    noArgs,
		RunE: onSandbox(func(ctx context.Context, s sandbox.Control, _ []string) error {
			access, err := s.Access(ctx)
			if err != nil {
				return err
			}
			for _, variable := range environment(access) {
				name, value, _ := strings.Cut(variable, "=")
				fmt.Printf("export %s=%s\n", name, shellQuote(value))
			}
			return nil
		}),
	}
}

// environment returns the variables as NAME=value.
func environment(access sandbox.Access) []string {
	variables := []string{
		"SHARDLAB_NODES=" + strings.Join(access.Addrs, ","),
		"SHARDLAB_URL=" + access.URL,
		"SHARDLAB_DIR=" + access.Dir,
		"SHARDLAB_API=" + access.API,
		"SHARDLAB_TOKEN=" + access.Token,
	}
	if access.CAFile != "" {
		variables = append(variables, "SHARDLAB_CA="+access.CAFile)
	}
	return variables
}

// shellQuote quotes a word for any shell. One with control characters gets
// $'…', which keeps them off the terminal.
func shellQuote(word string) string {
	quoted, err := syntax.Quote(word, syntax.LangBash)
	if err != nil {
		return "''" // It holds a zero byte, which no variable can.
	}
	return quoted
}
