package clustercmd

import (
	"fmt"
	"math"
	"net/netip"

	"github.com/shardlab/shardlab/node/internal/base/number"
	"github.com/shardlab/shardlab/node/internal/cluster"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/system/logline"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// meet is CLUSTER MEET ip port [bus-port].
func (h *commands) meet(c *engine.Call) error {
	if len(c.Args) > 5 {
		return c.SubcommandError()
	}
	port, ok := number.ParseInt(c.Args[3])
	if !ok {
		return resp.Errorf("ERR Invalid base port specified: %s", c.Args[3])
	}
	strict := c.Has(flavor.StrictClusterArguments)
	if strict && !isPort(port) {
		return resp.Error("ERR Port number is out of range")
	}
	busPort := port + cluster.BusPortOffset
	if len(c.Args) == 5 {
		if busPort, ok = number.ParseInt(c.Args[4]); !ok {
			return resp.Errorf("ERR Invalid bus port specified: %s", c.Args[4])
		}
	}
	if strict && !isPort(busPort) {
		return resp.Error("ERR Cluster bus port number is out of range")
	}
	ip, err := netip.ParseAddr(c.Args[2])
	if err != nil || ip.Zone() != "" || !isPort(port) || !isPort(busPort) {
		return resp.Errorf("ERR Invalid node address specified: %s:%s", c.Args[2], c.Args[3])
	}
	h.Step().Meet(ip.String(), uint16(port), uint16(busPort))
	return answer(c, nil)
}

func isPort(n int64) bool { return n >= 1 && n <= math.MaxUint16 }

func (h *commands) forget(c *engine.Call) error { return answer(c, h.Step().Forget(c.Args[2])) }

// replicate is CLUSTER REPLICATE id|NO ONE.
func (h *commands) replicate(c *engine.Call) error {
	if len(c.Args) == 4 && c.Is(2, "no") && c.Is(3, "one") {
		h.Step().Detach()
		return h.answerRoleChange(c, nil)
	} else if len(c.Args) > 3 {
		return c.SubcommandError()
	}
	primary, err := h.nodeArg(c, 2)
	if err != nil {
		return err
	}
	return h.answerRoleChange(c, h.Step().Replicate(primary, c.Databases().Len() > 0))
}

// failover is CLUSTER FAILOVER [FORCE|TAKEOVER]. A primary that shuts down adds
// REPLICAID id, as all of its replicas get the same stream.
func (h *commands) failover(c *engine.Call) error {
	if len(c.Args) > 3 && !c.Has(flavor.ShutdownHandover) {
		return c.SubcommandError()
	}
	mode, heir := cluster.Coordinated, ""
	for i := 2; i < len(c.Args); i++ {
		switch {
		case c.Is(i, "force"):
			mode = max(mode, cluster.Force)
		case c.Is(i, "takeover"):
			mode = cluster.Takeover
		case c.Is(i, "replicaid") && i+1 < len(c.Args) && c.Session.Kind == engine.Primary:
			i++
			heir = c.Args[i]
		default:
			return resp.ErrSyntax
		}
	}
	if heir != "" {
		if heir != h.State().Myself().ID().String() {
			return answer(c, nil)
		}
		c.Logf(config.LogNotice, logline.HandoverAccepted)
	}
	return h.answerRoleChange(c, h.Step().Failover(mode))
}

// reset is CLUSTER RESET [HARD|SOFT].
func (h *commands) reset(c *engine.Call) error {
	hard := len(c.Args) == 3 && c.Is(2, "hard")
	switch {
	case len(c.Args) > 3:
		return c.SubcommandError()
	case len(c.Args) == 3 && !hard && !c.Is(2, "soft"):
		return resp.ErrSyntax
	}
	return h.answerRoleChange(c, h.Step().Reset(hard, c.Databases().Len() > 0))
}

// answerRoleChange does not wait for the end of the turn, so that the next
// command of a pipeline finds the node in its new role.
func (h *commands) answerRoleChange(c *engine.Call, refusal error) error {
	c.PropagateNothing()
	h.Flush()
	return answer(c, refusal)
}

func (h *commands) bumpEpoch(c *engine.Call) error {
	outcome := "STILL"
	epoch, bumped := h.Step().BumpEpoch()
	if bumped {
		outcome = "BUMPED"
	}
	c.Reply.Simple(fmt.Sprintf("%s %d", outcome, epoch))
	return nil
}

func (h *commands) setConfigEpoch(c *engine.Call) error {
	epoch, err := c.Int(2)
	if err != nil {
		return err
	}
	if epoch < 0 {
		return resp.Errorf("ERR Invalid config epoch specified: %d", epoch)
	}
	return answer(c, h.Step().SetConfigEpoch(uint64(epoch)))
}

func (h *commands) saveConfig(c *engine.Call) error {
	if err := h.Save(cluster.Synced); err != nil {
		return resp.Errorf("ERR error saving the cluster node config: %v", err)
	}
	return answer(c, nil)
}
