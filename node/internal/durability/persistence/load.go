package persistence

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/shardlab/shardlab/node/internal/data/rdb"
	"github.com/shardlab/shardlab/node/internal/durability/aof"
	"github.com/shardlab/shardlab/node/internal/durability/lineage"
	"github.com/shardlab/shardlab/node/internal/durability/snapshot"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

// recordField is the auxiliary field in which an RDB holds the node's record.
const recordField = "shardlab-record"

// load reads whichever files the node has. It changes none until all have loaded.
func (p *Persistence) load() error {
	if !p.config.AppendOnly {
		return p.loadDump()
	}
	if err := p.readManifest(); err != nil {
		return err
	}
	paths, single := p.aofPaths()
	if len(paths) == 0 {
		// A real server would start empty here, and save over the snapshot later.
		if err := p.loadDump(); err != nil {
			return err
		}
		return cannotWrite(p.createAOF())
	}
	p.expect(paths...)
	loaded, err := p.replay(paths)
	if err != nil {
		return err
	}
	if loaded.record.Record.ID != "" {
		p.stream.Restore(loaded.record.Record, nil)
	}
	p.blank = loaded.units == 0 && p.holdsNothing()
	p.logf(config.LogNotice, "Loaded %d keys from the AOF", p.engine.Databases.Len())
	if single {
		err = p.moveIn()
	}
	if err == nil {
		err = p.openLog()
	}
	return cannotWrite(err)
}

func cannotWrite(err error) error {
	if err != nil {
		return fmt.Errorf("cannot write the AOF: %w", err)
	}
	return nil
}

func (p *Persistence) holdsNothing() bool {
	return p.engine.Databases.Len() == 0 && len(p.engine.LibrarySources()) == 0
}

// readManifest learns what is on disk, unless this node has been writing it.
func (p *Persistence) readManifest() (err error) {
	if p.live {
		return nil
	}
	if p.manifest, err = p.dir.ReadManifest(); err == nil {
		p.rewrites.follow(p.manifest)
	}
	return err
}

// aofPaths returns the files to load. single says that it is an AOF from before
// there were manifests, which may be halfway through being moved into one.
func (p *Persistence) aofPaths() (paths []string, single bool) {
	for _, part := range p.manifest.Parts() {
		paths = append(paths, p.dir.Path(part.Name))
	}
	if old := p.dir.Prefix; p.exists(old) {
		if len(paths) == 0 || slices.Equal(paths, []string{p.dir.Path(old)}) && !p.exists(paths[0]) {
			return []string{old}, true
		}
		p.logf(config.LogWarning, "Ignoring %s: to load it, remove %s", old, p.dir.Name)
	}
	return paths, false
}

func (p *Persistence) exists(name string) bool {
	_, err := aof.Size(p.dir.Disk, name)
	return !errors.Is(err, fs.ErrNotExist)
}

// moveIn makes a single-file AOF the base of a multi-part one.
func (p *Persistence) moveIn() error {
	disk, base := p.dir.Disk, aof.Part{Name: p.dir.Prefix, Seq: 1}
	if err := disk.MkdirAll(p.dir.Name); err != nil {
		return err
	}
	if err := p.writeManifest(aof.Manifest{Base: base}, true); err != nil {
		return err
	}
	if err := disk.SyncDir(p.dir.Name); err != nil {
		return err
	}
	p.logf(config.LogNotice, "Moving %s into %s, as the base of a multi-part AOF", base.Name, p.dir.Name)
	return disk.Rename(base.Name, p.dir.Path(base.Name))
}

// createAOF starts an AOF with what the node holds. If that is nothing, no fsync
// is needed until the first write.
func (p *Persistence) createAOF() error {
	m := aof.Manifest{Base: p.dir.Base(1), Increments: []aof.Part{p.dir.Increment(1)}}
	base := p.takeBase().Bytes()
	if orphan := p.dir.Orphan(m.Base, len(base)); orphan != "" {
		return fmt.Errorf("%s has data, and %s is missing or empty: restore the one or move the other away", orphan, p.dir.ManifestPath())
	}
	if err := p.dir.Disk.MkdirAll(p.dir.Name); err != nil {
		return err
	}
	p.blank = p.holdsNothing()
	if err := aof.WriteFile(p.dir.Disk, p.dir.Path(m.Base.Name), !p.blank, writing(base)); err != nil {
		return err
	}
	if err := p.startIncrement(m, !p.blank); err != nil || p.blank {
		return err
	}
	p.log.pending = p.record.AppendState(nil)
	return nil
}

// openLog goes on with the AOF that has been loaded.
func (p *Persistence) openLog() error {
	m := p.manifest
	if len(m.Increments) == 0 {
		m.Increments = []aof.Part{p.dir.Increment(1)}
		return p.startIncrement(m, true)
	}
	file, err := openIncrement(p.dir.Disk, p.dir.Path(m.Increments[len(m.Increments)-1].Name), 0)
	if err != nil {
		return err
	}
	p.log = &appender{file: file}
	return p.goLive()
}

// startIncrement creates the last file that a manifest lists, and puts the manifest in force.
func (p *Persistence) startIncrement(m aof.Manifest, durably bool) error {
	file, err := p.createIncrement(m.Increments[len(m.Increments)-1])
	if err != nil {
		return err
	}
	p.log = &appender{file: file}
	if err := p.writeManifest(m, durably); err != nil {
		return err
	}
	return p.goLive()
}

func (p *Persistence) writeManifest(m aof.Manifest, durably bool) error {
	draft, err := p.dir.Draft(m, m.Base.Seq, durably)
	if err == nil {
		err = draft.Commit()
	}
	if err == nil {
		p.manifest = m
		p.rewrites.follow(m)
	}
	return err
}

// goLive measures the AOF. An earlier run may have died before it forced any of it to disk.
func (p *Persistence) goLive() (err error) {
	a := p.log
	a.unsynced = []string{p.dir.ManifestPath()}
	for _, part := range p.manifest.Parts() {
		p.closedSize += a.size
		if a.size, err = aof.Size(p.dir.Disk, p.dir.Path(part.Name)); err != nil {
			return err
		}
		a.unsynced = append(a.unsynced, p.dir.Path(part.Name))
	}
	p.live, p.baseSize = true, p.closedSize+a.size
	return nil
}

// loadDump loads the RDB file, if there is one.
func (p *Persistence) loadDump() error {
	p.expect(p.config.DBFilename)
	contents, err := p.readDump()
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	var replay lineage.Replay
	notes, _ := contents.Get(recordField)
	for note := range strings.Lines(notes) {
		replay.Note(note)
	}
	id, _ := contents.Get("repl-id")
	digits, _ := contents.Get("repl-offset")
	offset, err := strconv.ParseInt(digits, 10, 64)
	var position *rdb.Header
	if lineage.ValidID(id) && err == nil && offset >= 0 {
		replay.Record.ID, replay.Record.Offset, position = id, offset, &contents.Header
	}
	if replay.Record.ID != "" {
		p.stream.Restore(replay.Record, position)
	}
	p.logf(config.LogNotice, "Loaded %d keys from %s", contents.Databases.Len(), p.config.DBFilename)
	return nil
}

// readDump replaces the node's data with the RDB file's.
func (p *Persistence) readDump() (*rdb.Contents, error) {
	disk, name := p.process.Disk, p.config.DBFilename
	file, err := disk.OpenFile(name, os.O_RDONLY)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	contents, err := p.installRDB(p.reading(file, 64<<10))
	if err != nil {
		return nil, aof.Damaged(disk, name, err)
	}
	return contents, nil
}

func (p *Persistence) installRDB(source *bufio.Reader) (*rdb.Contents, error) {
	contents, err := p.parseRDB(source)
	if err != nil {
		return nil, err
	}
	return contents, snapshot.Install(p.engine, contents)
}

func writing(data []byte) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	}
}
