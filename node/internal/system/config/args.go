package config

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"
)

// ParseArgs reads valkey-server's command line: an optional file, and then
// directives as "--name value…". A "-" at either end reads more from stdin.
// The directives win over stdin, which wins over the file. --as names the version.
func ParseArgs(args []string, stdin io.Reader) (c Config, notices []string, err error) {
	f, args, err := cutFlavor(args)
	if c = DefaultAs(f); err != nil {
		return c, nil, err
	}
	l := loader{config: &c}
	if err := l.failure(l.loadArgs(args, stdin)); err != nil {
		return c, nil, err
	}
	return c, l.notices(), c.Settle()
}

func (l *loader) loadArgs(args []string, stdin io.Reader) (err error) {
	if len(args) > 0 && !strings.HasPrefix(args[0], "-") {
		if l.config.File, err = filepath.Abs(args[0]); err != nil {
			return err
		}
		if err := l.loadFile(args[0]); err != nil {
			return err
		}
		args = args[1:]
	}
	args, piped := cutDashes(args)
	if piped {
		if err := l.loadFrom("standard input", stdin); err != nil {
			return err
		}
	}
	for len(args) > 0 {
		var words []string
		if words, args, err = nextOption(args); err == nil {
			err = l.apply(words)
		}
		if err != nil {
			if err := l.at("command line", err); err != nil {
				return err
			}
		}
	}
	return nil
}

func cutDashes(args []string) (rest []string, found bool) {
	if len(args) > 0 && args[0] == "-" {
		args, found = args[1:], true
	}
	if last := len(args) - 1; last >= 0 && args[last] == "-" {
		args, found = args[:last], true
	}
	return args, found
}

// nextOption takes one directive and its arguments off the front of args.
func nextOption(args []string) (words, rest []string, err error) {
	option, isOption := strings.CutPrefix(args[0], "--")
	if words, err = split(option); err != nil {
		return nil, nil, err
	}
	if !isOption || len(words) == 0 {
		return nil, nil, fmt.Errorf("expected a directive such as --port, got %.80q", args[0])
	}
	// The first value may itself begin with dashes, except that --save needs none.
	bareSave := len(words) == 1 && strings.EqualFold(words[0], "save")
	for rest = args[1:]; len(rest) > 0; rest = rest[1:] {
		if strings.HasPrefix(rest[0], "--") && (len(words) > 1 || bareSave) {
			break
		}
		words = append(words, rest[0])
	}
	if bareSave && len(words) == 1 {
		words = append(words, "")
	}
	return words, rest, nil
}
