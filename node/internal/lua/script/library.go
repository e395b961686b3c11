package script

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// library is source that has been run to register its functions.
type library struct {
	name, source string
	functions    []*function
	// misnamed is the first complaint about a function's name, while it loads.
	misnamed string
}

type function struct {
	program
	description *string
}

// catalog is a set of libraries in which no two functions share a name. Names
// of functions match in any case, and those of libraries only as they are.
type catalog struct {
	libraries map[string]*library
	byName    map[string]*function
}

// registry holds a node's libraries. Its zero value is empty.
type registry struct {
	catalog
	world   *world
	loading *library
}

func (c catalog) find(name string) *function { return c.byName[strings.ToLower(name)] }

func (c catalog) sorted() []*library {
	return slices.SortedFunc(maps.Values(c.libraries), func(a, b *library) int { return strings.Compare(a.name, b.name) })
}

func (c catalog) sourceBytes() (total int) {
	for _, l := range c.libraries {
		total += len(l.source)
	}
	return total
}

func (c catalog) remove(name string) (found bool) {
	l := c.libraries[name]
	if l == nil {
		return false
	}
	for _, f := range l.functions {
		delete(c.byName, strings.ToLower(f.name))
	}
	delete(c.libraries, name)
	return true
}

// add puts in libraries, which may take the place of their namesakes. After an error nothing has changed.
func (c *catalog) add(libraries []*library, replace bool) error {
	displaced := map[*function]bool{}
	for _, l := range libraries {
		if old := c.libraries[l.name]; old != nil && replace {
			for _, f := range old.functions {
				displaced[f] = true
			}
		}
	}
	added := catalog{map[string]*library{}, map[string]*function{}}
	for _, l := range libraries {
		if added.libraries[l.name] != nil || c.libraries[l.name] != nil && !replace {
			return resp.Errorf("ERR Library %s already exists", l.name)
		}
		added.libraries[l.name] = l
		for _, f := range l.functions {
			if old := c.find(f.name); added.find(f.name) != nil || old != nil && !displaced[old] {
				return resp.Errorf("ERR Function %s already exists", f.name)
			}
			added.byName[strings.ToLower(f.name)] = f
		}
	}
	if c.libraries == nil {
		*c = added
		return nil
	}
	for name := range added.libraries {
		c.remove(name)
	}
	maps.Copy(c.libraries, added.libraries)
	maps.Copy(c.byName, added.byName)
	return nil
}

const nameRule = " names can only contain letters, numbers, or underscores(_) and must be at least one character long"

func validName(name string) bool {
	return name != "" && !strings.ContainsFunc(name, func(r rune) bool {
		return r != '_' && (r > unicode.MaxASCII || !unicode.IsLetter(r) && !unicode.IsDigit(r))
	})
}

// parseLibrary reads the shebang that a library must start with.
func parseLibrary(source string) (name, code string, err error) {
	if !strings.HasPrefix(source, "#!") {
		return "", "", resp.Error("ERR Missing library metadata")
	}
	engine, options, code, ok := splitShebang(source)
	if !ok {
		return "", "", resp.Error("ERR Invalid library metadata")
	}
	for i, option := range options {
		key, value, ok := strings.Cut(option, "=")
		switch {
		case !ok || !strings.EqualFold(key, "name"):
			return "", "", resp.Errorf("ERR Invalid metadata value given: %s", option)
		case i > 0:
			return "", "", resp.Error("ERR Invalid metadata value, name argument was given multiple times")
		}
		name = value
	}
	switch {
	case len(options) == 0:
		return "", "", resp.Error("ERR Library name was not given")
	case !validName(name):
		return "", "", resp.Error("ERR Library" + nameRule)
	case !strings.EqualFold(engine, "lua"):
		return "", "", resp.Errorf("ERR Engine '%s' not found", engine)
	}
	return name, code, nil
}

// loadTimeout bounds the run of a client's library, during which nobody is served.
const loadTimeout = 500 * time.Millisecond

// compileLibrary runs a library's source. What comes from a primary or from the
// disk was accepted once, and has no timeout.
func (h *host) compileLibrary(source string, timed bool) (*library, error) {
	source = strings.Clone(source)
	name, code, err := parseLibrary(source)
	if err != nil {
		return nil, err
	}
	if h.functions.world == nil {
		h.functions.world = h.newFunctionWorld()
	}
	w, l := h.functions.world, &library{name: name, source: source}
	fn, err := w.Compile(code, "@user_function")
	if err != nil {
		return nil, resp.Errorf("ERR Error compiling function: %v", err)
	}
	began := time.Now()
	h.functions.loading = l
	w.showGlobals(w.whileLoading)
	_, failure := w.Run(func() error {
		switch {
		case h.engine.Process.Exited():
			return errExited
		case timed && time.Since(began) > loadTimeout:
			return resp.Error("ERR FUNCTION LOAD timeout")
		}
		return nil
	}, fn)
	w.showGlobals(w.whileRunning)
	h.functions.loading = nil
	switch {
	case failure != nil:
		return nil, resp.Errorf("ERR Error registering functions: %s", line(describe(failure)))
	case l.misnamed != "":
		return nil, resp.Error("ERR " + l.misnamed)
	case len(l.functions) == 0:
		return nil, resp.Error("ERR No functions registered")
	}
	return l, nil
}

// install adds libraries to a catalog, and makes that the node's. After an
// error nothing has changed.
func (h *host) install(base catalog, sources []string, replace, timed bool) error {
	libraries := make([]*library, len(sources))
	for i, source := range sources {
		var err error
		if libraries[i], err = h.compileLibrary(source, timed); err != nil {
			return err
		}
	}
	err := base.add(libraries, replace)
	if err == nil {
		h.functions.catalog = base
	}
	return err
}

// Sources implements engine.Libraries.
func (h *host) Sources() (sources []string) {
	for _, l := range h.functions.sorted() {
		sources = append(sources, l.source)
	}
	return sources
}

// Replace implements engine.Libraries.
func (h *host) Replace(sources []string) error {
	if err := h.install(catalog{}, sources, false, false); err != nil {
		return fmt.Errorf("a function library does not load: %s", strings.TrimPrefix(err.Error(), "ERR "))
	}
	return nil
}
