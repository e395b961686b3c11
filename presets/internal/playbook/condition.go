package playbook

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"
)

// Condition compares two values.
type Condition struct {
	left, right Template
	operator    string
}

// operators say which results of a comparison they accept.
var operators = map[string][]int{"==": {0}, "!=": {-1, 1}, "<": {-1}, "<=": {-1, 0}, ">": {1}, ">=": {0, 1}}

func (c Condition) String() string { return fmt.Sprint(c.left, " ", c.operator, " ", c.right) }

func (p *parser) condition(n *yaml.Node, what string) Condition {
	words := p.words(n, what)
	if len(words) != 3 || operators[string(words[1])] == nil {
		p.fail(n, "a condition is two values with one of == != < <= > >= between them, and spaces around that, as in: $1.role == primary")
		return Condition{}
	}
	if !references.MatchString(string(words[0] + " " + words[2])) {
		p.fail(n, "this condition has no $name in it, so nothing in the cluster can change it")
	}
	if words[1] == "==" || words[1] == "!=" {
		p.possible(n, words[0], words[2])
		p.possible(n, words[2], words[0])
	}
	return Condition{left: words[0], operator: string(words[1]), right: words[2]}
}

// possible refuses to compare a field with a word that it can never be, which
// would show only when a wait timed out, or not at all.
func (p *parser) possible(at *yaml.Node, field, word Template) {
	if references.FindString(string(field)) != string(field) || word == "" || references.MatchString(string(word)) {
		return
	}
	if known := valuesOf(parseReference(string(field)).field); known != nil && !slices.Contains(known, string(word)) {
		p.fail(at, "%s is never %q%s", field, word, Hint(string(word), known))
	}
}

// Holds reports whether a condition is true, and returns it with its values filled in.
func (s *Scope) Holds(c Condition) (holds bool, filled string, err error) {
	values, err := s.FillAll([]Template{c.left, c.right})
	if err != nil {
		return false, "", err
	}
	filled = fmt.Sprint(Quote(values[:1]), " ", c.operator, " ", Quote(values[1:]))
	left, leftErr := strconv.ParseInt(values[0], 10, 64)
	right, rightErr := strconv.ParseInt(values[1], 10, 64)
	switch {
	case leftErr == nil && rightErr == nil:
		return slices.Contains(operators[c.operator], cmp.Compare(left, right)), filled, nil
	case c.operator == "==", c.operator == "!=":
		return (values[0] == values[1]) == (c.operator == "=="), filled, nil
	}
	return false, filled, nil // Only numbers have an order.
}

// Matches reports whether a whole text fits a pattern, in which * stands for anything.
func Matches(pattern, text string) bool {
	parts := strings.Split(pattern, "*")
	text, ok := strings.CutPrefix(text, parts[0])
	if !ok || len(parts) == 1 {
		return ok && text == ""
	}
	for _, part := range parts[1 : len(parts)-1] {
		if _, text, ok = strings.Cut(text, part); !ok {
			return false
		}
	}
	return strings.HasSuffix(text, parts[len(parts)-1])
}

// Quote writes words as they could be typed.
func Quote(words []string) string {
	typed := slices.Clone(words)
	for i, word := range words {
		if quoted := strconv.Quote(word); word == "" || strings.ContainsAny(word, " '") || quoted != `"`+word+`"` {
			typed[i] = quoted
		}
	}
	return strings.Join(typed, " ")
}
