package operate

import (
	"fmt"

	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/record"
	"github.com/shardlab/shardlab/sandbox/internal/status"
	"github.com/shardlab/shardlab/sandbox/internal/words"
)

// alter wipes or moves nodes that are about to be revived, and returns their ports.
func (t task) alter(ports []int, r Revival) (altered []int, err error) {
	if err := t.checkAlterable(ports, r); err != nil || len(ports) == 0 {
		return nil, err
	}
	action := record.Action{Line: append([]string{"revive"}, words.Each(ports)...)}
	if r.NewPort {
		action.Line = append(action.Line, "--new-port")
	}
	if r.Empty {
		action.Line = append(action.Line, "--empty")
	}
	if len(ports) == 1 {
		action.Node = ports[0]
	}
	t.History.Act(action)
	for _, port := range ports {
		if r.Empty {
			err = t.wipe(port)
		}
		if r.NewPort && err == nil {
			port, err = t.move(port)
		}
		if err != nil {
			return nil, err
		}
		altered = append(altered, port)
	}
	return altered, nil
}

func (t task) checkAlterable(ports []int, r Revival) error {
	if r.Empty && len(r.Nodes) == 0 {
		return failure.Usagef("--empty deletes data, so name the nodes that lose theirs")
	}
	sv := t.Fleet.Survey()
	for _, port := range ports {
		switch state := sv.At(port).State; {
		case state != status.Down:
			return fmt.Errorf("%d is %s, and only a node that is down can come back changed: kill it first", port, state)
		case r.NewPort && t.moves.involves(sv, port):
			return fmt.Errorf("%d is part of a reshard: revive it where it is, and run reshard --finish or --abort first", port)
		case t.isJoining(port):
			return fmt.Errorf("%d has yet to join the cluster: revive it as it is", port)
		}
	}
	return nil
}

func (t task) wipe(port int) error {
	sv := t.Fleet.Survey()
	lost := sv.At(port)
	if err := t.Fleet.Wipe(port); err != nil {
		return err
	}
	t.to.Say("%d has lost its data and its ID, %.8s: it starts as a new node that knows no other", port, lost.ID)
	if heirs := sv.ReplicasOf(lost); len(heirs) > 0 && len(sv.SlotsLeftTo(lost)) > 0 {
		t.to.Say("note: %d had not been replaced yet, so its replicas may sync with it and lose their data too; "+
			"if no election follows, run failover %d --takeover", port, heirs[0].Port)
	}
	t.reportUnconfirmed(lost)
	return t.pending.edit(func(p *pending) { delete(p.Closed, port) })
}

func (t task) move(port int) (newPort int, err error) {
	if newPort, err = t.Fleet.Move(t.to, port); err != nil {
		return 0, err
	}
	t.to.Say("%d has moved to port %d", port, newPort)
	return newPort, t.pending.edit(func(p *pending) {
		if closed, has := p.Closed[port]; has {
			p.Closed[newPort] = closed
			delete(p.Closed, port)
		}
	})
}
