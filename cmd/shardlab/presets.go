package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/shardlab/shardlab/presets"
)

// listedPreset is a built-in preset, as presets --json prints it.
type listedPreset struct {
	Name  string `json:"name"`
	Title string `json:"title"`
	// Lesson reports whether play takes it, as it does a puzzle too.
	Lesson bool         `json:"lesson"`
	Kind   presets.Kind `json:"kind"`
}

func presetsVerb() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "presets [NAME]",
		Short:   "List the shapes for up and the lessons for play, or print one to copy",
		Example: examples("presets", "presets --json", "presets failover > mine.yaml"),
		Args:    takes(0, 1),

		ValidArgsFunction: cobra.FixedCompletions(presets.Names(), cobra.ShellCompDirectiveNoFileComp),
	}
	asJSON := cmd.Flags().Bool("json", false, "print JSON")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		if len(args) > 0 {
			return printPreset(args[0], *asJSON)
		}
		list, err := listPresets()
		if err != nil {
			return err
		}
		if *asJSON {
			printJSON(list)
			return nil
		}
		for i, p := range list {
			if i == 0 || p.Kind != list[i-1].Kind {
				fmt.Println(map[presets.Kind]string{
					presets.Shape:  "Shapes, for shardlab up NAME:",
					presets.Lesson: "\nLessons, for shardlab play NAME, best taken in this order:",
					presets.Puzzle: "\nPuzzles, for shardlab play NAME:",
				}[p.Kind])
			}
			say("  %-19s %s", p.Name, p.Title)
		}
		return nil
	}
	return cmd
}

// printPreset prints a preset's file, or as JSON its line of the list.
func printPreset(name string, asJSON bool) error {
	p, err := presets.Load(name)
	if err == nil && asJSON {
		printJSON(listed(p))
	} else if err == nil {
		_, err = fmt.Print(p.Source())
	}
	return err
}

func listed(p *presets.Preset) listedPreset {
	return listedPreset{Name: p.Name(), Title: p.Title(), Lesson: p.HasSteps(), Kind: p.Kind()}
}

func listPresets() (list []listedPreset, err error) {
	for _, name := range presets.Names() {
		p, err := presets.Load(name)
		if err != nil {
			return nil, err
		}
		list = append(list, listed(p))
	}
	return list, nil
}

// completePresets offers the lessons, or else the shapes. The shell falls back on files.
func completePresets(lessons bool) cobra.CompletionFunc {
	return func(_ *cobra.Command, args []string, _ string) (names []cobra.Completion, _ cobra.ShellCompDirective) {
		list, err := listPresets()
		if err != nil || len(args) > 0 {
			return nil, cobra.ShellCompDirectiveNoFileComp
		}
		for _, p := range list {
			if p.Lesson == lessons {
				names = append(names, cobra.CompletionWithDesc(p.Name, p.Title))
			}
		}
		return names, cobra.ShellCompDirectiveDefault
	}
}
