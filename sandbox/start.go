package sandbox

import (
	"context"
	secret "crypto/rand"
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/shardlab/shardlab/sandbox/internal/clock"
	"github.com/shardlab/shardlab/sandbox/internal/home"
	"github.com/shardlab/shardlab/sandbox/internal/journal"
	"github.com/shardlab/shardlab/sandbox/internal/network"
)

// journalCapacity is enough for the whole forming of a hundred nodes.
const journalCapacity = 20_000

// Start starts the nodes, forms them into a cluster unless they are a saved
// one, and waits until it is ready. The context bounds only that: the sandbox
// runs until [Sandbox.Stop]. After an error nothing runs, a saved cluster has
// all its data, and of a new one no file is left.
func Start(ctx context.Context, opts ...Option) (*Sandbox, error) {
	o := &options{notify: func(string) {}}
	for _, opt := range opts {
		opt(o)
	}
	if err := o.check(); err != nil {
		return nil, err
	}
	s := &Sandbox{
		settings: newSettings(o),
		adminKey: secret.Text(),
		keyClock: new(clock.Key),
		journal:  journal.New(journalCapacity),
		halted:   make(chan struct{}),
		done:     make(chan struct{}),
	}
	s.commands.OnWatch = s.updateTraces
	if o.dir != "" {
		var err error
		if s.home, err = home.Make(o.dir); err != nil {
			return nil, explainLock(o.dir, err)
		}
	}
	if err := s.configure(o); err != nil {
		if s.home != nil {
			s.home.Unlock()
		}
		return nil, err
	}
	s.ctx, s.cancel = context.WithCancelCause(context.Background())
	s.clock = clock.NewProtocol()
	s.network = network.New(network.Config{Clock: s.clock, Bind: s.settings.bindIP(), InMemory: s.linksInMemory(o), Seed: s.seed})

	// A Stop that comes through the API waits for this, as for any other action.
	s.background.Add(1)
	err := s.boot(ctx, o)
	s.background.Done()
	if err != nil {
		<-s.done
		return nil, err
	}
	return s, nil
}

func explainLock(dir string, err error) error {
	if !errors.Is(err, home.ErrLocked) {
		return err
	}
	if running, err := home.Read[controlFile](dir, home.ControlFile); err == nil {
		return fmt.Errorf("%w in %s (pid %d): stop it first, or use another directory", ErrRunning, dir, running.PID)
	}
	return fmt.Errorf("%w in %s: stop it first, or use another directory", ErrRunning, dir)
}

// configure works out the settings and the directives, and touches nothing.
func (s *Sandbox) configure(o *options) (err error) {
	if s.home != nil {
		if s.settings, err = loadSettings(s.home, o); err != nil {
			return err
		}
	}
	s.settings.update(o)
	s.settings.Runs++
	s.seed = valueOr(s.settings.Seed, rand.Uint64())
	blueprint, notices, err := newBlueprint(s.settings, s.dir())
	if err != nil {
		return err
	}
	s.blueprint, s.config = blueprint, blueprint.common.config
	if len(s.settings.Ports) == 0 && !o.unformed {
		shards, err := plan(s.size(o), s.settings.Replicas)
		if err != nil {
			return &UsageError{Message: err.Error()}
		}
		notices = append(notices, planNotices(shards)...)
	}
	for _, notice := range notices {
		o.notify(notice)
	}
	return nil
}

// size returns how many nodes the sandbox starts with.
func (s *Sandbox) size(o *options) int {
	if saved := len(s.settings.Ports); saved > 0 {
		return saved
	}
	return valueOr(o.nodes, defaultNodes)
}

func (s *Sandbox) linksInMemory(o *options) bool {
	return s.settings.Links == LinksMemory || s.settings.Links == LinksAuto && s.size(o) > maxTCPNodes
}

// reserve binds every port. That comes before any node dials, because an
// outgoing connection could take a bus port.
func (s *Sandbox) reserve(o *options) (hosts []*network.Host, err error) {
	if len(s.settings.Ports) == 0 {
		first := 0
		if s.home != nil {
			first = defaultPort
		}
		hosts, err = s.network.Reserve(valueOr(o.port, first), s.size(o))
		if errors.Is(err, network.ErrPortBusy) {
			err = fmt.Errorf("%w: stop what has it, or choose another first port (0 finds a free run)", err)
		} else if errors.Is(err, network.ErrNoFit) {
			err = &UsageError{Message: err.Error()}
		}
		return hosts, err
	}
	places := make([]network.Place, len(s.settings.Ports))
	for i, port := range s.settings.Ports {
		own, err := s.blueprint.of(port)
		if err != nil {
			return nil, err
		}
		places[i] = own.place
	}
	if hosts, err = s.network.ReserveAt(places); errors.Is(err, network.ErrPortBusy) {
		err = fmt.Errorf("%w, and the cluster saved in %s needs it: stop what has it, or run clean to start afresh", err, s.dir())
	}
	return hosts, err
}

// errStoppedEarly is the error of a Start that Stop has overtaken.
var errStoppedEarly = kindOfError{"the sandbox was stopped before it had finished starting", ErrNotRunning}

// boot takes the sandbox from its settings to a cluster, or else begins to stop it.
func (s *Sandbox) boot(ctx context.Context, o *options) error {
	hosts, err := s.reserve(o)
	if err == nil {
		err = s.enlist(hosts, o)
	}
	newFiles := s.missingFiles()
	if err == nil {
		err = s.launch(ctx, o)
	}
	launched := err == nil
	if launched {
		err = s.bringUp(ctx, o)
	}
	stopped := s.ctx.Err() != nil
	if stopped {
		err = errStoppedEarly
	} else if err == nil {
		return nil
	}
	s.beginStop(context.Background())
	// Clients know where a saved cluster is, and may have written to it already.
	if saved := len(s.settings.Ports) > 0; saved && (launched || stopped) {
		return err
	}
	killTogether(s.allMembers())
	if s.home != nil && !s.home.Lost() {
		_ = s.home.Remove(newFiles...) // The error that led here matters more.
	}
	return err
}

// enlist makes a member of each host. It writes nothing.
func (s *Sandbox) enlist(hosts []*network.Host, o *options) (err error) {
	if err := s.prepareTLS(); err != nil {
		return err
	}
	members := make([]*member, len(hosts))
	for i, h := range hosts {
		if members[i], err = s.newMember(h); err != nil {
			return err
		}
		if notice := h.Notice(); notice != "" {
			o.notify(notice)
		}
	}
	s.setMembers(members)
	return nil
}

// launch starts the nodes. The control API comes first, as they may take long to load.
func (s *Sandbox) launch(ctx context.Context, o *options) error {
	s.reshaping.Lock()
	defer s.reshaping.Unlock()
	members := s.allMembers()
	if err := saveCertificates(s.home, s.certificates); err != nil {
		return err
	}
	if len(s.settings.Ports) > 0 {
		if err := readdress(members, s.network.Loopback()); err != nil {
			return err
		}
	}
	if o.api {
		if err := s.serveAPI(); err != nil {
			return err
		}
	}
	if o.api && s.home != nil {
		s.spawn(func() { stopWhenLost(s, o.notify) })
	}
	if err := s.launchTogether(members); err != nil {
		return err
	}
	// This comes first, so that a login that is refused is not remembered.
	if err := s.settings.Login.check(ctx, members); err != nil {
		return err
	}
	return s.saveShape()
}

// missingFiles returns the files that starting will make, and that a failed start may delete.
func (s *Sandbox) missingFiles() []string {
	if s.home == nil {
		return nil
	}
	names := sandboxFiles()
	for _, m := range s.allMembers() {
		// A node that has data may move it to new files as it loads.
		if files := m.setup.files; !s.home.HasAny(files.Data()...) {
			names = append(names, files.All()...)
		}
	}
	return s.home.Missing(names...)
}
