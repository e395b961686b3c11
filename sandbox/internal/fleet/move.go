package fleet

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/sandbox/internal/home"
	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/status"
)

// Move gives a node that is down the next port that is free, and returns that.
// Its files are copied before the old ones go, so a crash leaves it whole on one port or the other.
func (f *Fleet) Move(to report.Audience, port int) (newPort int, err error) {
	f.reshaping.Lock()
	defer f.reshaping.Unlock()
	var old, moved *member
	err = f.whileDown(port, func(m *member) (err error) {
		old = m
		if moved, err = f.nextMember(port, m.zone, m.current().Config.As()); err != nil {
			return err
		}
		before := f.all()
		if err = moved.takeOver(old); err == nil {
			f.setMembers(append(slices.DeleteFunc(slices.Clone(before), func(m *member) bool { return m == old }), moved))
			err = f.saveShape()
		}
		if err != nil {
			f.setMembers(before)
			return errors.Join(fmt.Errorf("%d stays where it is: %w", port, err), moved.retire())
		}
		old.retired = true
		return nil
	})
	if err != nil {
		return 0, err
	}
	if notice := moved.host.Notice(); notice != "" {
		to.Say("note: %s", notice)
	}
	if f.Home != nil {
		_ = os.Rename(f.Home.Path(old.setup.Files.Log), f.Home.Path(moved.setup.Files.Log)) // It can do without.
	}
	return moved.port, old.retire()
}

// Wipe deletes the data and the nodes.conf of a node that is down. Its configuration and its log stay.
func (f *Fleet) Wipe(port int) error {
	return f.whileDown(port, func(m *member) error {
		files := m.setup.Files
		aof, err := files.AOFParts(m.disk)
		if err != nil {
			return err
		}
		// The table goes first: with its ID and no data, a primary would empty its replicas.
		for _, name := range slices.Concat([]string{files.Table, files.Dump, files.AOF}, aof) {
			if err := m.disk.Remove(name); err != nil && !errors.Is(err, fs.ErrNotExist) {
				return err
			}
		}
		return nil
	})
}

// whileDown runs do, and lets nothing start the node meanwhile.
func (f *Fleet) whileDown(port int, do func(*member) error) error {
	m := f.member(port)
	if m == nil {
		return errRemoved(port)
	}
	m.life.Lock()
	defer m.life.Unlock()
	switch p := m.process.Load(); {
	case m.retired:
		return errRemoved(port)
	case p.state() != status.Down:
		return fmt.Errorf("%d has been revived meanwhile", port)
	case p != nil:
		<-p.buried
	}
	return do(m)
}

// takeOver gives a new member all that an old one has, under its own names.
func (m *member) takeOver(old *member) error {
	m.memoryLog = old.memoryLog
	m.process.Store(old.process.Load())
	overrides, err := old.overrides()
	if err == nil && overrides != nil {
		m.rewritten.Store(&overrides)
		if h := m.fleet.Home; h != nil {
			err = home.Write(h, m.setup.Files.Directives, overrides)
		}
	}
	if err != nil {
		return err
	}
	from, to := old.setup.Files, m.setup.Files
	renamed := map[string]string{from.Table: to.Table, from.Dump: to.Dump, from.AOF: to.AOF}
	if own, _ := old.disk.List("."); slices.Contains(own, from.Users) {
		renamed[from.Users] = to.Users // Otherwise it reads the file that all nodes share.
	}
	aof, err := from.AOFParts(old.disk)
	if err == nil && len(aof) > 0 {
		err = m.disk.MkdirAll(to.AOFDir)
	}
	if err != nil {
		return err
	}
	for _, name := range aof {
		renamed[name] = path.Join(to.AOFDir, strings.Replace(path.Base(name), from.AOF, to.AOF, 1))
	}
	for name, newName := range renamed {
		if err := m.copyFrom(old, name, newName); err != nil {
			return err
		}
	}
	return nil
}

// copyFrom copies a file of another member, if it has that.
func (m *member) copyFrom(old *member, name, newName string) error {
	source, err := old.disk.OpenFile(name, os.O_RDONLY)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	defer source.Close()
	if path.Base(name) != old.setup.Files.AOF+".manifest" {
		return writeFile(m.disk, newName, source)
	}
	manifest, err := io.ReadAll(source)
	if err != nil {
		return err
	}
	return writeFile(m.disk, newName, bytes.NewReader(bytes.ReplaceAll(manifest, []byte(old.setup.Files.AOF), []byte(m.setup.Files.AOF))))
}

func writeFile(disk host.Disk, name string, content io.Reader) error {
	file, err := disk.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_TRUNC)
	if err != nil {
		return err
	}
	_, err = io.Copy(file, content)
	return errors.Join(err, file.Sync(), file.Close())
}
