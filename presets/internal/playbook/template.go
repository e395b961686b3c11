package playbook

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// Template is text in which $name, $name.field and ${name.field} stand for
// values of the run, and $$ for a dollar sign.
type Template string

const (
	namePattern      = `[a-zA-Z][a-zA-Z0-9_]*`
	referencePattern = `(\d+|` + namePattern + `)(?:\.([a-z][a-z_]*))?`
)

var (
	wholeName  = regexp.MustCompile(`^` + namePattern + `$`)
	references = regexp.MustCompile(`\$(?:\$|` + referencePattern + `|\{` + referencePattern + `\})`)
)

// reference is a name, or a node's position, with a field that may be empty.
type reference struct{ name, field string }

func parseReference(written string) reference {
	name, field, _ := strings.Cut(strings.Trim(written, "${}"), ".")
	return reference{name, field}
}

func (r reference) isPosition() bool { return r.name[0] <= '9' }

// fill replaces each reference with its value, and returns the first error.
func (t Template) fill(value func(reference) (string, error)) (filled string, first error) {
	filled = references.ReplaceAllStringFunc(string(t), func(written string) string {
		if written == "$$" {
			return "$"
		}
		text, err := value(parseReference(written))
		first = cmp.Or(first, err)
		return text
	})
	return filled, first
}

// template checks that every name in a text has been given, and has the field that is asked of it.
func (p *parser) template(at *yaml.Node, text string) Template {
	_, _ = Template(text).fill(func(r reference) (string, error) {
		s, given := p.sorts[r.name]
		if r.isPosition() {
			s, given = nodeSort, true
		}
		switch fields := s.fields(); {
		case p.err != nil:
		case !given:
			p.fail(at, "no earlier step gives the name $%s (write $$ for a dollar sign)%s", r.name, Hint(r.name, slices.Sorted(maps.Keys(p.sorts))))
		case r.field == "" && s != clusterSort:
		case len(fields) == 0:
			p.fail(at, "$%s is a reply, which has no fields: write ${%[1]s}.%s for the reply and then that text", r.name, r.field)
		case !slices.Contains(fields, r.field):
			p.fail(at, "$%s has no field %q%s", r.name, r.field, Hint(r.field, fields))
		}
		return "", nil
	})
	return Template(text)
}

// declare makes a name known to the steps that follow. It may have been used before.
func (p *parser) declare(at *yaml.Node, name string, s sort) string {
	if name == clusterName {
		p.fail(at, "the name %s is taken", name)
	} else if !wholeName.MatchString(name) {
		p.fail(at, "%q will not do as a name: start with a letter, and go on with letters, digits and _", name)
	}
	p.sorts[name] = s
	return name
}
