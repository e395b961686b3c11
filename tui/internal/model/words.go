package model

import (
	"slices"
	"strings"
)

// Words are what the user has typed to narrow a list.
type Words string

// Match reports whether some texts have every word between them, in any case.
func (w Words) Match(texts ...string) bool {
	if w == "" {
		return true
	}
	text := strings.ToLower(strings.Join(texts, " "))
	return !slices.ContainsFunc(strings.Fields(strings.ToLower(string(w))), func(word string) bool { return !strings.Contains(text, word) })
}
