package engine

import "errors"

// Libraries holds the function libraries, which are saved and replicated along
// with the keys.
type Libraries interface {
	// Sources returns the source text of each library.
	Sources() []string
	// Replace drops every library and loads these. If one is refused, nothing changes.
	Replace(sources []string) error
}

// LibrarySources returns the source text of each function library, for a snapshot.
func (e *Engine) LibrarySources() []string {
	if e.Hooks.Libraries == nil {
		return nil
	}
	return e.Hooks.Libraries.Sources()
}

// ReplaceLibraries swaps in the function libraries of a snapshot that has been loaded.
func (e *Engine) ReplaceLibraries(sources []string) error {
	switch {
	case e.Hooks.Libraries != nil:
		return e.Hooks.Libraries.Replace(sources)
	case len(sources) > 0:
		return errors.New("the data includes function libraries, and this node runs no scripts")
	}
	return nil
}
