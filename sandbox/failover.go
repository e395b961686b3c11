package sandbox

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/shardlab/shardlab/node"
)

// manualFailoverLimit is a little more than the five seconds of protocol time
// after which a replica gives a manual failover up.
const manualFailoverLimit = 5500 * time.Millisecond

var errNotPromoted = errors.New("was not promoted within five seconds; the events say why")

// Failover promotes a replica, or a primary's best replica, with no lost write:
// the primary holds its clients until the replica has caught up, and the other
// primaries vote. If the cluster was ready, it waits until it is again.
func (s *Sandbox) Failover(ctx context.Context, name string) error {
	return s.failover(ctx, name)
}

// ForceFailover is [Sandbox.Failover] without the primary's consent, for when it
// cannot be reached. It still needs the votes of a majority.
func (s *Sandbox) ForceFailover(ctx context.Context, name string) error {
	return s.failover(ctx, name, "FORCE")
}

// Takeover is [Sandbox.Failover] without anybody's consent: the replica takes
// a new configEpoch for itself.
func (s *Sandbox) Takeover(ctx context.Context, name string) error {
	return s.failover(ctx, name, "TAKEOVER")
}

func (s *Sandbox) failover(ctx context.Context, name string, option ...string) error {
	status, err := s.Status(ctx)
	if err != nil {
		return err
	}
	replica, err := status.Find(name)
	if err == nil && replica.Role == node.Primary {
		replica, err = status.bestReplica(replica)
	}
	if err != nil {
		return err
	}
	m, primaryPort := s.member(replica.Port), *replica.ReplicaOf
	if m == nil {
		return fmt.Errorf("%d has been removed", replica.Port)
	}
	if replica.State != Running {
		return m.unavailable(replica.State)
	}
	if primary, ours := status.Node(primaryPort); ours && primary.State != Running && len(option) == 0 {
		return fmt.Errorf("%d is %s, so it cannot hand over to %d: force the failover", primaryPort, primary.State, m.port)
	}

	wait := s.readyAgain()
	s.record(m.port, "%s", strings.ToLower(strings.Join(append([]string{fmt.Sprint("failover ", m.port)}, option...), " --")))
	err = s.promote(ctx, m, option)
	// Just after a fault, a frame can be lost on a link whose far end has given
	// it up, and the protocol does not send it again.
	if errors.Is(err, errNotPromoted) && status.Ready && len(status.Faults) == 0 && !s.faults.inForce() {
		err = s.promote(ctx, m, option)
	}
	if err != nil {
		return err
	}
	if err := wait(ctx); err != nil {
		return err
	}
	say(ctx, "%d has replaced %d as primary, in epoch %d", m.port, primaryPort, m.look().ConfigEpoch)
	return nil
}

func (s *Sandbox) promote(ctx context.Context, m *member, option []string) error {
	if _, err := s.do(ctx, m, append([]string{"CLUSTER", "FAILOVER"}, option...)...); err != nil {
		return err
	}
	return s.awaitPromotion(ctx, m)
}

// awaitPromotion waits until a replica is a primary, and every node that it can reach knows.
func (s *Sandbox) awaitPromotion(ctx context.Context, m *member) error {
	limit := s.clock.Now().Add(manualFailoverLimit)
	return s.await(ctx, func(sv *survey) error {
		late, n := s.clock.Now().After(limit), sv.of(m)
		switch {
		case n.state == Down:
			return hopeless{fmt.Errorf("%d went down during the failover", m.port)}
		case n.Role != node.Primary && late:
			return hopeless{fmt.Errorf("%d %w", m.port, errNotPromoted)}
		case n.Role != node.Primary:
			return fmt.Errorf("%d has not been promoted", m.port)
		case late:
			return nil // Some fault keeps the news from the others.
		}
		status, _ := s.status().Node(m.port)
		for _, other := range sv.running() {
			if b, known := other.belief(n.ID); known && b.Role != node.Primary && !slices.Contains(status.CutFrom, other.port) {
				return fmt.Errorf("%d has not heard that %d is a primary", other.port, m.port)
			}
		}
		return nil
	})
}
