package node

import (
	"github.com/shardlab/shardlab/node/internal/rdb"
	"github.com/shardlab/shardlab/node/internal/replication"
)

func (s *server) startReplication() error {
	r := replication.New(s.engine)
	s.replication = r
	r.Start(diskless{})
	s.shutdown.CaughtUp = r.CaughtUp
	s.describers.Add(func(snapshot *Snapshot) { snapshot.ReplicationOffset = r.Offset() })
	return nil
}

// diskless is the storage of a node that keeps nothing.
type diskless struct{}

func (diskless) Durable() (int64, bool)      { return 0, false }
func (diskless) SyncSoon()                   {}
func (diskless) Kept() int64                 { return 0 }
func (diskless) BeginCopy() replication.Copy { return diskless{} }
func (diskless) Write(p []byte) (int, error) { return len(p), nil }
func (diskless) Seal(*rdb.Contents)          {}
func (diskless) Commit()                     {}
func (diskless) Close()                      {}
