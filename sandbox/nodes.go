package sandbox

import (
	"context"

	"github.com/shardlab/shardlab/sandbox/internal/operate"
	"github.com/shardlab/shardlab/sandbox/internal/settings"
)

// Kill crashes nodes, as kill -9 would: their sockets close, their ports refuse
// connections, and only what reached their disks can come back. It does not
// wait for the failover that may follow; [Sandbox.WaitReady] does.
func (s *Sandbox) Kill(ctx context.Context, names ...string) error {
	ctx, leave := s.lab.Verbs.Enter(ctx)
	defer leave()
	return s.lab.Operator.Kill(ctx, nobody, names...)
}

// Revive starts nodes again from their disks: all that are down, if none is
// named. It returns once they answer.
func (s *Sandbox) Revive(ctx context.Context, names ...string) error {
	return s.ReviveWith(ctx, Revival{Nodes: names})
}

// Revival says which Nodes come back, and how.
type Revival = operate.Revival

// ReviveWith is [Sandbox.Revive] for nodes that come back changed.
func (s *Sandbox) ReviveWith(ctx context.Context, r Revival) error {
	ctx, leave := s.lab.Verbs.Enter(ctx)
	defer leave()
	return s.lab.Operator.Revive(ctx, nobody, r)
}

// Pause freezes nodes, as SIGSTOP would: connections are accepted and nothing is answered.
func (s *Sandbox) Pause(ctx context.Context, names ...string) error {
	ctx, leave := s.lab.Verbs.Enter(ctx)
	defer leave()
	return s.lab.Operator.Pause(ctx, nobody, names...)
}

// Resume thaws nodes: all that are paused, if none is named.
func (s *Sandbox) Resume(ctx context.Context, names ...string) error {
	ctx, leave := s.lab.Verbs.Enter(ctx)
	defer leave()
	return s.lab.Operator.Resume(ctx, nobody, names...)
}

// Restart shuts nodes down cleanly and starts them again: all of them, if none
// is named. If the cluster was ready, it waits until it is again.
func (s *Sandbox) Restart(ctx context.Context, names ...string) error {
	ctx, leave := s.lab.Verbs.Enter(ctx)
	defer leave()
	return s.lab.Operator.Restart(ctx, nobody, "", names...)
}

// RestartAs is [Sandbox.Restart] as another version of the server: see [WithVersion].
// A node that cannot load its files as that version stays down, and [Sandbox.Revive]
// brings it back as it was.
func (s *Sandbox) RestartAs(ctx context.Context, version string, names ...string) error {
	version, err := settings.ParseVersion(version)
	if err != nil {
		return err
	}
	ctx, leave := s.lab.Verbs.Enter(ctx)
	defer leave()
	return s.lab.Operator.Restart(ctx, nobody, version, names...)
}

// Failover promotes a replica, or a primary's best replica, with no lost write:
// the primary holds its clients until the replica has caught up, and the other
// primaries vote. If the cluster was ready, it waits until it is again.
func (s *Sandbox) Failover(ctx context.Context, name string) error {
	ctx, leave := s.lab.Verbs.Enter(ctx)
	defer leave()
	return s.lab.Operator.Failover(ctx, nobody, name, operate.Agreed)
}

// ForceFailover is [Sandbox.Failover] without the primary's consent, for when it
// cannot be reached. It still needs the votes of a majority.
func (s *Sandbox) ForceFailover(ctx context.Context, name string) error {
	ctx, leave := s.lab.Verbs.Enter(ctx)
	defer leave()
	return s.lab.Operator.Failover(ctx, nobody, name, operate.Force)
}

// Takeover is [Sandbox.Failover] without anybody's consent: the replica takes
// a new configEpoch for itself.
func (s *Sandbox) Takeover(ctx context.Context, name string) error {
	ctx, leave := s.lab.Verbs.Enter(ctx)
	defer leave()
	return s.lab.Operator.Failover(ctx, nobody, name, operate.Takeover)
}
