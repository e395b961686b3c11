// Package flaginfo describes flags, for the packages that offer them in other languages.
package flaginfo

import "github.com/spf13/pflag"

// Flag is one flag of a verb.
type Flag struct {
	Name string `json:"name"`
	// Type is pflag's name for it, such as "duration" or "stringSlice".
	Type    string `json:"type"`
	Default string `json:"default"`
	Usage   string `json:"usage"`
}

// Of returns the flags that help would show.
func Of(set *pflag.FlagSet) []Flag {
	var flags []Flag
	set.VisitAll(func(f *pflag.Flag) {
		if !f.Hidden {
			_, usage := pflag.UnquoteUsage(f)
			flags = append(flags, Flag{Name: f.Name, Type: f.Value.Type(), Default: f.DefValue, Usage: usage})
		}
	})
	return flags
}
