// Package presets has the shapes of cluster and the lessons that come with
// shardlab, and plays them and those that users write. A preset is a YAML file:
// a shape and, in a lesson, steps. docs/presets.md describes the format.
package presets

import (
	"cmp"
	"embed"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/shardlab/shardlab/presets/internal/playbook"
	"github.com/shardlab/shardlab/sandbox"
)

//go:embed builtin/*.yaml
var builtin embed.FS

// maxSize is far more than a day of chaos prints.
const maxSize = 16 << 20

// Names returns the names of the built-in presets: the shapes, and then the
// lessons and the puzzles in the order in which they are best taken.
func Names() []string {
	return []string{
		"default", "minimal", "tutorial", "unformed", "large",

		"slots", "failover", "minority-partition", "survival", "full-coverage",
		"election-rank", "split-vote", "refused-votes", "validity-factor", "fail-cleared", "current-epoch", "last-failover-wins",
		"manual-failover", "resharding", "atomic-resharding", "replica-reads", "pubsub", "replica-migration", "rolling-upgrade",
		"gossip", "by-hand", "cluster-nodes", "forget-and-reset", "epoch-collision",

		"all-up-all-down", "try-again", "no-heir", "dark-rack", "read-only", "left-behind", "stranger", "comeback", "odd-couple",
	}
}

// Kind says what a preset is for.
type Kind string

// The kinds of preset.
const (
	Shape  Kind = "shape"  // it has no steps
	Lesson Kind = "lesson" // it has steps
	Puzzle Kind = "puzzle" // it has hidden steps and a task
)

// Preset is a shape of cluster, and the steps to take on it if it has any.
type Preset struct {
	name     string
	source   string
	playbook playbook.Playbook
}

// Load returns the built-in preset with a name, or else the one in that file.
// A mistake in a file is reported with its line.
func Load(name string) (*Preset, error) {
	data, err := read(name)
	if err != nil {
		return nil, err
	}
	s, err := playbook.Parse(name, data)
	if err != nil {
		return nil, err
	}
	return &Preset{name: name, source: string(data), playbook: s}, nil
}

func read(name string) ([]byte, error) {
	if slices.Contains(Names(), name) {
		return builtin.ReadFile("builtin/" + name + ".yaml")
	}
	file, err := os.Open(name)
	if errors.Is(err, fs.ErrNotExist) && filepath.Base(name) == name && filepath.Ext(name) == "" {
		return nil, &sandbox.UsageError{Message: fmt.Sprintf("there is no preset or file %q%s", name, hint(name))}
	} else if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, maxSize+1))
	if len(data) > maxSize {
		return nil, fmt.Errorf("%s is over %d MB, which is too large for a preset", name, maxSize>>20)
	}
	return data, err
}

// hint also knows a name by a part of it, as in "partition".
func hint(name string) string {
	if _, err := os.Stat(name + ".yaml"); err == nil {
		return "; did you mean " + name + ".yaml?"
	}
	if i := slices.IndexFunc(Names(), func(known string) bool { return len(name) > 2 && strings.Contains(known, name) }); i >= 0 {
		name = Names()[i]
	}
	return playbook.Hint(name, Names())
}

// Title is one line that says what the preset is for.
func (p *Preset) Title() string { return cmp.Or(p.playbook.Title, filepath.Base(p.name)) }

// Version returns the version of the server that it asks for, or nothing.
func (p *Preset) Version() string { return p.playbook.As }

// Name is what it was loaded by.
func (p *Preset) Name() string { return p.name }

// Source returns its file, as it was read.
func (p *Preset) Source() string { return p.source }

// Kind returns its kind.
func (p *Preset) Kind() Kind {
	isTask := func(s playbook.Step) bool { _, is := s.Do.(playbook.Task); return is }
	switch steps := p.playbook.Steps; {
	case len(steps) == 0:
		return Shape
	case slices.ContainsFunc(steps, isTask) && slices.ContainsFunc(steps, func(s playbook.Step) bool { return s.Hidden }):
		return Puzzle
	}
	return Lesson
}

// HasSteps reports whether there is anything to play, and not only a shape.
func (p *Preset) HasSteps() bool { return len(p.playbook.Steps) > 0 }

// Options returns the shape, for [sandbox.Start].
func (p *Preset) Options() []sandbox.Option {
	return p.OptionsExcept(func(string) bool { return false })
}

// OptionsExcept is [Preset.Options] less the directives that omit accepts. A
// directive beats [sandbox.WithConfig], so this is how a file can beat a preset.
func (p *Preset) OptionsExcept(omit func(directive string) bool) []sandbox.Option {
	options := slices.Clone(p.playbook.Shape)
	for _, d := range p.playbook.Directives {
		if !omit(d.Name) {
			options = append(options, sandbox.WithDirective(d.Name, d.Value))
		}
	}
	return options
}
