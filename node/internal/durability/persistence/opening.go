package persistence

import (
	"bufio"
	"context"
	"io"
	"time"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/rdb"
	"github.com/shardlab/shardlab/node/internal/durability/aof"
	"github.com/shardlab/shardlab/node/internal/durability/snapshot"
)

// opening is the load with which a node starts. One that is not over at once
// lets other turns run, in which clients are answered LOADING.
type opening struct {
	began time.Time
	// total and read count the bytes of the files.
	total, read int64
	// lingers is called when other turns first get to run.
	lingers func()
}

// expect counts the files that are about to be read.
func (p *Persistence) expect(names ...string) {
	for _, name := range names {
		if size, err := aof.Size(p.dir.Disk, name); err == nil {
			p.opening.total += size
		}
	}
}

// lingering reports whether this is the start, and one that is long enough to be seen.
func (p *Persistence) lingering() bool {
	o := p.opening
	if o == nil || o.total <= int64(p.config.QuietLoadBytes) && (o.total == 0 || p.config.KeyLoadDelay <= 0) {
		return false
	}
	o.lingers()
	return true
}

// reading returns a file's reader. At a long start, other turns run before each
// read, and the end of the process ends the file.
func (p *Persistence) reading(file io.Reader, size int) *bufio.Reader {
	if !p.lingering() {
		return bufio.NewReaderSize(file, size)
	}
	return bufio.NewReaderSize(readerFunc(func(buf []byte) (n int, err error) {
		if p.process.Aside(func() { n, err = file.Read(buf) }); p.process.Exited() {
			return 0, context.Canceled
		}
		p.opening.read += int64(n)
		return n, err
	}), size)
}

// parseRDB lets other turns run while key-load-delay has it dawdle.
func (p *Persistence) parseRDB(source *bufio.Reader) (*rdb.Contents, error) {
	if !p.lingering() {
		return snapshot.Load(p.process.Context(), source, p.config)
	}
	return snapshot.LoadWithPauses(p.process.Context(), source, p.config, p.process.Aside)
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

func (o *opening) info(i *engine.Info, now time.Time) {
	eta := int64(1)
	if o.read > 0 {
		eta = seconds(o.began, now) * (o.total - o.read) / o.read
	}
	i.Int64("loading_start_time", o.began.Unix())
	i.Int64("loading_total_bytes", o.total)
	i.Int("loading_rdb_used_mem", 0)
	i.Int64("loading_loaded_bytes", o.read)
	i.Linef("loading_loaded_perc:%.2f", 100*float64(o.read)/float64(max(o.total, 1)))
	i.Int64("loading_eta_seconds", eta)
}
