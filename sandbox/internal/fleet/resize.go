package fleet

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/folder"
	"github.com/shardlab/shardlab/sandbox/internal/home"
	"github.com/shardlab/shardlab/sandbox/internal/network"
	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/settings"
)

// Add starts an empty node on the next port that is free, in a zone unless that is empty.
// Without a version it has that of most nodes. It is not yet part of the cluster.
func (f *Fleet) Add(to report.Audience, zone, version string) (port int, err error) {
	f.reshaping.Lock()
	defer f.reshaping.Unlock()
	before := f.all()
	if len(before) >= settings.MaxNodes {
		return 0, fmt.Errorf("a sandbox has at most %d nodes", settings.MaxNodes)
	}
	m, err := f.nextMember(before[0].port, zone, cmp.Or(version, f.versions().Usual()))
	if err != nil {
		return 0, err
	}
	// An empty node has no slots that it could have lost.
	if err = m.launch(launching{skipStartupDelay: true}); err == nil {
		f.setMembers(append(slices.Clone(before), m))
		f.updateTraces()
		err = f.saveShape()
	}
	if err != nil {
		f.setMembers(before)
		return 0, errors.Join(err, m.retire())
	}
	if notice := m.host.Notice(); notice != "" {
		to.Say("note: %s", notice)
	}
	return m.port, nil
}

// nextMember makes a member on the next port that is free. Among folders, it
// gets the directives of the node on the port like.
func (f *Fleet) nextMember(like int, zone, version string) (m *member, err error) {
	members := f.all()
	h, err := f.reserveAfter(members[len(members)-1].port)
	if err != nil {
		return nil, err
	}
	if f.Settings.Folders {
		err = folder.Make(f.Home.Dir, h.Port(), like)
	}
	if err == nil {
		m, err = f.newMember(h, zone, version)
	}
	if err != nil {
		h.Release()
		return nil, err
	}
	return m, nil
}

// reserveAfter passes over ports that are busy, or whose files are not the sandbox's.
func (f *Fleet) reserveAfter(last int) (*network.Host, error) {
	for port := last + 1; ; port++ {
		place := network.Place{Port: port}
		if f.Home != nil && f.Home.HasAny(home.FilesOf(port).All()...) || f.Settings.Folders && !folder.Vacant(f.Home, port) {
			continue
		}
		if own, err := f.Blueprint.Of(port); err == nil { // A folder may have yet to be made.
			place = own.Place
		}
		hosts, err := f.Network.ReserveAt([]network.Place{place})
		if err == nil {
			return hosts[0], nil
		}
		if !errors.Is(err, network.ErrPortBusy) {
			return nil, err
		}
	}
}

// Remove ends a node for good, and deletes its files.
func (f *Fleet) Remove(port int) error {
	f.reshaping.Lock()
	defer f.reshaping.Unlock()
	m, before := f.member(port), f.all()
	switch {
	case f.Life.Err() != nil:
		return failure.ErrNotRunning
	case m == nil:
		return nil
	case len(before) == 1:
		return fmt.Errorf("%d is the last node: stop the sandbox instead", port)
	}
	f.setMembers(slices.DeleteFunc(slices.Clone(before), func(other *member) bool { return other == m }))
	if err := f.saveShape(); err != nil {
		f.setMembers(before)
		return err
	}
	return m.retire()
}

func (f *Fleet) saveShape() error {
	if f.Home == nil {
		return nil
	}
	return f.shape().Save(f.Home)
}

// shape returns the settings with the nodes as they are now.
func (f *Fleet) shape() settings.Settings {
	shape := f.Settings
	shape.Ports, shape.ZoneOf, shape.Versions = f.Ports(), map[int]string{}, f.versions()
	for _, m := range f.all() {
		if m.zone != "" {
			shape.ZoneOf[m.port] = m.zone
		}
	}
	return shape
}
