package main

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"github.com/shardlab/shardlab/cmd/shardlab/internal/console"
	"github.com/shardlab/shardlab/presets"
	"github.com/shardlab/shardlab/sandbox"
)

const storyWidth = 78

// printStory sets prose at the margin, and indents what is done between it.
func printStory(ctx context.Context, s *sandbox.Sandbox, preset *presets.Preset) error {
	say("%s", preset.Title())
	prose := map[presets.PassageKind]string{presets.Narration: "", presets.Question: "Predict: ", presets.Answer: "", presets.Task: "Task: ", presets.Aside: ""}
	afterProse := true
	err := preset.Play(ctx, s, func(p presets.Passage) {
		text := console.Text(p.Text)
		switch label, isProse := prose[p.Kind]; {
		case p.Kind == presets.Look:
		case p.Kind == presets.Choice:
			fmt.Println("  - " + text)
		case isProse:
			fmt.Println("\n" + ansi.Wordwrap(label+text, storyWidth, ""))
			afterProse = true
		default:
			if afterProse {
				fmt.Println()
			}
			mark := map[presets.PassageKind]string{presets.Action: "$ shardlab ", presets.Command: fmt.Sprint(p.Node, "> "), presets.Passed: "ok: "}[p.Kind]
			fmt.Println("    " + mark + strings.ReplaceAll(text, "\n", "\n    "))
			afterProse = false
		}
	})
	names := presets.Names()
	if at := slices.Index(names, preset.Name()); err == nil && at >= 0 && at+1 < len(names) {
		fmt.Println("\nNext: shardlab play " + names[at+1])
	}
	return err
}
