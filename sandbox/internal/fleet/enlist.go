package fleet

import (
	"context"
	"errors"
	"fmt"

	"github.com/shardlab/shardlab/sandbox/internal/certs"
	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/network"
	"github.com/shardlab/shardlab/sandbox/internal/ranges"
	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/saved"
	"github.com/shardlab/shardlab/sandbox/internal/settings"
	"github.com/shardlab/shardlab/sandbox/internal/together"
)

// Enlist binds every port and makes a member for each node. That comes before
// any node dials, because an outgoing connection could take a bus port. It
// writes nothing, and starts nothing.
func (f *Fleet) Enlist(o *settings.Options) error {
	hosts, err := f.reserve(o)
	if err == nil {
		err = f.chooseCertificates()
	}
	if err != nil {
		return err
	}
	members := make([]*member, len(hosts))
	for i, h := range hosts {
		zone := f.Settings.ZoneOf[h.Port()]
		if f.PlannedZones != nil {
			zone = f.PlannedZones[i]
		}
		if members[i], err = f.newMember(h, zone, f.Settings.VersionOf(h.Port())); err != nil {
			return err
		}
		if notice := h.Notice(); notice != "" {
			o.Notify(notice)
		}
	}
	f.setMembers(members)
	return f.place()
}

func (f *Fleet) reserve(o *settings.Options) (hosts []*network.Host, err error) {
	if len(f.Settings.Ports) == 0 {
		hosts, err = f.Network.Reserve(o.FirstPort(), f.Settings.Size(o))
		if errors.Is(err, network.ErrPortBusy) {
			err = fmt.Errorf("%w: stop what has it, or choose another first port (0 finds a free run)", err)
		} else if errors.Is(err, network.ErrNoFit) {
			err = &failure.UsageError{Message: err.Error()}
		}
		return hosts, err
	}
	var places []network.Place
	for _, port := range ranges.Distinct(f.Settings.Ports) {
		own, err := f.Blueprint.Of(port)
		if err != nil {
			return nil, err
		}
		places = append(places, own.Place)
	}
	if hosts, err = f.Network.ReserveAt(places); errors.Is(err, network.ErrPortBusy) {
		err = fmt.Errorf("%w, and the cluster saved in %s needs it: stop what has it, or run clean to start afresh", err, f.Home.Dir)
	}
	return hosts, err
}

func (f *Fleet) chooseCertificates() (err error) {
	if !f.Settings.TLS {
		return nil
	}
	var dirs []string
	if f.Home != nil {
		// An export has them in each node's folder.
		dirs = []string{f.Home.Dir, f.Home.Path(f.Blueprint.Common().Files.Dir)}
	}
	hosts := []string{"localhost", "127.0.0.1", "::1", f.Settings.ClientHost(), f.Network.Loopback().String()}
	f.Certificates, f.ClientTLS, err = certs.Choose(hosts, dirs)
	return err
}

// Start starts the nodes for the first time, and saves the sandbox's shape.
// meanwhile is called just before they load, which may take long.
func (f *Fleet) Start(ctx context.Context, meanwhile func() error) error {
	f.reshaping.Lock()
	defer f.reshaping.Unlock()
	if f.Home != nil && f.Certificates != nil {
		if err := f.Certificates.Save(f.Home); err != nil {
			return err
		}
	}
	if len(f.Settings.Ports) > 0 {
		if err := readdress(f.Home, f.all(), f.Network.Loopback()); err != nil {
			return err
		}
	}
	if err := meanwhile(); err != nil {
		return err
	}
	if err := f.Launch(f.Ports()); err != nil {
		return err
	}
	// This comes first, so that a login that is refused is not remembered.
	if err := f.checkLogin(ctx); err != nil {
		return err
	}
	return f.saveShape()
}

// MissingFiles returns the files that Start will make, and that a failed start may delete.
func (f *Fleet) MissingFiles() []string {
	if f.Home == nil {
		return nil
	}
	names := saved.OwnFiles()
	for _, m := range f.all() {
		// A node that has data may move it to new files as it loads.
		if files := m.setup.Files; !f.Home.HasAny(files.Data()...) {
			names = append(names, files.All()...)
		}
	}
	return f.Home.Missing(names...)
}

// Stop ends every node: cleanly, if they have a directory to keep their data in.
func (f *Fleet) Stop(ctx context.Context, to report.Audience) (err error) {
	f.reshaping.Lock()
	defer f.reshaping.Unlock()
	if f.Home != nil {
		err = together.Each(f.all(), func(m *member) error { return m.shutDown(ctx, to) })
	}
	f.Kill(f.Ports())
	return err
}
