package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/shardlab/shardlab/cmd/shardlab/internal/client"
	"github.com/shardlab/shardlab/cmd/shardlab/internal/console"
	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/sandbox"
)

func cliVerb() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "cli [CMD...]",
		Short: "Send commands as a cluster client, and see each redirect",
		Long: `Send a command as a cluster client does, and show each redirect on standard error.
It logs in with the sandbox's password and trusts its CA. Faults apply to it.

With no command it is a prompt, where Tab completes commands and keys and the
arrows recall lines. From a pipe it reads a command on each line. Except at the
prompt, it exits with 1 if a command got an error.`,
		Example: examples("cli", "cli set foo bar", "cli --node 30004 info replication", "cli < commands.txt"),
	}
	// A -1 among the command's arguments is no flag.
	cmd.Flags().SetInterspersed(false)
	first := cmd.Flags().String("node", "", "begin at this `NODE` (default: the first that runs)")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		// The arguments go to a node as they are, so they need not be UTF-8.
		return onSandbox(func(ctx context.Context, s sandbox.Control, _ []string) error {
			session := &client.Session{Sandbox: s, OnHop: showHop}
			if err := session.Begin(ctx, *first); err != nil {
				return err
			}
			defer session.Close()
			switch {
			case len(args) > 0:
				return converse(ctx, session, args)
			case console.IsTerminal(os.Stdin) && console.IsTerminal(os.Stdout):
				keys := func(ctx context.Context, prefix string) []string { return keysWithPrefix(ctx, s, prefix) }
				_, err := converseAll(ctx, session, client.Prompt(session, keys), false)
				return unlessInterrupted(ctx, err)
			}
			failed, err := converseAll(ctx, session, client.Piped(os.Stdin), true)
			if failed && err == nil {
				return exitCode(exitFailure)
			}
			return err
		})(cmd, nil)
	}
	return cmd
}

func showHop(from int, r node.Redirect) {
	kind := "MOVED"
	if r.Ask {
		kind = "ASK"
	}
	fmt.Fprintln(os.Stderr, console.Line(fmt.Sprintf("-> %d says %s: slot %d is at %s", from, kind, r.Slot, r.Addr)))
}

// converseAll runs a command from each line, and goes on after one that fails.
func converseAll(ctx context.Context, session *client.Session, next client.Lines, numbered bool) (failed bool, err error) {
	for number := 1; ; number++ {
		line, err := next(ctx)
		switch line = strings.TrimSpace(line); {
		case errors.Is(err, io.EOF), strings.EqualFold(line, "quit"), strings.EqualFold(line, "exit"):
			return failed, nil
		case err != nil:
			return failed, err
		case line == "" || line[0] == '#':
			continue
		}
		args, err := input.Split(line)
		if err == nil {
			err = converse(ctx, session, args)
		}
		if _, said := errors.AsType[exitCode](err); err != nil && !said && numbered {
			err = fmt.Errorf("line %d: %w", number, err)
		}
		if ctx.Err() != nil || errors.Is(err, sandbox.ErrNotRunning) {
			return failed, err
		}
		failed = explain(err) != 0 || failed
	}
}

// converse sends one command and prints what comes of it.
func converse(ctx context.Context, session *client.Session, args []string) error {
	reply, err := session.Do(ctx, args)
	streams := slices.Contains([]string{"subscribe", "psubscribe", "ssubscribe", "monitor"}, strings.ToLower(args[0])) && !session.InTransaction()
	for ; err == nil; reply, err = session.Receive(ctx) {
		if printReply(args[0], reply); reply.Err() != nil {
			return exitCode(exitFailure)
		} else if !streams {
			return nil
		}
	}
	if streams {
		return unlessInterrupted(ctx, err)
	}
	return err
}

// printReply lays a reply out as valkey-cli does: for people on a terminal, and else bare.
func printReply(command string, reply node.Reply) {
	isReport := slices.Contains([]string{"info", "cluster", "client", "latency", "memory", "lolwut"}, strings.ToLower(command))
	switch {
	case !console.IsTerminal(os.Stdout):
		fmt.Println(plainReply(reply))
	case isReport && reply.Type == node.StringReply && strings.Contains(reply.Text, "\n"):
		fmt.Println(strings.TrimSuffix(console.Text(reply.Text), "\n"))
	default:
		fmt.Println(console.Text(reply.String()))
	}
}

var globCharacter = regexp.MustCompile(`[\\*?[]`)

// keysWithPrefix returns the keys that it can find in a moment, for completion.
func keysWithPrefix(ctx context.Context, s sandbox.Control, prefix string) (keys []string) {
	ctx, cancel := context.WithTimeout(ctx, time.Second)
	defer cancel()
	status, _ := s.Status(ctx) // With no nodes, nothing is offered.
	for _, n := range status.Nodes {
		if n.State != sandbox.Running || len(n.Slots) == 0 {
			continue
		}
		page, _ := s.Do(ctx, strconv.Itoa(n.Port), "SCAN", "0", "MATCH", globCharacter.ReplaceAllString(prefix, `\$0`)+"*", "COUNT", "10000")
		if len(page.Items) == 2 {
			for _, key := range page.Items[1].Items {
				keys = append(keys, key.Text)
			}
		}
	}
	return keys
}
