package keeper

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"

	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/sandbox/internal/home"
	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/saved"
	"github.com/shardlab/shardlab/sandbox/internal/settings"
	"github.com/shardlab/shardlab/sandbox/internal/state"
)

// States is what can be done with the states of a sandbox, whether it runs or not.
type States interface {
	Save(ctx context.Context, to report.Audience, name string) error
	Reset(ctx context.Context, to report.Audience, name string) error
	List() ([]state.Info, error)
	Delete(to report.Audience, name string) error
}

// Stopped is the States of a sandbox that does not run, whose directory it has locked.
type Stopped struct {
	Catalogue
	home      *home.Home
	shape     settings.Settings
	blueprint settings.Blueprint
}

// Catalogue lists and deletes the states on a shelf.
type Catalogue struct{ Shelf *state.Shelf }

// List describes the saved states, by name.
func (c Catalogue) List() ([]state.Info, error) { return c.Shelf.List() }

// Delete removes a saved state.
func (c Catalogue) Delete(to report.Audience, name string) error {
	err := state.CheckName(name)
	if err == nil {
		err = c.Shelf.Delete(name)
	}
	if err == nil {
		to.Say("deleted %s", name)
	}
	return err
}

// WhileStopped calls use with the stopped sandbox in a directory.
func WhileStopped(dir string, use func(*Stopped) error) error {
	h, shape, err := saved.Lock(dir)
	if err != nil {
		return err
	}
	defer h.Unlock()
	s := &Stopped{Catalogue: Catalogue{state.NewShelf(h)}, home: h, shape: shape}
	if s.blueprint, _, err = settings.NewBlueprint(s.shape, h.Dir); err != nil {
		return err
	}
	return use(s)
}

// Save keeps the nodes' files under a name.
func (s *Stopped) Save(ctx context.Context, to report.Audience, name string) error {
	if err := state.CheckName(name); err != nil {
		return err
	}
	draft := state.Draft{Manifest: state.Manifest{Keys: -1, Versions: s.shape.Versions}}
	defer draft.Close()
	err := s.capture(&draft)
	if err == nil {
		err = s.Shelf.Put(ctx, name, &draft)
	}
	if err != nil {
		return fmt.Errorf("cannot save %s: %w", name, err)
	}
	to.Say("saved %s: %s", name, input.Plural(len(draft.Nodes), "node"))
	return nil
}

func (s *Stopped) capture(d *state.Draft) (err error) {
	if d.Pending, err = home.Read[json.RawMessage](s.home.Dir, home.PendingFile); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	for _, port := range s.shape.Ports {
		own, err := s.blueprint.Of(port)
		if err != nil {
			return err
		}
		overrides, err := settings.ReadOverrides(s.home.Dir, port)
		disk := host.Dir(s.home.Path(own.Files.Dir))
		if err = errors.Join(err, d.Clone(port, disk, own.Files, state.Table, state.Users), d.CloneData(port, disk, own.Files)); err != nil {
			return err
		}
		d.Nodes = append(d.Nodes, state.Node{Port: port, Overrides: overrides, Zone: s.shape.ZoneOf[port]})
	}
	return nil
}

// Reset gives the nodes the files of a state, from which they will next start.
func (s *Stopped) Reset(_ context.Context, to report.Audience, name string) error {
	wanted, err := open(s.Shelf, name)
	if err != nil {
		return err
	}
	defer wanted.Close()
	if err := s.install(wanted); err != nil {
		return fmt.Errorf("cannot reset: %w", err)
	}
	sayReset(to, name, wanted)
	to.Say("the sandbox is stopped: up starts it from there")
	return nil
}

func (s *Stopped) install(wanted *state.State) error {
	tables, err := wanted.Tables()
	if err != nil {
		return err
	}
	install, err := state.BeginInstall(s.home, s.shape, s.blueprint, wanted)
	if err != nil {
		return err
	}
	if err = install.Stage(tables); err == nil {
		err = install.Apply()
	}
	if err != nil {
		return errors.Join(err, install.Undo())
	}
	return install.Commit()
}
