package main

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/shardlab/shardlab/cmd/internal/flaginfo"
	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/sandbox"
)

// api is all that the packages take from the Go sources.
type api struct {
	Methods []method
	// Start has the options of a new cluster.
	Start   []option
	Records []recordType
}

// method is an action.
type method struct {
	Name, Doc string
	TakesArgs bool
	// GivesJSON marks one that has --json, with which it returns a value and not lines.
	GivesJSON bool
	Options   []option
}

// option is a flag.
type option struct {
	Name, Doc string
	Type      typeName
}

// typeName is a type as each language writes it.
type typeName struct{ Python, TypeScript string }

func describe(actions []sandbox.Action, startFlags []flaginfo.Flag) (a api, err error) {
	for _, action := range actions {
		flags := action.Flags()
		m := method{Name: action.Name, Doc: actionDoc(action), TakesArgs: action.Args != "", GivesJSON: flags.Lookup("json") != nil}
		if m.Options, err = optionsOf(flaginfo.Of(flags)); err != nil {
			return a, fmt.Errorf("%s: %w", action.Name, err)
		}
		a.Methods = append(a.Methods, m)
	}
	if a.Start, err = optionsOf(startFlags); err != nil {
		return a, fmt.Errorf("exec: %w", err)
	}
	a.Records, err = recordTypes(
		reflect.TypeFor[sandbox.Status](), reflect.TypeFor[sandbox.Access](), reflect.TypeFor[event.Event](), reflect.TypeFor[node.Reply]())
	return a, err
}

func actionDoc(a sandbox.Action) string {
	paragraphs := []string{strings.TrimSuffix(a.Summary, ".") + "."}
	if a.Help != "" {
		paragraphs = append(paragraphs, a.Help)
	}
	usage := strings.TrimSpace(a.Name + " " + a.Args)
	return strings.Join(append(paragraphs, "As a verb: "+usage+"\n  "+strings.Join(a.Examples, "\n  ")), "\n\n")
}

func optionsOf(flags []flaginfo.Flag) ([]option, error) {
	options := make([]option, len(flags))
	for i, f := range flags {
		if f.Type == "bool" && f.Default != "false" {
			return nil, fmt.Errorf("--%s is on by default, and the packages leave out an option that is false", f.Name)
		}
		options[i] = option{Name: f.Name, Doc: f.Usage, Type: flagType(f.Type)}
	}
	return options, nil
}

// flagType returns the type of a flag's value. Any flag takes text, so a type that is not known here gets that.
func flagType(name string) typeName {
	switch name {
	case "bool":
		return typeName{"bool", "boolean"}
	case "int", "uint":
		return typeName{"int", "number"}
	case "int64", "uint64":
		return typeName{"int", "number | bigint"}
	case "float64":
		return typeName{"float", "number"}
	case "duration":
		return typeName{"Duration", "Duration"}
	case "stringSlice", "stringArray":
		return typeName{"Repeated", "Repeated"}
	}
	return typeName{"Word", "Word"}
}
