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
	cmd := &cobra.Command{
		Use:   "env",
		Short: "Print the variables that lead to the sandbox",
		Long: `Print the variables that lead to the sandbox, quoted for a shell's eval unless
--format says otherwise:

  SHARDLAB_NODES     host:port of every node, with commas between
  SHARDLAB_URL       the redis:// URL of the endpoint or a node, with the login
  SHARDLAB_ENDPOINT  host:port that leads to any running node, under --endpoint
  SHARDLAB_DIR       the sandbox's directory
  SHARDLAB_API       the URL of the control API
  SHARDLAB_TOKEN     its bearer token
  SHARDLAB_CA        the certificate to trust, under --tls`,
		Example: `  eval "$(shardlab env)"
  shardlab env --format dotenv > .env
  shardlab env --format github >> "$GITHUB_ENV"`,
		Args: noArgs,
	}
	format := cmd.Flags().String("format", "shell", "print them as `shell|json|dotenv|github`")
	_ = cmd.RegisterFlagCompletionFunc("format", cobra.FixedCompletions([]string{"shell", "json", "dotenv", "github"}, cobra.ShellCompDirectiveNoFileComp))
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		show, known := map[string]func([]string){
			"shell": eachLine(shellLine), "json": printObject, "dotenv": eachLine(dotenvLine), "github": eachLine(githubLine),
		}[*format]
		if !known {
			return usageErrorf("env: the format is shell, json, dotenv or github, not %q", *format)
		}
		return onSandbox(func(ctx context.Context, s sandbox.Control, _ []string) error {
			access, err := s.Access(ctx)
			if err == nil {
				show(environment(access))
			}
			return err
		})(cmd, args)
	}
	return cmd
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
	if access.Endpoint != "" {
		variables = append(variables, "SHARDLAB_ENDPOINT="+access.Endpoint)
	}
	if access.CAFile != "" {
		variables = append(variables, "SHARDLAB_CA="+access.CAFile)
	}
	return variables
}

func printObject(variables []string) {
	object := map[string]string{}
	for _, variable := range variables {
		name, value, _ := strings.Cut(variable, "=")
		object[name] = value
	}
	printJSON(object)
}

func eachLine(format func(name, value string) string) func(variables []string) {
	return func(variables []string) {
		for _, variable := range variables {
			name, value, _ := strings.Cut(variable, "=")
			fmt.Println(format(name, value))
		}
	}
}

func shellLine(name, value string) string { return "export " + name + "=" + shellQuote(value) }

// dotenvLine quotes only where it must, because docker's --env-file takes quotes for part of the value.
func dotenvLine(name, value string) string {
	switch {
	case !strings.ContainsAny(value, " \t\r\n#$'\"`\\"):
		return name + "=" + value
	case !strings.ContainsAny(value, "'\r\n"):
		return name + "='" + value + "'"
	}
	return name + `="` + strings.NewReplacer(`\`, `\\`, `"`, `\"`, "$", `\$`, "\n", `\n`, "\r", `\r`).Replace(value) + `"`
}

// githubLine is for the file $GITHUB_ENV, which has no quotes.
func githubLine(name, value string) string {
	if !strings.ContainsAny(value, "\r\n") {
		return name + "=" + value
	}
	end := "END"
	for strings.Contains(value, end) {
		end += "_"
	}
	return name + "<<" + end + "\n" + value + "\n" + end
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
