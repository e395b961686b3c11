package node

import (
	"github.com/shardlab/shardlab/node/internal/persistence"
	"github.com/shardlab/shardlab/node/internal/replication"
)

// startPersistence loads the node's data, and with it its place in the
// replication stream. That is why replication is made here and started later.
func (s *server) startPersistence() (err error) {
	s.replication = replication.New(s.engine)
	if s.persistence, err = persistence.Open(s.engine, s.replication); err != nil {
		return err
	}
	s.shutdown.Save = append(s.shutdown.Save, s.persistence.Shutdown)
	return nil
}
