package node

import (
	"fmt"

	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/system/process"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

const errProtected resp.Error = "DENIED Running in protected mode: the default user has no password, " +
	"so only clients on this machine are served. Set a password, or turn protected-mode off."

func (s *server) accept(conn *process.Conn) {
	e := s.engine
	session := e.NewSession(engine.Client, conn)
	if refusal := s.refusal(session, conn.Surplus()); refusal != "" {
		e.Stats.RejectedConnections++
		session.Out.Error(refusal)
		if conn.Secure() && refusal != errProtected {
			session.Close() // a handshake would hold the descriptor for as long as the client likes
		} else {
			session.CloseAfterReply()
		}
		return
	}
	e.Stats.Connections++
	session.FromNode = conn.FromNode()
	if conn.Secure() {
		serveCertified(session, conn, e.Config.TLSUserField)
	} else {
		serve(session, conn)
	}
}

func (s *server) refusal(session *engine.Session, surplus bool) resp.Error {
	cfg, access := s.process.Config, s.engine.Hooks.Access
	switch full := surplus || s.engine.SessionCount()+s.busLinks() > cfg.MaxClients; {
	case full && cfg.ClusterEnabled:
		return "ERR max number of clients + cluster connections reached"
	case full:
		return "ERR max number of clients reached"
	case cfg.ProtectedMode && !session.Local() && (access == nil || access.Open()):
		return errProtected
	}
	return ""
}

// busLinks counts two for each peer, up or not, so that there is room for them to return.
func (s *server) busLinks() int {
	if s.cluster == nil {
		return 0
	}
	return 2 * (len(s.cluster.State().Nodes()) - 1)
}

// fitMaxClients leaves a node on the machine's own network some descriptors for
// its files. Any other network keeps that count itself.
func (s *server) fitMaxClients() error {
	const reserved = 32
	if _, own := s.env.Network.(host.TCP); !own {
		return nil
	}
	cfg, limit := s.process.Config, host.TCP{}.DescriptorLimit()
	most := limit - reserved
	if most < 1 {
		return fmt.Errorf("a limit of %d open files is too low: raise ulimit -n to %d or more", limit, reserved+1)
	}
	if cfg.MaxClients > most {
		s.process.Logf(config.LogWarning, "maxclients is lowered from %d to %d, as ulimit -n is %d", cfg.MaxClients, most, limit)
		cfg.MaxClients = most
	}
	s.engine.OnConfigChange(func(*config.Config) error {
		if cfg.MaxClients > most {
			return fmt.Errorf("The operating system is not able to handle the specified number of clients, try with %d", most) //nolint:staticcheck // Valkey's words
		}
		return nil
	})
	return nil
}

func serve(session *engine.Session, conn *process.Conn) {
	conn.Receive(session.Receive, session.Close)
}
