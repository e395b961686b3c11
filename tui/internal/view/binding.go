package view

// Binding is a key. It gives what the key does, its place in the footer and its line of the help.
type Binding struct {
	// Keys are bubbletea's names. Do is given the index of the one that was pressed.
	Keys []string
	Do   func(which int)
	// Off is set while it does not apply. The help still has it.
	Off bool
	// Anywhere makes a view's key work while the view is out of sight.
	Anywhere bool

	// Name stands for the keys on the screen. The footer shows Short, if there
	// is one, and the help shows Long, if there is one.
	Name, Short, Long string
}

// Key is a key, as it is shown.
type Key struct {
	Name, Does string
	// Press is the key that a click on it stands for, if any.
	Press string
}

// Keys lists the keys of a binding.
func Keys(names ...string) []string { return names }

// Just adapts a change that does not care which key made it.
func Just(change func()) func(int) { return func(int) { change() } }

// By adapts a move for keys that come in pairs: back, and then forward.
func By(distance int, move func(by int)) func(int) {
	return func(which int) { move(distance * (which%2*2 - 1)) }
}

// Arrows binds the keys that go up and down a list.
func Arrows(short string, move func(by int)) Binding {
	return Binding{Keys: Keys("up", "down", "k", "j"), Name: "↑↓", Short: short, Do: By(1, move)}
}

// opening binds the keys that open what is under the cursor. A lesson takes Enter, and e then shows in its place.
func opening(short, long string, open func()) []Binding {
	return []Binding{
		{Keys: Keys("enter", "e"), Name: "enter", Short: short, Long: long + " (also e)", Do: Just(open)},
		{Keys: Keys("e"), Name: "e", Short: short, Do: Just(open)},
	}
}
