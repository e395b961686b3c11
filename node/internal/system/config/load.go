package config

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/shardlab/shardlab/node/input"
)

// The limits of a valkey.conf.
const (
	maxFileSize = 16 << 20
	maxIncludes = 1000
)

// Load reads the text of a valkey.conf over c. After an error, which gives the
// file and the line, and that of every unknown directive, c is as it was.
func (c *Config) Load(fileName string, text []byte) (notices []string, err error) {
	next := *c
	l := loader{config: &next}
	if err := l.failure(l.load(fileName, text)); err != nil {
		return nil, err
	}
	*c = next
	return l.notices(), nil
}

// loader applies lines to a Config.
type loader struct {
	config *Config
	// reading is the chain of files that led to this line.
	reading  []string
	includes int
	// sawSave is set by the first save line, which replaces the save points
	// where later ones add to them.
	sawSave bool
	// ignored are the directives that were asked for an effect that they lack.
	ignored []string
	remarks []string
	// unknown are the lines whose directive is not known. They do not stop the
	// reading, so that a file from another version is mended in one go.
	unknown []error
}

// maxUnknown ends the reading of what is no configuration file at all.
const maxUnknown = 100

type unknownError struct{ error }

// at returns a line's error with its place, unless reading can go on past it.
func (l *loader) at(place string, err error) error {
	_, unknown := errors.AsType[unknownError](err)
	if err = fmt.Errorf("%s: %w", place, err); unknown && len(l.unknown) < maxUnknown {
		l.unknown = append(l.unknown, err)
		return nil
	}
	return err
}

// failure returns all that was wrong, given the error that ended the reading, if any.
func (l *loader) failure(last error) error { return errors.Join(append(l.unknown, last)...) }

func (l *loader) notices() []string {
	if len(l.ignored) == 0 {
		return l.remarks
	}
	return append(l.remarks, "these directives are accepted and have no effect: "+strings.Join(l.ignored, ", "))
}

func (l *loader) load(fileName string, text []byte) error {
	lines, err := textLines(text)
	if err != nil {
		return fmt.Errorf("%s: %w", fileName, err)
	}
	l.reading = append(l.reading, fileName)
	defer func() { l.reading = l.reading[:len(l.reading)-1] }()
	for i, line := range lines {
		words, err := splitLine(line)
		if err == nil && len(words) > 0 {
			err = l.apply(words)
		}
		if err != nil {
			if err := l.at(fmt.Sprintf("%s:%d", fileName, i+1), err); err != nil {
				return err
			}
		}
		if !utf8.ValidString(line) && !utf8.ValidString(strings.Join(words, " ")) {
			l.remarks = append(l.remarks, fmt.Sprintf("%s:%d: the value is not UTF-8, and its bytes are taken as they are", fileName, i+1))
		}
	}
	return nil
}

func (l *loader) apply(words []string) error {
	name, args := strings.ToLower(words[0]), words[1:]
	var err error
	switch d := l.config.Lookup(name); {
	case slices.Contains(retired, name), d == nil && l.config.Flavor.Retired(name):
		l.ignore(name)
	case !l.config.Flavor.HasDirective(name):
		return unknownError{l.config.foreignDirective(name)}
	case d != nil:
		err = l.set(d, args)
	case declarations[name] != nil:
		err = declarations[name](l.config, args)
	case name == "include" && len(args) == 1:
		return l.include(args[0])
	case name == "include":
		err = errArguments
	default:
		return unknownError{unknownDirective(words[0])}
	}
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

func (l *loader) set(d *Directive, args []string) error {
	earlier := l.config.Save
	if err := d.setWords(l.config, args); err != nil {
		if len(args) > 0 && !d.Is(Sensitive) {
			err = fmt.Errorf("%w (got %.80q)", err, strings.Join(args, " "))
		}
		return err
	}
	switch {
	case d.Name == "save":
		if l.sawSave && len(l.config.Save) > 0 {
			l.config.Save = append(slices.Clone(earlier), l.config.Save...)
		}
		l.sawSave = true
	case d.Is(Inert) && d.Get(l.config) != l.config.Flavor.DefaultOf(d.Name, d.Default):
		l.ignore(d.Name)
	}
	return nil
}

func (l *loader) ignore(name string) {
	if !slices.Contains(l.ignored, name) {
		l.ignored = append(l.ignored, name)
	}
}

// declarations are the lines that add to a list, and that CONFIG cannot reach.
var declarations = map[string]func(c *Config, args []string) error{
	"user": func(c *Config, args []string) error {
		if len(args) == 0 {
			return errArguments
		}
		c.Users = append(slices.Clip(c.Users), args)
		return nil
	},
	"rename-command": func(c *Config, args []string) error {
		if len(args) != 2 {
			return errArguments
		}
		c.RenamedCommands = append(slices.Clip(c.RenamedCommands), Rename{From: args[0], To: args[1]})
		return nil
	},
	"loadmodule": func(*Config, []string) error { return errors.New("modules are not supported: remove this line") },
	"sentinel":   func(*Config, []string) error { return errors.New("there is no Sentinel mode: remove this line") },
}

// include reads the files that a pattern matches. A relative one is looked for
// in dir, as a real server does, and then beside the file that names it.
func (l *loader) include(pattern string) error {
	if l.includes++; l.includes > maxIncludes {
		return fmt.Errorf("more than %d includes", maxIncludes)
	}
	places := []string{pattern}
	if !filepath.IsAbs(pattern) {
		places[0] = filepath.Join(l.config.Dir, pattern)
		if len(l.reading) > 0 {
			places = append(places, filepath.Join(filepath.Dir(l.reading[len(l.reading)-1]), pattern))
		}
	}
	var names []string
	for _, place := range places {
		if names, _ = filepath.Glob(place); len(names) > 0 {
			break
		}
	}
	if len(names) == 0 && !strings.ContainsAny(pattern, "*?[") {
		names = places[:1]
	}
	for _, name := range names {
		if slices.Contains(l.reading, name) {
			return fmt.Errorf("%s includes itself", name)
		}
		if err := l.loadFile(name); err != nil {
			return err
		}
	}
	return nil
}

func (l *loader) loadFile(name string) error {
	f, err := os.Open(name)
	if err != nil {
		return err
	}
	defer f.Close()
	return l.loadFrom(name, f)
}

func (l *loader) loadFrom(name string, r io.Reader) error {
	text, err := io.ReadAll(io.LimitReader(r, maxFileSize+1))
	switch {
	case err != nil:
		return err
	case len(text) > maxFileSize:
		return fmt.Errorf("%s is over %d MB, too large for a configuration file", name, maxFileSize>>20)
	}
	return l.load(name, text)
}

func unknownDirective(name string) error {
	if before, _, found := strings.Cut(name, "="); found && Lookup(before) != nil {
		return fmt.Errorf("%s takes its value after a space, not after =", before)
	}
	if nearest := input.Nearest(name, knownNames()); nearest != "" {
		return fmt.Errorf("unknown directive %.80q: did you mean %s?", name, nearest)
	}
	return fmt.Errorf("unknown directive %.80q: no version that --as offers has it", name)
}

// knownNames returns every word that may begin a line, in order.
func knownNames() []string {
	names := slices.AppendSeq([]string{"include"}, maps.Keys(byName()))
	return slices.Sorted(slices.Values(slices.AppendSeq(names, maps.Keys(declarations))))
}
