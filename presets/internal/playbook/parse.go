package playbook

import (
	"errors"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/sandbox"
)

// Parse reads a file. An error starts with the name and, where there is one, the line.
func Parse(name string, data []byte) (Playbook, error) {
	p := &parser{name: name, sorts: map[string]sort{clusterName: clusterSort}}
	var s Playbook
	if root := p.document(data); root != nil {
		s = p.playbook(root)
	}
	if p.err != nil {
		return Playbook{}, p.err
	}
	return s, nil
}

func (p *parser) document(data []byte) *yaml.Node {
	source, err := input.Decode(data)
	if err != nil {
		p.failAt(0, "%v", err)
		return nil
	}
	for i, line := range strings.Split(source, "\n") {
		if flaw := flawIn(line); flaw != "" {
			p.failAt(i+1, "this line %s", flaw)
		}
	}
	var first, second yaml.Node
	decoder := yaml.NewDecoder(strings.NewReader(source))
	if err = decoder.Decode(&first); errors.Is(err, io.EOF) {
		p.failAt(0, "the file is empty; a preset starts with \"version: %d\"", Version)
	} else if err != nil {
		p.failSyntax(err)
	} else if err = decoder.Decode(&second); err != nil && !errors.Is(err, io.EOF) {
		p.failSyntax(err)
	} else if err == nil && second.Content[0].Tag != nullTag {
		p.failAt(second.Line, "a second document starts here, and a file holds one preset")
	}
	if p.err != nil {
		return nil
	}
	return first.Content[0]
}

// oddSpace matches a no-break space in the indentation, or after a dash or a key.
var oddSpace = regexp.MustCompile(`^[ -]*([\w-]+: *)?\x{a0}`)

// flawIn finds what saving or pasting does to a line. The YAML library would
// not say where that is, or not what.
func flawIn(line string) string {
	switch {
	case !utf8.ValidString(line):
		return "is not UTF-8: save the file as UTF-8"
	case strings.ContainsFunc(line, func(r rune) bool { return unicode.IsControl(r) && r != '\t' }):
		return "has a control character in it"
	case oddSpace.MatchString(line) && strings.TrimSpace(line) != "":
		return "has a no-break space in it, as text from a web page may: use plain spaces"
	case strings.HasPrefix(line, "```"):
		return "is a Markdown fence, and no part of a preset: delete it"
	}
	return ""
}

var syntaxError = regexp.MustCompile(`(?s)^yaml: (?:line (\d+): )?(.*)`)

func (p *parser) failSyntax(err error) {
	line, message := 1, err.Error()
	if parts := syntaxError.FindStringSubmatch(message); parts != nil {
		line, _ = strconv.Atoi(parts[1])
		message = parts[2]
	}
	switch {
	case strings.Contains(message, "mapping values are not allowed"):
		message += `; check the indentation, and put text that has ": " in it in quotes or under a >`
	case strings.Contains(message, "cannot start any token"):
		message += "; indent with spaces, not tabs, and quote text that starts with a sign"
	case strings.Contains(message, "alphabetic or numeric"), strings.Contains(message, "unknown anchor"):
		message += "; quote text that starts with * or &"
	case strings.Contains(message, "did not find expected"):
		message += "; check the indentation and the quotes from this line on"
	}
	p.failAt(max(line, 1), "%s", message)
}

func (p *parser) playbook(root *yaml.Node) (s Playbook) {
	m := p.mapping(root, "a preset")
	// The version comes first, as a later one may have keys that are unknown here.
	version := m.value("version")
	if version != nil && p.number(version, "version", 1, math.MaxInt32) > Version {
		p.fail(version, "this preset has version %s, and this shardlab reads up to version %d: upgrade it", version.Value, Version)
	}
	p.allow(m, "a preset", "version", "title", "as", "nodes", "replicas", "port", "node-timeout", "pace", "seed", "unformed", "zones", "endpoint", "set", "steps")
	if version == nil {
		p.fail(root, "the version of the format is missing: add \"version: %d\"", Version)
	}
	defaults := node.DefaultConfig()
	if as := m.value("as"); as != nil {
		var err error
		if defaults, err = node.DefaultConfigAs(p.text(as, "as")); err != nil {
			p.fail(as, "%v", err)
		}
		s.As, s.Shape = defaults.As(), []sandbox.Option{sandbox.WithVersion(defaults.As())}
	}
	for _, e := range m {
		switch e.name {
		case "title":
			s.Title = strings.Join(strings.Fields(p.text(e.value, e.name)), " ")
		case "set":
			s.Directives = p.directives(e.value, defaults)
		case "steps":
			s.Steps = p.steps(e.value)
		default:
			if option := p.shape(e); option != nil {
				s.Shape = append(s.Shape, option)
			}
		}
	}
	return s
}

// shape returns the option that an entry stands for, or nil.
func (p *parser) shape(e entry) sandbox.Option {
	const mostNodes = 1000
	switch e.name {
	case "nodes":
		return sandbox.WithNodes(p.number(e.value, e.name, 1, mostNodes))
	case "replicas":
		return sandbox.WithReplicas(p.number(e.value, e.name, 0, mostNodes-1))
	case "port":
		return sandbox.WithPort(p.number(e.value, e.name, 0, math.MaxUint16))
	case "endpoint":
		return sandbox.WithEndpoint(p.number(e.value, e.name, 0, math.MaxUint16))
	case "zones":
		return sandbox.WithZones(p.zones(e.value)...)
	case "seed":
		seed, err := strconv.ParseUint(p.text(e.value, e.name), 10, 64)
		if err != nil {
			p.fail(e.value, "seed is a whole number, not %q", e.value.Value)
		}
		return sandbox.WithSeed(seed)
	case "node-timeout":
		return sandbox.WithNodeTimeout(p.duration(e.value, e.name))
	case "pace":
		pace := sandbox.Pace(e.value.Value)
		if pace != sandbox.PaceQuick && pace != sandbox.PaceReal {
			p.fail(e.value, "pace is quick or real, not %q", pace)
		}
		return sandbox.WithPace(pace)
	case "unformed":
		if p.flag(e.value, e.name) {
			return sandbox.Unformed()
		}
	}
	return nil
}

// zones reads a list, or names with commas between.
func (p *parser) zones(n *yaml.Node) (zones []string) {
	items := []*yaml.Node{n}
	if n.Kind == yaml.SequenceNode {
		items = n.Content
	}
	for _, item := range items {
		for zone := range strings.SplitSeq(p.text(item, "zones"), ",") {
			zones = append(zones, strings.TrimSpace(zone))
		}
	}
	return zones
}

func (p *parser) directives(n *yaml.Node, trial node.Config) (directives []Directive) {
	for _, e := range p.mapping(n, "set") {
		if e.value.Kind != yaml.ScalarNode {
			p.text(e.value, e.name)
		}
		d := Directive{strings.ToLower(e.name), e.value.Value}
		if err := trial.Set(d.Name, d.Value); err != nil {
			p.fail(e.key, "%v", err)
		}
		directives = append(directives, d)
	}
	return directives
}
