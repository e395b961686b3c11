package process

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/shardlab/shardlab/node/host"
)

// Locate returns where to find a file that a directive names: on the node's
// disk, unless the name is absolute or leads out of a real directory. Clients cannot
// set the directives of files that are written, so they cannot reach beyond the disk.
func Locate(disk host.Disk, name string) (host.Disk, string) {
	if strings.HasPrefix(filepath.ToSlash(name), "../") && filepath.IsAbs(disk.Path()) {
		name = filepath.Join(disk.Path(), name)
	}
	if filepath.IsAbs(name) {
		return host.Dir(filepath.Dir(name)), filepath.Base(name)
	}
	return disk, name
}

func (p *Process) locate(name string) (host.Disk, string) {
	disk, local := Locate(p.Disk, name)
	if local != name {
		disk = fencedDisk{disk, &p.fence}
	}
	return disk, local
}

// ReadFile reads a file of settings whole.
func (p *Process) ReadFile(name string) ([]byte, error) {
	// A nodes.conf of a thousand nodes, with every slot open, is far smaller.
	const limit = 64 << 20
	disk, name := p.locate(name)
	file, err := disk.OpenFile(name, os.O_RDONLY)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	text, err := io.ReadAll(io.LimitReader(file, limit+1))
	if len(text) > limit {
		return nil, fmt.Errorf("it is larger than %d MB", limit>>20)
	}
	return text, err
}

// ReplaceFile writes a file so that a crash leaves either the old one or the
// new. With sync, the new one also outlasts a loss of power.
func (p *Process) ReplaceFile(name string, text []byte, sync bool) error {
	disk, name := p.locate(name)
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
