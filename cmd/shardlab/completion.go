package main

import "github.com/spf13/cobra"

// addCompletionVerb adds cobra's own verb, in the words and manners of the others.
func addCompletionVerb(root *cobra.Command) {
	root.InitDefaultCompletionCmd()
	cmd, _, _ := root.Find([]string{"completion"})
	cmd.Use = "completion bash|zsh|fish|powershell"
	cmd.Short = "Print a shell's completion script"
	cmd.Long = "Print a shell's completion script. It completes verbs, flags and the running nodes."
	cmd.Example = "  source <(shardlab completion bash)"
	cmd.Args = cobra.ArbitraryArgs
	cmd.RunE = func(*cobra.Command, []string) error {
		return usageErrorf("completion needs one of bash, zsh, fish and powershell")
	}
}
