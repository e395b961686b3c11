package operate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox/internal/record"
	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/status"
	"github.com/shardlab/shardlab/sandbox/internal/survey"
	"github.com/shardlab/shardlab/sandbox/internal/wait"
)

var errNotPromoted = errors.New("was not promoted")

// Consent says whose agreement a failover does without.
type Consent string

// The kinds of failover, by their option of CLUSTER FAILOVER.
const (
	Agreed   Consent = ""
	Force    Consent = "force"
	Takeover Consent = "takeover"
)

// Failover promotes a replica, or a primary's best replica.
func (o *Operator) Failover(ctx context.Context, to report.Audience, name string, consent Consent) error {
	t := task{o, to}
	named, err := o.Fleet.ResolveOne(name)
	if err != nil {
		return err
	}
	replica, primary, err := t.chooseHeir(ctx, named, consent)
	if err != nil {
		return err
	}
	if err := t.awaitLinks(ctx, replica, consent); err != nil {
		return err
	}
	endFailover := o.gate.beginFailover()
	defer endFailover()
	if err := (task{o, to.Preparing()}).await(ctx, o.gate.clear); err != nil {
		return err
	}

	undisturbed := o.Survey().Ready() == nil && len(o.Faults()) == 0
	finish := t.readyAgain()
	line := []string{"failover", strconv.Itoa(replica)}
	if consent != Agreed {
		line = append(line, "--"+string(consent))
	}
	o.History.Act(record.Action{Line: line, Node: replica})
	err = t.promote(ctx, replica, consent)
	// Just after a fault, a frame can be lost on a link whose far end has given
	// it up, and the protocol does not send it again.
	if errors.Is(err, errNotPromoted) && undisturbed && len(o.Faults()) == 0 {
		err = t.promote(ctx, replica, consent)
	}
	if endFailover(); err != nil {
		return err
	}
	return finish(ctx, fmt.Sprintf("%d has replaced %d as primary, in epoch %d", replica, primary, o.Fleet.Look(replica).ConfigEpoch))
}

// chooseHeir returns the replica that a failover of a node would promote, and its primary.
func (t task) chooseHeir(ctx context.Context, named int, consent Consent) (replica, primary int, err error) {
	// Two takeovers in one shard are the user's to stage, so only an agreed failover waits.
	if consent == Agreed {
		if err := t.awaitSettled(ctx); err != nil {
			return 0, 0, err
		}
	}
	described := t.Survey().Describe("")
	heir, err := described.Find(strconv.Itoa(named))
	if err == nil && heir.Role == node.Primary {
		heir, err = described.Find(fmt.Sprint("replica-of:", named))
	}
	if err = cmp.Or(err, status.Unavailable(heir.Port, heir.State)); err != nil {
		return 0, 0, err
	}
	if old, ours := described.Node(*heir.ReplicaOf); ours && old.State != status.Running && consent == Agreed {
		return 0, 0, fmt.Errorf("%d is %s, so it cannot hand over to %d: force the failover", old.Port, old.State, heir.Port)
	}
	return heir.Port, *heir.ReplicaOf, nil
}

// awaitLinks waits for the bus links that a failover's frames take, which are sent
// only once. A node that has just started may be in sync before those are up.
func (t task) awaitLinks(ctx context.Context, port int, consent Consent) error {
	t.to = t.to.Preparing()
	return t.await(ctx, func(sv *survey.Survey) error {
		heir := sv.At(port)
		// Without votes it needs no link, and under a fault or a paused clock none may come.
		if consent == Takeover || !heir.Running() || t.heldBy() != "" {
			return nil
		}
		for _, voter := range sv.Running() {
			if len(voter.Slots) > 0 && !voter.Busy && (unlinked(heir, voter) || unlinked(voter, heir)) {
				return fmt.Errorf("the bus links between %d and %d are not up", port, voter.Port)
			}
		}
		return nil
	})
}

func unlinked(from, to *survey.Node) bool {
	b, known := from.Belief(to.ID)
	return known && !b.Myself && !b.Connected
}

// promote waits until a replica is a primary, and every node that it can reach knows.
func (t task) promote(ctx context.Context, port int, consent Consent) error {
	timeout := t.manualFailoverTimeout(ctx, port)
	if err := t.askToStand(ctx, port, consent); err != nil {
		return err
	}
	limit := t.Clock.Now().Add(timeout + 500*time.Millisecond)
	return t.wait.Until(ctx, t.to, func() error {
		late := t.Clock.Now().After(limit)
		sv := t.Survey()
		switch n := sv.At(port); {
		case n.State == status.Down:
			return wait.Hopeless(fmt.Errorf("%d went down during the failover", port))
		case n.Role != node.Primary && late:
			return wait.Hopeless(fmt.Errorf("%d %w within %v; the events say why", port, errNotPromoted, timeout))
		case n.Role != node.Primary:
			return fmt.Errorf("%d has not been promoted", port)
		case late:
			return nil // Some fault keeps the news from the others.
		}
		for _, other := range sv.Running() {
			if b, known := other.Belief(sv.At(port).ID); known && b.Role != node.Primary && !t.Network.Cut(port, other.Port) {
				return fmt.Errorf("%d has not heard that %d is a primary", other.Port, port)
			}
		}
		return nil
	})
}

// manualFailoverTimeout returns the protocol time after which a replica gives a
// manual failover up. Only some versions have a directive for that.
func (t task) manualFailoverTimeout(ctx context.Context, port int) time.Duration {
	if reply, err := t.do(ctx, port, "CONFIG", "GET", "cluster-manual-failover-timeout"); err == nil && len(reply.Items) == 2 {
		if timeout, err := time.ParseDuration(reply.Items[1].Text + "ms"); err == nil {
			return timeout
		}
	}
	return 5 * time.Second
}

// askToStand sends CLUSTER FAILOVER. A replica that has lost an election would
// let that lapse, while its primary held clients back, so it waits until the replica may stand again.
func (t task) askToStand(ctx context.Context, port int, consent Consent) error {
	if until := t.Fleet.Look(port).BarredUntil; !until.IsZero() && consent != Takeover {
		err := t.wait.Indefinitely(ctx, t.to, func() error {
			if n := t.Fleet.Look(port); n.State == status.Down || !n.BarredUntil.Equal(until) || !t.Clock.Now().Before(until) {
				return nil
			}
			return fmt.Errorf("%d has asked for votes lately, and may ask again in %v", port, until.Sub(t.Clock.Now()).Round(time.Second))
		})
		if err != nil || t.Fleet.Look(port).Role == node.Primary {
			return err
		}
	}
	_, err := t.do(ctx, port, strings.Fields("CLUSTER FAILOVER "+strings.ToUpper(string(consent)))...)
	return err
}
