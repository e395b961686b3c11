package fleet

import (
	"bytes"
	"fmt"
	"os"

	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/sandbox/internal/inputs"
	"github.com/shardlab/shardlab/sandbox/internal/settings"
	"github.com/shardlab/shardlab/sandbox/internal/state"
	"github.com/shardlab/shardlab/sandbox/internal/status"
	"github.com/shardlab/shardlab/sandbox/internal/table"
)

// Capture adds every node to a draft, all at one instant: the memory of one that
// is up, and the disk of one that is down. It calls meanwhile at that instant.
func (f *Fleet) Capture(d *state.Draft, meanwhile func()) error {
	f.reshaping.Lock()
	defer f.reshaping.Unlock()
	d.Versions = f.versions()
	return f.HoldStill(func() error {
		for _, m := range f.all() {
			if err := m.capture(d); err != nil {
				return fmt.Errorf("%d: %w", m.port, err)
			}
		}
		meanwhile()
		return nil
	})
}

func (m *member) capture(d *state.Draft) error {
	n, err := m.captureSettings(d)
	if err == nil {
		err = d.Clone(m.port, m.disk, m.setup.Files, state.Table)
	}
	if err != nil {
		return err
	}
	p := m.process.Load()
	if p.state() == status.Down || p.node.Snapshot().Loading {
		return d.CloneData(m.port, m.disk, m.setup.Files)
	}
	image, err := p.node.Capture()
	if err != nil {
		return err
	}
	d.Add(m.port, state.Dump, image)
	n.Changed, n.Users = settings.Unreserved(image.Changed), image.Users
	for _, source := range image.Scripts {
		n.Scripts = append(n.Scripts, []byte(source))
	}
	return nil
}

// captureSettings adds the node to a draft, with what CONFIG REWRITE and ACL SAVE have saved.
func (m *member) captureSettings(d *state.Draft) (*state.Node, error) {
	own, err := m.overrides()
	if err != nil {
		return nil, err
	}
	disk := m.disk
	if shadowed, ok := disk.(inputs.Shadowed); ok {
		disk = shadowed.Disk // The original is the user's.
	}
	d.Nodes = append(d.Nodes, state.Node{Port: m.port, Overrides: own, Zone: m.zone})
	return &d.Nodes[len(d.Nodes)-1], d.Clone(m.port, disk, m.setup.Files, state.Users)
}

// CaptureShape is Capture for a cluster whose nodes agree, less all their data.
func (f *Fleet) CaptureShape(d *state.Draft) error {
	f.reshaping.Lock()
	defer f.reshaping.Unlock()
	sv := f.Survey()
	d.Roll, d.Versions = new(table.Roll), f.versions()
	var text bytes.Buffer
	for _, m := range f.all() {
		err := readInto(&text, m.disk, state.Table.NameIn(m.setup.Files))
		if err == nil {
			err = d.Roll.Add(text.Bytes(), func(id string) bool { return sv.WithID(id) != nil })
		}
		if err == nil {
			_, err = m.captureSettings(d)
		}
		if err != nil {
			return fmt.Errorf("%d: %w", m.port, err)
		}
	}
	return nil
}

// readInto replaces what a buffer holds with a file.
func readInto(buf *bytes.Buffer, disk host.Disk, name string) error {
	file, err := disk.OpenFile(name, os.O_RDONLY)
	if err != nil {
		return err
	}
	defer file.Close()
	buf.Reset()
	_, err = buf.ReadFrom(file)
	return err
}
