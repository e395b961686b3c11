package command

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
)

// Argument is one part of a command's syntax, as COMMAND DOCS describes it.
type Argument struct {
	Name string
	// Type is string, key, integer, double, pattern, unix-time, pure-token, oneof or block.
	Type               string
	Token              string
	Optional, Multiple bool
	// Parts are the choices of a oneof, or the members of a block.
	Parts []Argument
}

// Flags returns the flags that COMMAND DOCS shows.
func (a Argument) Flags() (flags []string) {
	if a.Optional {
		flags = append(flags, "optional")
	}
	if a.Multiple {
		flags = append(flags, "multiple")
	}
	return flags
}

// ParseSyntax reads a Spec's Syntax. In it TOKENS stand for themselves, name or
// name:type for a value, [brackets] are optional, (parentheses) only group, "|"
// parts choices and "..." repeats what precedes it.
func ParseSyntax(syntax string) []Argument {
	spaced := strings.NewReplacer("[", " [ ", "]", " ] ", "(", " ( ", ")", " ) ", "...", " ... ").Replace(syntax)
	p := syntaxParser(strings.Fields(spaced))
	return p.sequence()
}

// Usage returns a Syntax without the types of its values.
func Usage(syntax string) string { return regexp.MustCompile(`:[a-z-]+`).ReplaceAllString(syntax, "") }

// syntaxParser is the words that are left.
type syntaxParser []string

func (p *syntaxParser) peek() string {
	if len(*p) == 0 {
		return ""
	}
	return (*p)[0]
}

func (p *syntaxParser) next() string {
	word := p.peek()
	*p = (*p)[min(1, len(*p)):]
	return word
}

func (p *syntaxParser) sequence() (arguments []Argument) {
	for !slices.Contains([]string{"", "]", ")", "|"}, p.peek()) { // the end, "", is contained too
		arg := p.atom()
		if p.peek() == "..." {
			arg.Multiple = true
			p.next()
		}
		arguments = append(arguments, arg)
	}
	return arguments
}

func (p *syntaxParser) atom() Argument {
	word := p.next()
	if word == "[" || word == "(" {
		arg := p.choices()
		arg.Optional = arg.Optional || word == "["
		return arg
	}
	if word == strings.ToUpper(word) {
		return Argument{Name: strings.ToLower(word), Type: "pure-token", Token: word}
	}
	name, kind, _ := strings.Cut(word, ":")
	if name == "key" {
		kind = cmp.Or(kind, name)
	}
	return Argument{Name: name, Type: cmp.Or(kind, "string")}
}

// choices reads up to and including the closing bracket.
func (p *syntaxParser) choices() Argument {
	choices := []Argument{join(p.sequence())}
	for p.next() == "|" {
		choices = append(choices, join(p.sequence()))
	}
	if len(choices) == 1 {
		return choices[0]
	}
	return Argument{Name: choices[0].Name + "-choice", Type: "oneof", Parts: choices}
}

// join makes one argument of a sequence. A leading token introduces the rest.
func join(parts []Argument) Argument {
	first := parts[0]
	switch {
	case len(parts) == 1:
		return first
	case first.Type == "pure-token" && !first.Optional:
		if rest := join(parts[1:]); rest.Token == "" && !rest.Optional {
			rest.Token = first.Token
			return rest
		}
	}
	return Argument{Name: first.Name + "-block", Type: "block", Parts: parts}
}
