package view

// search is the words that narrow a view's list. A view has one as a field, and its key among its own.
type search struct{ words string }

// key opens the prompt, and the list narrows as the user types.
func (s *search) key(host Host, long, hint string) Binding {
	return Binding{Keys: Keys("/"), Name: "/", Short: "filter", Long: long, Do: Just(func() {
		host.Ask(Question{
			Topic: "search", Label: func() string { return "/" }, Text: s.words, Hint: hint,
			Keys:   []Key{{Name: "enter", Does: "keep"}, {Name: "esc", Does: "clear"}},
			Edited: func(line string) { s.words = line },
		})
	})}
}

// title says after a list's name what it has been narrowed to.
func (s *search) title(list string) string {
	if s.words == "" {
		return list
	}
	return list + " with “" + s.words + "”"
}
