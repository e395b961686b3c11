package clusternet

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"

	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/node/internal/cluster"
	"github.com/shardlab/shardlab/node/internal/config"
)

// maxConfigSize is far more than a thousand nodes and every slot open can fill.
const maxConfigSize = 64 << 20

// load reads nodes.conf. If there is none, the node is a new one.
func (d *Driver) load() error {
	p, name := d.process, d.process.Config.ClusterConfigFile
	text, err := readFile(p.Disk, name)
	switch {
	case err != nil && !errors.Is(err, fs.ErrNotExist):
	case len(text) == 0:
		d.state = cluster.New(d.settings(), p.Random, p.ProtocolClock.Now())
		p.Logf(config.LogNotice, "There is no %s yet, so this is the new node %v", name, d.state.Myself().ID())
		return nil
	default:
		if d.state, err = cluster.Load(text, d.settings(), p.Random, p.ProtocolClock.Now()); err == nil {
			p.Logf(config.LogNotice, "This is node %v, as %s says", d.state.Myself().ID(), name)
			return nil
		}
	}
	return fmt.Errorf("cannot load %s: %w", path.Join(p.Disk.Path(), name), err)
}

func readFile(disk host.Disk, name string) ([]byte, error) {
	file, err := disk.OpenFile(name, os.O_RDONLY)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	text, err := io.ReadAll(io.LimitReader(file, maxConfigSize+1))
	if len(text) > maxConfigSize {
		return nil, fmt.Errorf("%w: it is larger than %d MB", cluster.ErrDamagedConfig, maxConfigSize>>20)
	}
	return text, err
}

// Save replaces nodes.conf, so that a crash leaves either the old one or the new.
func (d *Driver) Save(durability cluster.Durability) error {
	if durability == cluster.Unchanged {
		return nil
	}
	buf := borrowBuffer()
	defer returnBuffer(buf)
	*buf = d.state.AppendConfig(*buf, cluster.Valkey8)

	disk, name := d.process.Disk, d.process.Config.ClusterConfigFile
	if err := replaceFile(disk, name, *buf, durability == cluster.Synced); err != nil {
		return fmt.Errorf("cannot save %s: %w", path.Join(disk.Path(), name), err)
	}
	return nil
}

func replaceFile(disk host.Disk, name string, text []byte, sync bool) error {
	temp := name + ".tmp"
	file, err := disk.OpenFile(temp, os.O_WRONLY|os.O_CREATE|os.O_TRUNC)
	if err != nil {
		return err
	}
	if _, err = file.Write(text); err == nil && sync {
		err = file.Sync()
	}
	if err = errors.Join(err, file.Close()); err == nil {
		err = disk.Rename(temp, name)
	}
	if err != nil {
		_ = disk.Remove(temp) // the first error is the one to report
		return err
	}
	if sync {
		return disk.SyncDir(path.Dir(name))
	}
	return nil
}
