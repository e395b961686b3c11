package clustercmd

import (
	"math"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

func (h *commands) registerDebug(e *engine.Engine) {
	e.HandleDebug("drop-cluster-packet-filter", engine.DebugCommand{
		Arity: 3, Usage: "<type>", Run: h.dropFrames,
		Summary: "Throw away incoming bus frames of a type, given by its number. -2 is every type, and -1 ends that.",
	})
	e.HandleDebug("close-cluster-link-on-packet-drop", engine.DebugCommand{
		Arity: 3, Usage: "<0|1>", Run: toggle(func(on bool) { h.Filter.CloseLink = on }),
		Summary: "With 1, also close the link that such a frame came on.",
	})
	e.HandleDebug("disable-cluster-random-ping", engine.DebugCommand{
		Arity: 3, Usage: "<0|1>", Run: toggle(func(off bool) { h.SetRandomPing(!off) }),
		Summary: "With 1, stop pinging a random node each second.",
	})
	if e.Config.Flavor.Has(flavor.SharedSecret) {
		e.HandleDebug("internal_secret", engine.DebugCommand{
			Arity: 2, Run: h.hashSecret, Summary: "Give the CRC16 of the secret that nodes log in to each other with.",
		})
	}
	e.HandleDebug("disable-cluster-reconnection", engine.DebugCommand{
		Arity: 3, Usage: "<0|1>", Run: toggle(func(off bool) { h.SetDialling(!off) }),
		Summary: "With 1, open no bus link in place of one that has closed.",
	})
	e.HandleDebug("clusterlink", engine.DebugCommand{
		Arity: 5, Usage: "KILL <to|from|all> <node-id>", Run: h.killLinks,
		Summary: "Close the bus link to a node, the one from it, or both.",
	})
}

func (h *commands) hashSecret(c *engine.Call) error {
	c.Reply.Int(int(crc16(h.State().Secret())))
	return nil
}

// crc16 is the XMODEM sum, all 16 bits of it, where a key's slot has only 14.
func crc16(text string) (sum uint16) {
	for _, b := range []byte(text) {
		sum ^= uint16(b) << 8
		for range 8 {
			sum = sum<<1 ^ sum>>15*0x1021
		}
	}
	return sum
}

func (h *commands) dropFrames(c *engine.Call) error {
	kind, err := c.Int(2)
	if err != nil {
		return err
	}
	h.Filter.On, h.Filter.All, h.Filter.Type = kind >= 0 && kind <= math.MaxUint16, kind == -2, bus.Type(kind)
	return answer(c, nil)
}

// toggle makes a subcommand that takes 0 or 1.
func toggle(set func(bool)) engine.Handler {
	return func(c *engine.Call) error {
		n, err := c.Int(2)
		if err != nil {
			return err
		}
		set(n != 0)
		return answer(c, nil)
	}
}

func (h *commands) killLinks(c *engine.Call) error {
	if !c.Is(2, "kill") {
		return c.SubcommandError()
	}
	n, err := h.nodeArg(c, 4)
	outbound, inbound := c.Is(3, "to") || c.Is(3, "all"), c.Is(3, "from") || c.Is(3, "all")
	switch {
	case err != nil:
		return err
	case n == h.State().Myself():
		return resp.Error("ERR Cannot free cluster link(s) to myself")
	case !outbound && !inbound:
		return resp.Errorf("ERR Unknown direction %s", c.Args[3])
	}
	for _, link := range n.Links() {
		if link.Inbound && inbound || !link.Inbound && outbound {
			h.CloseLink(link.ID)
		}
	}
	return answer(c, nil)
}
