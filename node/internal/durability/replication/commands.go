package replication

import (
	"strconv"
	"strings"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/durability/lineage"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

func (r *Replication) registerCommands() {
	e := r.engine
	e.Handle(map[string]engine.Handler{
		"replconf": r.replconf, "sync": r.sync, "psync": r.psync, "role": r.role,
		"replicaof": r.replicaOf, "slaveof": r.replicaOf, "failover": r.failoverCommand,
		"wait": r.wait, "waitaof": r.waitAOF,
	})
	e.HandleDebug("change-repl-id", engine.DebugCommand{
		Arity: 2, Summary: "Take a new replication ID and forget the old ones, so that nobody can resume.", Run: r.changeID,
	})
	e.HandleDebug("replicate", engine.DebugCommand{
		Arity: -3, Usage: "<command> [<arg> ...]", Summary: "Put a command into the replication stream without running it.", Run: r.inject,
	})
}

func (r *Replication) replicaOf(c *engine.Call) error {
	switch {
	case r.config.ClusterEnabled:
		return resp.Error("ERR REPLICAOF not allowed in cluster mode.")
	case r.failover != nil:
		return resp.Error("ERR REPLICAOF not allowed while failing over.")
	case c.Is(1, "no") && c.Is(2, "one"):
		r.Promote()
		c.Reply.OK()
		return nil
	case c.Session.Kind == engine.Replica:
		return resp.Error("ERR Command is not valid when client is a replica.")
	}
	port, err := c.IntBetween(2, 0, 65535)
	if err != nil {
		return resp.Error("ERR Invalid master port")
	}
	primary := config.Endpoint{Host: c.Args[1], Port: int(port)}
	if r.primary != nil && sameEndpoint(r.primary.endpoint, primary) {
		c.Reply.Simple("OK Already connected to specified master")
		return nil
	}
	r.Follow(primary, false)
	c.Reply.OK()
	return nil
}

func (r *Replication) replconf(c *engine.Call) error {
	if len(c.Args)%2 == 0 {
		return resp.ErrSyntax
	}
	for i := 1; i < len(c.Args); i += 2 {
		var err error
		// Neither of the first two is answered.
		switch {
		case c.Is(i, "ack"):
			r.takeAck(c, i+1)
			return nil
		case c.Is(i, "getack"):
			if r.primary != nil {
				r.primary.ack.due = true
			}
			return nil
		case c.Is(i, "set-cluster-node-id") && c.Has(flavor.ShutdownHandover):
			err = r.takeNodeID(r.caller(c.Session), c.Args[i+1])
		default:
			err = r.caller(c.Session).introduce(c, i)
		}
		if err != nil {
			return err
		}
	}
	c.Reply.OK()
	return nil
}

func (r *Replication) takeAck(c *engine.Call, at int) {
	offset, err := c.Int(at)
	durable := int64(-1)
	if err == nil && c.Is(at+1, "fack") {
		durable, err = c.Int(at + 2)
	}
	if err == nil && c.Session.Kind == engine.Replica {
		r.acknowledged(r.callers[c.Session], offset, durable)
	}
}

// introduce takes in the option of REPLCONF at argument i.
func (in *introduction) introduce(c *engine.Call, i int) (err error) {
	const maxHostLength = 255
	var n int64
	switch value := c.Args[i+1]; strings.ToLower(c.Args[i]) {
	case "listening-port":
		n, err = c.Int(i + 1)
		in.port = int(n)
	case "ip-address":
		if len(value) > maxHostLength {
			return resp.Errorf("ERR REPLCONF ip-address provided by replica instance is too long: %d bytes", len(value))
		}
		in.ip = value
	case "capa":
		in.eof = in.eof || c.Is(i+1, "eof")
		in.psync2 = in.psync2 || c.Is(i+1, "psync2")
		in.lineage = in.lineage || c.Is(i+1, lineageCapability)
	case "rdb-only":
		n, err = c.IntBetween(i+1, 0, 1)
		in.rdbOnly = n == 1
	case "rdb-filter-only":
		return in.filter(value)
	case "version":
		if c.Has(flavor.ReplicaVersions) {
			return in.setVersion(value)
		}
		fallthrough
	default:
		return resp.Errorf("ERR Unrecognized REPLCONF option: %s", c.Args[i])
	}
	return err
}

func (in *introduction) filter(wanted string) error {
	parts, ok := resp.SplitArgs(wanted)
	if !ok {
		return resp.Error("ERR Missing rdb-filter-only values")
	}
	for _, part := range parts {
		if !strings.EqualFold(part, "functions") {
			return resp.Errorf("ERR Unsupported rdb-filter-only option: %s", part)
		}
	}
	in.noKeys, in.noFunctions = true, len(parts) == 0
	return nil
}

func (in *introduction) setVersion(text string) error {
	parts := strings.Split(text, ".")
	for _, part := range parts {
		if _, err := strconv.ParseUint(part, 10, 8); err != nil || len(parts) != 3 {
			return resp.Errorf("ERR Unrecognized version format: %s", text)
		}
	}
	in.majorVersion, _ = strconv.Atoi(parts[0])
	return nil
}

func (r *Replication) changeID(c *engine.Call) error {
	r.fork()
	r.previous = lineage.Branch{}
	c.Reply.OK()
	return nil
}

func (r *Replication) inject(c *engine.Call) error {
	c.Emit(engine.ToReplicas, c.Args[2:]...)
	c.Reply.OK()
	return nil
}
