package view

import (
	"slices"

	"github.com/shardlab/shardlab/tui/internal/model"
	"github.com/shardlab/shardlab/tui/internal/screen"
)

// Search is the words that narrow a list. A view has one as a field, and its key among its own.
type Search struct{ Words model.Words }

// Key opens the prompt, and the list narrows as the user types.
func (s *Search) Key(host Host, hint string) Binding {
	return Binding{Keys: Keys("/"), Name: "/", Short: "filter", Do: Just(func() {
		host.Ask(Question{
			Topic: "search", Label: func() string { return "/" }, Text: string(s.Words), Hint: hint,
			Keys:   []Key{{Name: "enter", Does: "keep"}, {Name: "esc", Does: "clear"}},
			Edited: func(line string) { s.Words = model.Words(line) },
		})
	})}
}

// Clear ends the search, and reports whether there was one.
func (s *Search) Clear() bool {
	had := s.Words != ""
	s.Words = ""
	return had
}

// Title says after a list's name what it has been narrowed to.
func (s *Search) Title(list string) string {
	if s.Words == "" {
		return list
	}
	return list + " with “" + string(s.Words) + "”"
}

// Rows returns those of a text that match.
func (s *Search) Rows(text screen.Block) screen.Block {
	return slices.DeleteFunc(slices.Clone(text), func(row screen.Line) bool { return !s.Words.Match(row.String()) })
}
