package persistence

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node/internal/core/command"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/rdb"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/durability/aof"
	"github.com/shardlab/shardlab/node/internal/durability/lineage"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

// replay is the loading of an AOF.
type replay struct {
	*Persistence
	session *engine.Session
	record  lineage.Replay
	units   int
	// lacking is set once it has named a database that the node lacks, or held a payload that it cannot read.
	lacking error
}

// replay runs the files of an AOF. Only the last that holds anything may be torn.
func (p *Persistence) replay(paths []string) (*replay, error) {
	r, finish := p.beginReplay()
	defer finish()
	for i, name := range paths {
		whole, err := r.file(name, i == 0)
		if p.process.Exited() {
			return nil, context.Canceled // The file is not torn: its reader has been stopped.
		}
		last := err != nil && !slices.ContainsFunc(paths[i+1:], p.mayHoldData)
		if last && errors.As(err, new(aof.MalformedError)) && p.mayDropTail(name, whole) {
			return r, p.trim(name, whole, "was damaged at its end")
		}
		if last && errors.Is(err, aof.ErrTorn) {
			if p.config.AOFLoadTruncated {
				return r, p.trim(name, whole, "ended in the middle of a command or a transaction")
			}
			err = fmt.Errorf("%w, and aof-load-truncated is off", err)
		}
		if err != nil {
			return nil, aof.Damaged(p.dir.Disk, name, err)
		}
	}
	return r, nil
}

func (p *Persistence) beginReplay() (r *replay, finish func()) {
	e := p.engine
	r = &replay{Persistence: p, session: e.NewSession(engine.Loader, nil)}
	r.session.OnLackingDatabase = func(err error) { r.lacking = err }
	wasLoading := e.Loading
	e.Loading = true
	return r, func() {
		e.Loading = wasLoading
		r.session.Close()
	}
}

// mayDropTail applies aof-load-corrupt-tail-max-size.
func (p *Persistence) mayDropTail(name string, whole int64) bool {
	size, err := aof.Size(p.dir.Disk, name)
	return err == nil && size-whole <= p.config.AOFCorruptTailMax
}

func (p *Persistence) mayHoldData(name string) bool {
	size, err := aof.Size(p.dir.Disk, name)
	return size > 0 || err != nil
}

// file runs one file, and returns how much of it was whole.
func (r *replay) file(name string, first bool) (whole int64, err error) {
	file, err := r.dir.Disk.OpenFile(name, os.O_RDONLY)
	if err != nil {
		return 0, err
	}
	defer file.Close()
	return r.run(file, first)
}

func (r *replay) run(file io.Reader, first bool) (whole int64, err error) {
	r.session.Database = 0
	source := r.reading(file, 16<<10)
	if head, _ := source.Peek(rdb.HeadSize); first && rdb.Starts(head) {
		contents, err := r.installRDB(source)
		if err != nil {
			return 0, err
		}
		whole = contents.Size
	}
	var prefetched int64
	for entries := aof.NewReader(source, whole); ; whole = entries.Offset() {
		if r.loadSets(entries) {
			continue
		}
		if whole >= prefetched {
			prefetched = whole + int64(r.session.Prefetch(entries.Buffered()))
		}
		entry, err := entries.Next()
		if errors.Is(err, io.EOF) {
			return whole, nil
		} else if err != nil {
			return whole, err
		}
		if err := r.apply(entry); err != nil {
			return whole, fmt.Errorf("at byte %d: %w", whole, err)
		}
	}
}

// loadSets takes a short cut with the plain SETs that come next, and reports whether there were any.
func (r *replay) loadSets(entries *aof.Reader) bool {
	if !r.engine.LoadsStrings() {
		return false
	}
	var room [store.PrefetchBatch]aof.Set
	sets := entries.Sets(room[:])
	if len(sets) == 0 {
		return false
	}
	var keys, values [len(room)]string
	for i, set := range sets {
		keys[i], values[i] = set.Key, set.Value
		r.record.Unit(set.Size)
	}
	r.session.LoadStrings(keys[:len(sets)], values[:len(sets)])
	r.units += len(sets)
	return true
}

// apply runs an entry. Old servers logged some commands that failed, so an error
// counts only if it means that this node cannot hold what the file does.
func (r *replay) apply(entry aof.Entry) error {
	if entry.Note != "" {
		r.record.Note(entry.Note)
		return nil
	}
	changes := false
	for _, args := range entry.Commands {
		spec, err := r.engine.Table.Resolve(args)
		switch f := r.config.Flavor; {
		case spec == nil && !f.HasCommand(strings.ToLower(args[0])):
			return fmt.Errorf("%v has no command %s: %s", f, args[0], flavor.WithCommand(strings.ToLower(args[0])).Advice())
		case err != nil:
			return err
		case spec.Name == "select":
			if err := r.session.Apply(args...); err != nil {
				return cmp.Or(r.lacking, fmt.Errorf("it selects %.20q, which is no database", args[1]))
			}
		case spec.Flags.Any(command.Unbuilt):
			return fmt.Errorf("it has %s, %w", strings.ToUpper(spec.Name), rdb.ErrNotBuilt)
		case !r.engine.Handles(spec) || !replayable(spec):
			return fmt.Errorf("the command '%s' cannot be replayed", spec.Name)
		default:
			changes = true
			if r.session.Apply(args...) != nil { // the engine logs it
				r.lacking = cmp.Or(r.lacking, lackedPayload(f, spec, args))
			}
		}
		if r.lacking != nil {
			return r.lacking
		}
	}
	if changes {
		r.units++
		r.record.Unit(entry.Size)
	}
	return nil
}

// lackedPayload returns an error if a command restores a key from another version's format.
func lackedPayload(f flavor.Flavor, spec *command.Spec, args []string) error {
	if !strings.HasPrefix(spec.Name, "restore") {
		return nil
	}
	if format, sound := rdb.FormatOf([]byte(args[3])); sound && format > 0 && !f.Reads(format) {
		return fmt.Errorf("key %.64q has %s", args[1], rdb.Unreadable(f, format))
	}
	return nil
}

// replayable leaves out what no server logs, and what would act on the node and not its data.
func replayable(spec *command.Spec) bool {
	return !spec.Flags.Any(command.Admin) && spec.Name != "migrate" ||
		slices.Contains([]string{"pfdebug", "cluster|flushslot", "cluster|syncslots"}, spec.Name)
}

// trim cuts off a torn tail. A damaged length looks just like one, so the tail is kept aside.
func (p *Persistence) trim(name string, whole int64, why string) error {
	disk, aside := p.dir.Disk, fmt.Sprintf("%s.torn-at-%d", name, whole)
	file, err := disk.OpenFile(name, os.O_RDWR)
	if err != nil {
		return fmt.Errorf("cannot trim the AOF's torn tail: %w", err)
	}
	defer file.Close()
	var cut int64
	if _, err = io.CopyN(io.Discard, file, whole); err == nil {
		err = aof.WriteFile(disk, aside, true, func(w io.Writer) (err error) {
			cut, err = io.Copy(w, file)
			return err
		})
	}
	if err == nil {
		err = file.Truncate(whole)
	}
	if err != nil {
		return fmt.Errorf("cannot trim the AOF's torn tail: %w", err)
	}
	p.logf(config.LogWarning, "Trimmed %d bytes off %s, which %s. They are in %s", cut, name, why, aside)
	return nil
}
