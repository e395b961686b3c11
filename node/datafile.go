package node

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"math"

	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/node/internal/data/rdb"
	"github.com/shardlab/shardlab/node/internal/durability/datafile"
)

// StoredKey is a key in a snapshot. Its Value is a string's own, unless Dumped
// says that it is as DUMP gives it. ExpireAt is in Unix milliseconds, or 0.
// Database is the number of the one that it is in.
type StoredKey = rdb.Key

// FileCommand is a command in a file: its Name, its Args, the Keys among them, its Place and its Database.
type FileCommand = datafile.Command

// ReadSnapshot reads an RDB as a node with this Config would, but keeps nothing: it calls
// each with every key, and returns the function libraries. It leaves in source what follows the RDB.
func (c Config) ReadSnapshot(source *bufio.Reader, each func(StoredKey) error) (functions []string, err error) {
	c.values.RDBChecksum, c.values.RDBCompression = true, false
	contents, err := rdb.Load(source, rdb.Options{Config: &c.values, Divert: each})
	if err != nil {
		return nil, err
	}
	return contents.Functions, nil
}

// ReadCommands reads commands as valkey-cli takes them, in text or in RESP, and calls each with those
// that change something. It fails, with the place, at one that a node with this Config would not know.
func (c Config) ReadCommands(source io.Reader, each func(FileCommand) error) error {
	return datafile.Read(&c.values, source, each)
}

// StartScratch starts a server of this Config's version that is in no cluster, and
// has every database, no port and no files. Only [Node.Connect] reaches it.
func (c Config) StartScratch(keyClock host.Clock) (*Node, error) {
	scratch, err := DefaultConfigAs(c.As())
	if err != nil {
		return nil, err
	}
	scratch.values.Port, scratch.values.Save, scratch.values.Databases = 0, nil, math.MaxInt32
	return Start(scratch, Env{KeyClock: keyClock, Disk: host.Memory()})
}

// CompactAOF replays an AOF, given as its manifest or its one file, and writes what that comes to as an RDB.
func (c Config) CompactAOF(ctx context.Context, keyClock host.Clock, path string, snapshot io.Writer) error {
	n, err := c.StartScratch(keyClock)
	if err != nil {
		return err
	}
	defer n.Kill()
	defer context.AfterFunc(ctx, n.Kill)()
	var image *Image
	var lacking error
	if !n.process.Do(func() {
		err = n.server.files.ReplayForeign(path)
		for number := range n.server.engine.Databases.All() {
			if !c.values.HasDatabase(number) {
				lacking = fmt.Errorf("%s: it leaves keys in %w", path, c.values.LackingDatabase(int64(number)))
			}
		}
	}) {
		err = errEnded
	}
	if err = cmp.Or(err, lacking); err == nil {
		image, err = n.Capture()
	}
	if err == nil {
		_, err = image.WriteTo(snapshot)
	}
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return err
}
