package playbook

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/shardlab/shardlab/node/input"
)

const nullTag = "!!null"

// parser reads values from YAML's tree. It keeps the first mistake and goes on
// with zero values, so its callers need not check at each turn.
type parser struct {
	name string
	err  error
	// sorts has the names that the steps so far have given.
	sorts map[string]sort
	// clients are the connections that they have named.
	clients []string
	// unjudged is the ask step whose answer has yet to be told, or nil.
	unjudged mapping
}

func (p *parser) fail(at *yaml.Node, format string, args ...any) { p.failAt(at.Line, format, args...) }

func (p *parser) failAt(line int, format string, args ...any) {
	if p.err != nil {
		return
	}
	where := p.name
	if line > 0 {
		where += ":" + strconv.Itoa(line)
	}
	p.err = fmt.Errorf("%s: %s", where, fmt.Sprintf(format, args...))
}

// mapping is entries in the order of the file.
type mapping []entry

type entry struct {
	name       string
	key, value *yaml.Node
}

// value returns nil if the key is not there.
func (m mapping) value(name string) *yaml.Node {
	if i := slices.IndexFunc(m, func(e entry) bool { return e.name == name }); i >= 0 {
		return m[i].value
	}
	return nil
}

func resolved(n *yaml.Node) *yaml.Node {
	if n.Kind == yaml.AliasNode {
		return n.Alias
	}
	return n
}

func (p *parser) mapping(n *yaml.Node, what string) (m mapping) {
	if n = resolved(n); n.Kind != yaml.MappingNode {
		p.fail(n, "%s is made of lines such as \"key: value\", with a space after the colon", what)
		return nil
	}
	lines := map[string]int{}
	for pair := range slices.Chunk(n.Content, 2) {
		e := entry{p.text(resolved(pair[0]), "a key"), pair[0], resolved(pair[1])}
		if line, given := lines[e.name]; given {
			p.fail(e.key, "%s was given on line %d already", e.name, line)
		}
		lines[e.name], m = e.key.Line, append(m, e)
	}
	return m
}

// allow refuses any key but those named.
func (p *parser) allow(m mapping, what string, names ...string) {
	for _, e := range m {
		if !slices.Contains(names, e.name) {
			p.fail(e.key, "%s has no key %q%s", what, e.name, Hint(e.name, names))
		}
	}
}

// Hint ends the message about an unknown word with the one that was meant, or else with all that are known.
func Hint(word string, known []string) string {
	if nearest := input.Nearest(word, known); nearest != "" {
		return "; did you mean " + nearest + "?"
	}
	return "; the choices are " + strings.Join(known, ", ")
}

// text returns a value as it is written, so that 007 and no stay what they are.
func (p *parser) text(n *yaml.Node, what string) string {
	value := strings.TrimSpace(n.Value)
	switch {
	case n.Kind != yaml.ScalarNode:
		p.fail(n, `%s takes one piece of text; put it in quotes if it starts with { or [, or has ": " in it`, what)
	case value == "":
		p.fail(n, "%s has no value", what)
	}
	return value
}

func (p *parser) choice(n *yaml.Node, what string, known []string) string {
	word := p.text(n, what)
	if !slices.Contains(known, word) {
		p.fail(n, "there is no %s %q%s", what, word, Hint(word, known))
	}
	return word
}

func asStrings[T ~string](values []T) []string {
	words := make([]string, len(values))
	for i, value := range values {
		words[i] = string(value)
	}
	return words
}

func (p *parser) number(n *yaml.Node, what string, least, most int) int {
	number, err := strconv.Atoi(p.text(n, what))
	if err != nil || number < least || number > most {
		p.fail(n, "%s is a whole number from %d to %d, not %q", what, least, most, n.Value)
	}
	return number
}

func (p *parser) flag(n *yaml.Node, what string) bool {
	switch strings.ToLower(p.text(n, what)) {
	case "true", "yes":
		return true
	case "false", "no":
	default:
		p.fail(n, "%s is true or false, not %q", what, n.Value)
	}
	return false
}

func (p *parser) duration(n *yaml.Node, what string) time.Duration {
	const longest = 24 * time.Hour
	d, err := time.ParseDuration(strings.ReplaceAll(p.text(n, what), " ", ""))
	if err != nil || d < time.Millisecond || d > longest {
		p.fail(n, "%s is a time from 1ms to 24h with its unit, such as 500ms or 2s, not %q", what, n.Value)
	}
	return d
}
