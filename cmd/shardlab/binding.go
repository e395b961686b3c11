package main

import (
	"context"
	"encoding/json"
	"os"

	"github.com/spf13/cobra"

	"github.com/shardlab/shardlab/cmd/internal/flaginfo"
	"github.com/shardlab/shardlab/sandbox"
)

// bindingVerb serves the Python and Node packages, which carry the binary that they call.
func bindingVerb() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "binding",
		Short:   "Serve the Python and Node packages",
		Example: examples("binding flags", "exec -- shardlab binding hold"),
		Hidden:  true,
	}
	cmd.AddCommand(&cobra.Command{
		Use:   "flags",
		Short: "Print the flags of exec as JSON",
		Args:  noArgs,
		Run:   func(*cobra.Command, []string) { printJSON(flaginfo.Of(execVerb().Flags())) },
	}, &cobra.Command{
		Use:   "hold",
		Short: "Print the way to the sandbox as a line of JSON, and wait for input or its end",
		Args:  noArgs,
		RunE:  onSandbox(hold),
	})
	return cmd
}

// hold keeps exec's cluster up. Its input is a pipe from a test runner, which
// the system closes however that runner ends.
func hold(ctx context.Context, s sandbox.Control, _ []string) error {
	access, err := s.Access(ctx)
	if err != nil {
		return err
	}
	if err := json.NewEncoder(os.Stdout).Encode(access); err != nil {
		return err
	}
	released := make(chan struct{})
	go func() {
		defer close(released)
		_, _ = os.Stdin.Read(make([]byte, 1))
	}()
	select {
	case <-released:
	case <-ctx.Done():
	}
	return nil
}
