package fleet

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/network"
	"github.com/shardlab/shardlab/sandbox/internal/state"
	"github.com/shardlab/shardlab/sandbox/internal/status"
	"github.com/shardlab/shardlab/sandbox/internal/table"
	"github.com/shardlab/shardlab/sandbox/internal/together"
)

// restoration is the replacing of all the members with those of a saved state.
type restoration struct {
	*Fleet
	saved     *state.State
	old, next []*member
	// reserved are the hosts that no old member has.
	reserved []*network.Host
	// install is nil in memory, where each new member has a new disk.
	install *state.Install
}

// Restore kills every node, and starts those of a saved state in their place. It
// calls between while none runs. No verb may be under way.
//
// Most failures come before any node is touched. After a later one, the nodes
// that were up start again from the disks that they had.
func (f *Fleet) Restore(ctx context.Context, saved *state.State, between func() (undo func())) error {
	f.reshaping.Lock()
	defer f.reshaping.Unlock()
	r := &restoration{Fleet: f, saved: saved, old: f.all()}
	if err := cmp.Or(r.prepare(), context.Cause(ctx), context.Cause(f.Life)); err != nil {
		return errors.Join(err, r.abandon())
	}
	wereUp := slices.DeleteFunc(slices.Clone(r.old), func(m *member) bool { return m.process.Load().state() == status.Down })
	dismiss(r.old)
	undo, announced := between(), f.announced.Swap(new(map[int]address))
	err := r.takeOver()
	if err == nil {
		for _, m := range r.old {
			if f.member(m.port) == nil {
				m.host.Release()
			}
		}
		return nil
	}
	dismiss(r.next)
	undo()
	f.announced.Store(announced)
	f.setMembers(r.old)
	if failed := r.abandon(); failed != nil {
		return errors.Join(err, failed)
	}
	for _, m := range r.old {
		m.setDismissed(false)
	}
	how := launching{skipStartupDelay: len(wereUp) == len(r.old)}
	if failed := together.Each(wereUp, func(m *member) error { return m.launch(how) }); failed != nil {
		return errors.Join(err, failed)
	}
	return fmt.Errorf("%w; the nodes have started again from the files that they had", err)
}

// prepare does all that can be done while the old nodes run.
func (r *restoration) prepare() (err error) {
	if r.Life.Err() != nil {
		return failure.ErrNotRunning
	}
	if r.Home != nil {
		if r.install, err = state.BeginInstall(r.Home, r.shape(), r.Blueprint, r.saved); err != nil {
			return err
		}
	}
	tables, err := r.saved.Tables()
	if err != nil {
		return err
	}
	places := make([]table.Node, len(tables))
	for i, n := range r.saved.Nodes {
		m, err := r.successor(n)
		if err != nil {
			return err
		}
		r.next, places[i] = append(r.next, m), m.placeTable(tables[i], r.Network.Loopback())
	}
	if tables = table.Readdress(places); r.install != nil {
		return r.install.Stage(tables)
	}
	for i, m := range r.next {
		if err := r.saved.Unpack(m.port, tables[i], m.disk, m.setup.Files); err != nil {
			return err
		}
	}
	return nil
}

// successor returns a new member for a saved node. It has the ports and the log of the old one, if there is one.
func (r *restoration) successor(n state.Node) (*member, error) {
	old := r.member(n.Port)
	h, err := r.hostFor(n.Port, old)
	if err != nil {
		return nil, err
	}
	m, err := r.newMember(h, n.Zone, r.saved.VersionOf(n.Port))
	if err != nil {
		return nil, err
	}
	if old != nil {
		m.memoryLog = old.memoryLog
	}
	m.rewritten.Store(&n.Overrides)
	return m, nil
}

func (r *restoration) hostFor(port int, old *member) (*network.Host, error) {
	if old != nil {
		return old.host, nil
	}
	own, err := r.Blueprint.Of(port)
	if err != nil {
		return nil, err
	}
	hosts, err := r.Network.ReserveAt([]network.Place{own.Place})
	if errors.Is(err, network.ErrPortBusy) {
		return nil, fmt.Errorf("%w, and that state has a node there: stop what has it", err)
	} else if err != nil {
		return nil, err
	}
	r.reserved = append(r.reserved, hosts[0])
	return hosts[0], nil
}

func (r *restoration) takeOver() error {
	if r.install != nil {
		if err := r.install.Apply(); err != nil {
			return err
		}
	}
	r.setMembers(r.next)
	release := r.Network.HoldDials()
	err := together.Each(r.next, func(m *member) error { return m.launch(launching{skipStartupDelay: true}) })
	if release(); err == nil {
		err = together.Each(r.next, (*member).awaitLoad)
	}
	if err != nil {
		return err
	}
	if err := together.Each(r.saved.Nodes, func(n state.Node) error { return r.remind(r.Life, n) }); err != nil || r.install == nil {
		return err
	}
	return r.install.Commit()
}

func (r *restoration) abandon() error {
	for _, h := range r.reserved {
		h.Release()
	}
	if r.install == nil {
		return nil
	}
	return r.install.Undo()
}

// remind gives a node back what it had only in memory.
func (f *Fleet) remind(ctx context.Context, n state.Node) error {
	if n.Users == nil {
		return nil
	}
	client, err := f.Connect(n.Port)
	if err != nil {
		return err
	}
	defer client.Close()
	present, err := client.Do(ctx, "ACL", "USERS")
	if err != nil {
		return err
	}
	var commands [][]string
	for _, user := range present.Items {
		if user.Text != "default" {
			commands = append(commands, []string{"ACL", "DELUSER", user.Text})
		}
	}
	if len(n.Changed) > 0 {
		set := []string{"CONFIG", "SET"}
		for _, name := range slices.Sorted(maps.Keys(n.Changed)) {
			set = append(set, name, n.Changed[name])
		}
		commands = append(commands, set)
	}
	for _, line := range n.Users {
		name, rules, _ := strings.Cut(strings.TrimPrefix(line, "user "), " ")
		commands = append(commands, append([]string{"ACL", "SETUSER", name, "reset"}, strings.Split(rules, " ")...))
	}
	for _, source := range n.Scripts {
		commands = append(commands, []string{"SCRIPT", "LOAD", string(source)})
	}
	replies, err := client.Pipeline(ctx, commands)
	for i, reply := range replies {
		if reply.Err() != nil {
			return fmt.Errorf("%d refuses %s %s: %w", n.Port, commands[i][0], commands[i][1], reply.Err())
		}
	}
	return err
}

// dismiss kills members without a word: to throw their data away is no loss of writes.
func dismiss(members []*member) {
	for _, m := range members {
		m.silent.Store(true)
	}
	_ = together.Each(members, func(m *member) error {
		m.kill()
		m.setDismissed(true)
		return nil
	})
}

func (m *member) setDismissed(dismissed bool) {
	m.life.Lock()
	defer m.life.Unlock()
	m.retired = dismissed
	m.silent.Store(dismissed)
}

func (m *member) onEvent(e event.Event) {
	if !m.silent.Load() {
		m.fleet.OnEvent(e)
	}
}
