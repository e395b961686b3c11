package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/shardlab/shardlab/presets"
)

// listedPreset is a built-in preset, as presets --json prints it.
type listedPreset struct {
	Name   string `json:"name"`
	Title  string `json:"title"`
	Lesson bool   `json:"lesson"`
}

func presetsVerb() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "presets",
		Short:   "List the shapes that up takes and the lessons that play takes",
		Example: examples("presets", "presets --json"),
		Args:    noArgs,
	}
	asJSON := cmd.Flags().Bool("json", false, "print JSON")
	cmd.RunE = func(*cobra.Command, []string) error {
		list, err := listPresets()
		if err != nil {
			return err
		}
		if *asJSON {
			printJSON(list)
			return nil
		}
		for i, p := range list {
			if i == 0 {
				say("Shapes, for shardlab up NAME:")
			} else if p.Lesson && !list[i-1].Lesson {
				fmt.Println("\nLessons, for shardlab play NAME, best taken in this order:")
			}
			say("  %-19s %s", p.Name, p.Title)
		}
		return nil
	}
	return cmd
}

func listPresets() (list []listedPreset, err error) {
	for _, name := range presets.Names() {
		p, err := presets.Load(name)
		if err != nil {
			return nil, err
		}
		list = append(list, listedPreset{Name: name, Title: p.Title(), Lesson: p.HasSteps()})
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
