package clusternet

import (
	cryptorand "crypto/rand"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path"
	"time"

	"github.com/shardlab/shardlab/node/internal/cluster"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/system/logline"
)

// load reads nodes.conf. If there is none, the node is a new one.
func (d *Driver) load() error {
	p, name := d.process, d.process.Config.ClusterConfigFile
	random := cluster.Random{IDs: p.Random.NodeIDs, Elections: p.Random.Elections, Gossip: p.Random.Gossip, Secrets: rand.New(unguessable{})}
	text, err := p.ReadFile(name)
	switch {
	case err != nil && !errors.Is(err, fs.ErrNotExist):
	case len(text) == 0:
		d.state = cluster.New(d.settings(), random, p.ProtocolClock.Now())
		p.Logf(config.LogNotice, "There is no %s yet, so this is the new node %v", name, d.state.Myself().ID())
		return nil
	default:
		if d.state, err = cluster.Load(text, d.settings(), random, p.ProtocolClock.Now()); err == nil {
			p.Logf(config.LogNotice, "This is node %v, as %s says", d.state.Myself().ID(), name)
			return nil
		}
	}
	return fmt.Errorf("cannot load %s: %w", path.Join(p.Disk.Path(), name), err)
}

// Save replaces nodes.conf, so that a crash leaves either the old one or the new.
func (d *Driver) Save(durability cluster.Durability) error {
	if durability == cluster.Unchanged {
		return nil
	}
	buf := borrowBuffer()
	defer returnBuffer(buf)
	*buf = d.state.AppendConfig(*buf)

	disk, name := d.process.Disk, d.process.Config.ClusterConfigFile
	if err := d.process.ReplaceFile(name, *buf, durability == cluster.Synced); err != nil {
		if _, renaming := errors.AsType[*os.LinkError](err); renaming {
			d.process.Logf(config.LogWarning, logline.ConfigNotRenamed, err)
		}
		return fmt.Errorf("cannot save %s: %w", path.Join(disk.Path(), name), err)
	}
	d.Saved.Tell()
	return nil
}

// unguessable is the system's randomness.
type unguessable struct{}

func (unguessable) Uint64() uint64 {
	var word [8]byte
	_, _ = cryptorand.Read(word[:]) // it never fails
	return binary.LittleEndian.Uint64(word[:])
}

// complaintPeriod is how often a node says that it goes on without its file.
const complaintPeriod = 30 * time.Second

// SaveAsConfigured is Save, but a failure is only logged if cluster-config-save-behavior is best-effort.
func (d *Driver) SaveAsConfigured(durability cluster.Durability) error {
	p, err := d.process, d.Save(durability)
	if err == nil || p.Config.ClusterConfigSaveBehavior != config.SaveBestEffort {
		return err
	}
	if now := p.ProtocolClock.Now(); !now.Before(d.quietUntil) {
		d.quietUntil = now.Add(complaintPeriod)
		p.Logf(config.LogWarning, "%s It %v", logline.ConfigNotSaved, err)
	}
	return nil
}
