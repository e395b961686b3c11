package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/shardlab/shardlab/cmd/shardlab/internal/console"
	"github.com/shardlab/shardlab/sandbox"
)

func createVerb() *cobra.Command {
	cmd := actionVerb(findAction("create"))
	cmd.Long += "\n\nIt shows the plan and asks first, unless -f is given."
	cmd.Example = examples("create", "create -f")
	force := cmd.Flags().BoolP("force", "f", false, "do not ask")
	cmd.RunE = onSandbox(func(ctx context.Context, s sandbox.Control, _ []string) error {
		create := actionLine(cmd)
		if dryRun, _ := cmd.Flags().GetBool("dry-run"); *force || dryRun {
			return runAction(ctx, s, create...)
		}
		shown := map[string]bool{}
		err := s.Run(ctx, []string{"create", "--dry-run"}, func(r sandbox.Report) {
			say("%s", r.Text)
			shown[r.Text] = true
		})
		if err != nil {
			return err
		}
		if !confirm(ctx, "Form this cluster?") {
			return errors.New("nothing was done: answer yes, or use create -f")
		}
		return runActionExcept(ctx, s, create, shown)
	})
	return cmd
}

// confirm asks a question. As with valkey-cli, the answer may come from a pipe.
func confirm(ctx context.Context, question string) bool {
	fmt.Fprintf(os.Stderr, "%s (yes/no): ", question)
	answers := make(chan string, 1)
	go func() {
		line, _ := bufio.NewReader(os.Stdin).ReadString('\n')
		answers <- line
	}()
	var answer string
	select {
	case answer = <-answers:
	case <-ctx.Done():
	}
	if echoed := console.IsTerminal(os.Stdin) && strings.HasSuffix(answer, "\n"); !echoed {
		fmt.Fprintln(os.Stderr)
	}
	answer = strings.ToLower(strings.TrimSpace(answer))
	return answer == "yes" || answer == "y"
}
