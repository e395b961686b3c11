package node

import (
	"github.com/shardlab/shardlab/node/internal/persistence"
	"github.com/shardlab/shardlab/node/internal/replication"
)

func (s *server) startReplication() error {
	r := s.replication
	r.Start(replicaStorage{s.persistence})
	s.shutdown.CaughtUp = r.CaughtUp
	s.describers.Add(func(snapshot *Snapshot) { snapshot.ReplicationOffset = r.Offset() })
	return nil
}

// replicaStorage is persistence as replication sees it.
type replicaStorage struct{ *persistence.Persistence }

func (s replicaStorage) BeginCopy() replication.Copy { return s.Persistence.BeginCopy() }
