package state

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"sync"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/home"
	"github.com/shardlab/shardlab/sandbox/internal/words"
)

// First is the name of the state in which the cluster was first ready. No user can give it.
const First = ".first"

const (
	extension = ".zip"
	// draftName is what a state is written as, until it is whole.
	draftName = ".draft.tmp"
)

func validName(name string) bool {
	for i, r := range name {
		mayBegin := unicode.In(r, unicode.L, unicode.N) || r == '_'
		if !mayBegin && (i == 0 || !unicode.IsMark(r) && !strings.ContainsRune(".+@=-", r)) {
			return false
		}
	}
	return name != "" && utf8.RuneCountInString(name) <= 60
}

// CheckName returns a usage error unless a user may call a state so.
func CheckName(name string) error {
	if !validName(name) {
		return failure.Usagef("%q cannot name a state: use up to 60 letters, digits, dots, dashes and underscores, as in: seeded", name)
	}
	return nil
}

// Info describes a saved state.
type Info struct {
	Name    string    `json:"name"`
	SavedAt time.Time `json:"saved_at"`
	Nodes   int       `json:"nodes"`
	// Keys counts those of the primaries. It is -1 for a state of a stopped sandbox.
	Keys  int   `json:"keys"`
	Bytes int64 `json:"bytes"`
	// Problem says why the state cannot be read, if it cannot.
	Problem string `json:"problem,omitempty"`
}

// Shelf keeps a sandbox's states, in its directory or else in memory. It is safe for concurrent use.
type Shelf struct {
	// home is nil in memory.
	home *home.Home
	disk host.Disk
	// writing is held while there is a draft.
	writing sync.Mutex
}

// NewShelf returns the shelf of a directory, or a new one in memory if that is nil.
func NewShelf(h *home.Home) *Shelf {
	if h == nil {
		return &Shelf{disk: host.Memory()}
	}
	return &Shelf{home: h, disk: host.Dir(h.Dir)}
}

func fileOf(name string) string { return path.Join(home.StatesDir, name+extension) }

// Put stores a state, in place of any of that name, whole or not at all.
func (s *Shelf) Put(ctx context.Context, name string, d *Draft) error {
	return s.put(name, func(w io.Writer) error { return d.write(ctx, w) })
}

// Amend changes the manifest of a state.
func (s *Shelf) Amend(ctx context.Context, name string, change func(*Manifest)) error {
	return s.put(name, func(w io.Writer) error {
		saved, err := s.Open(name)
		if err != nil {
			return err
		}
		defer saved.Close()
		change(&saved.Manifest)
		return redraft(saved).write(ctx, w)
	})
}

func (s *Shelf) put(name string, write func(io.Writer) error) error {
	s.writing.Lock()
	defer s.writing.Unlock()
	if err := s.makeDir(); err != nil {
		return err
	}
	draft := path.Join(home.StatesDir, draftName)
	file, err := s.disk.OpenFile(draft, os.O_WRONLY|os.O_CREATE|os.O_TRUNC)
	if err != nil {
		return err
	}
	if err = errors.Join(write(file), file.Sync(), file.Close()); err == nil {
		err = s.disk.Rename(draft, fileOf(name))
	}
	if err != nil {
		_ = s.disk.Remove(draft) // The next Put writes over it anyway.
	}
	return err
}

// makeDir keeps other users of the machine out, as a state has passwords.
func (s *Shelf) makeDir() error {
	if s.home == nil {
		return s.disk.MkdirAll(home.StatesDir)
	}
	if err := os.Mkdir(s.home.Path(home.StatesDir), 0o700); !errors.Is(err, fs.ErrExist) {
		return err
	}
	return nil
}

// Has reports whether there is a state of a name.
func (s *Shelf) Has(name string) bool {
	files, _ := s.disk.List(home.StatesDir)
	return slices.Contains(files, name+extension)
}

// Open returns a state that has been checked in full. Its Close must follow.
func (s *Shelf) Open(name string) (*State, error) {
	saved, err := s.open(name)
	if err == nil {
		if err = saved.verify(); err != nil {
			saved.Close()
		}
	}
	switch {
	case err == nil:
		return saved, nil
	case errors.Is(err, fs.ErrNotExist):
		return nil, s.unknown(name)
	}
	return nil, fmt.Errorf("%s %w", path.Join(s.disk.Path(), fileOf(name)), err)
}

// open returns an error that reads on from the file's name.
func (s *Shelf) open(name string) (*State, error) {
	file, err := s.disk.OpenFile(fileOf(name), os.O_RDONLY)
	if err != nil {
		return nil, fmt.Errorf("cannot be read: %w", err)
	}
	source, size, err := randomAccess(file)
	var saved *State
	if err == nil {
		saved, err = read(source, size)
	}
	if err != nil {
		file.Close()
		return nil, err
	}
	saved.Closer = file
	return saved, nil
}

func randomAccess(file host.File) (io.ReaderAt, int64, error) {
	info, err := file.Stat()
	if err != nil {
		return nil, 0, fmt.Errorf("cannot be read: %w", err)
	}
	if source, ok := file.(io.ReaderAt); ok {
		return source, info.Size(), nil
	}
	var text strings.Builder
	text.Grow(int(info.Size()))
	_, err = io.Copy(&text, file)
	return strings.NewReader(text.String()), info.Size(), err
}

func (s *Shelf) names() (names []string, err error) {
	files, err := s.disk.List(home.StatesDir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	for _, file := range files {
		if name, ok := strings.CutSuffix(file, extension); ok && CheckName(name) == nil {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names, err
}

func (s *Shelf) unknown(name string) error {
	names, _ := s.names()
	if hint := words.Suggestion(name, names); hint != "" {
		return fmt.Errorf("no state is saved as %q%s", name, hint)
	}
	return fmt.Errorf("no state is saved as %q: save --list shows those that are", name)
}

// List describes the states that users have saved, by name.
func (s *Shelf) List() ([]Info, error) {
	names, err := s.names()
	list := []Info{}
	for _, name := range names {
		switch saved, err := s.open(name); {
		case err == nil:
			saved.Close()
			list = append(list, Info{Name: name, SavedAt: saved.SavedAt, Nodes: len(saved.Nodes), Keys: saved.Keys, Bytes: saved.Size})
		case !errors.Is(err, fs.ErrNotExist):
			list = append(list, Info{Name: name, Problem: "it " + err.Error()})
		}
	}
	return list, err
}

// Delete removes a state.
func (s *Shelf) Delete(name string) error {
	err := s.disk.Remove(fileOf(name))
	if errors.Is(err, fs.ErrNotExist) {
		return s.unknown(name)
	}
	return err
}
