package persistence

import (
	"context"
	"time"

	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/node/internal/durability/snapshot"
	"github.com/shardlab/shardlab/node/internal/system/process"
)

// job is a save or a rewrite that runs outside the node's turns.
type job struct {
	ctx    context.Context
	cancel context.CancelFunc
	began  time.Time
	// data is nil until the snapshot has been taken.
	data *snapshot.Snapshot
}

func (p *Persistence) newJob() job {
	ctx, cancel := context.WithCancel(p.process.Context())
	return job{ctx: ctx, cancel: cancel, began: p.now()}
}

// diskFor returns the disk for the job's snapshot. Small ones do not queue for each other's fsync.
func (j *job) diskFor(disk host.Disk) host.Disk {
	if j.data.Small {
		return disk
	}
	return process.BackgroundDisk{Disk: disk}
}

// history is how the jobs of one kind have gone.
type history struct {
	// scheduled says that another is to start as soon as it can.
	scheduled bool
	count     int
	// These describe the last to end.
	began, ended time.Time
	err          error
}

func (h *history) end(began, now time.Time, err error) { h.began, h.ended, h.err = began, now, err }
