package node

import (
	"fmt"

	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/node/internal/engine"
	"github.com/shardlab/shardlab/node/internal/process"
	"github.com/shardlab/shardlab/node/internal/resp"
)

const errProtected resp.Error = "DENIED Running in protected mode: the default user has no password, " +
	"so only clients on this machine are served. Set a password, or turn protected-mode off."

func (s *server) listen() error {
	cfg := s.process.Config
	if err := s.process.Listen(host.Clients, cfg.Bind, cfg.Port, s.accept); err != nil {
		return fmt.Errorf("cannot listen for clients on port %d: %w", cfg.Port, err)
	}
	return nil
}

func (s *server) accept(conn *process.Conn) {
	e := s.engine
	session := e.NewSession(engine.Client, conn)
	if refusal := s.refusal(session); refusal != "" {
		e.Stats.RejectedConnections++
		session.Out.Error(refusal)
		session.CloseAfterReply()
		return
	}
	e.Stats.Connections++
	serve(session, conn)
}

func (s *server) refusal(session *engine.Session) resp.Error {
	cfg, access := s.process.Config, s.engine.Hooks.Access
	switch full := s.engine.SessionCount() > cfg.MaxClients; {
	case full && cfg.ClusterEnabled:
		return "ERR max number of clients + cluster connections reached"
	case full:
		return "ERR max number of clients reached"
	case cfg.ProtectedMode && !session.Local() && (access == nil || access.Open()):
		return errProtected
	}
	return ""
}

func serve(session *engine.Session, conn *process.Conn) {
	conn.Receive(session.Receive, session.Close)
}
