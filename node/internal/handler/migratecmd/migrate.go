package migratecmd

import (
	"math"
	"net"
	"strconv"
	"time"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/rdb"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// migration is what one MIGRATE asks for.
type migration struct {
	addr          string
	database      int64
	timeout       time.Duration
	credentials   []string // the arguments of AUTH
	copy, replace bool
	keys          []string
}

func parseMigrate(c *engine.Call) (m migration, err error) {
	m.addr, m.keys = net.JoinHostPort(c.Args[1], c.Args[2]), c.Args[3:4]
	for i := 6; i < len(c.Args); i++ {
		switch rest := c.Args[i+1:]; {
		case c.Is(i, "copy"):
			m.copy = true
		case c.Is(i, "replace"):
			m.replace = true
		case c.Is(i, "auth") && len(rest) >= 1:
			m.credentials = rest[:1]
			c.Redact(i + 1)
			i++
		case c.Is(i, "auth2") && len(rest) >= 2:
			m.credentials = rest[:2]
			c.Redact(i+1, i+2)
			i += 2
		case c.Is(i, "keys") && c.Args[3] != "":
			return m, resp.Error("ERR When using MIGRATE KEYS option, the key argument must be set to the empty string")
		case c.Is(i, "keys"):
			m.keys, i = rest, len(c.Args)
		default:
			return m, resp.ErrSyntax
		}
	}
	ms, err := c.Int(5)
	if err != nil {
		return m, err
	}
	if m.timeout = time.Duration(min(ms, math.MaxInt32)) * time.Millisecond; ms <= 0 {
		m.timeout = time.Second
	}
	m.database, err = c.Int(4)
	return m, err
}

func migrate(c *engine.Call, links *links) error {
	m, err := parseMigrate(c)
	if err != nil {
		return err
	}
	keys, restores := m.pack(c)
	if len(keys) == 0 {
		c.Reply.Simple("NOKEY")
		return nil
	}
	accepted, err := links.send(&m, keys, restores)
	// A key goes only once the target has said that it has it. After a timeout it
	// may be on both servers, but it is never on neither.
	if !m.copy && len(accepted) > 0 && c.Context().Err() == nil {
		for _, key := range accepted {
			c.Keyspace().Delete(key)
			c.Changed(config.NotifyGeneric, "del", key)
		}
		c.Propagate(append([]string{"DEL"}, accepted...)...)
	}
	c.Reply.OK()
	return err
}

// pack returns the keys that exist, and a request to restore each.
func (m *migration) pack(c *engine.Call) (keys []string, restores []byte) {
	request := []string{"RESTORE", "key", "ttl", "payload"}
	if c.Config.ClusterEnabled {
		request[0] = "RESTORE-ASKING"
	}
	if m.replace {
		request = append(request, "REPLACE")
	}
	var payload []byte
	for _, key := range m.keys {
		entry := c.Read(key)
		if entry == nil {
			continue
		}
		var ttl int64
		if at := entry.ExpireAt(); at != 0 {
			ttl = max(at-c.Now(), 1)
		}
		payload = rdb.AppendDump(payload[:0], entry, c.Config)
		request[1], request[2], request[3] = key, strconv.FormatInt(ttl, 10), string(payload)
		keys, restores = append(keys, key), resp.AppendRequest(restores, request...)
	}
	return keys, restores
}
