package rdb

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/shardlab/shardlab/node/internal/config"
	"github.com/shardlab/shardlab/node/internal/store"
)

// Options say how to load.
type Options struct {
	// Config gives the limits of the compact encodings, and rdbchecksum.
	Config *config.Config
	// DropExpiredAt, unless it is 0, is a time in Unix milliseconds. Keys that have
	// expired by then are left out.
	DropExpiredAt int64
	// OnKey, if set, is called after each key. An error from it ends the load.
	OnKey func() error
}

// Contents is what an RDB held.
type Contents struct {
	Header
	Keyspace *store.Keyspace
	// Expired names the keys that DropExpiredAt left out.
	Expired []string
	// Empty counts the collections with no element, which were left out too.
	Empty int
	// Size is the RDB's length in bytes.
	Size int64
}

var (
	errModule        = errors.New("it holds the data of a module, and modules are not supported")
	errDraftFunction = errors.New("it holds a function in the format of a pre-release server")
)

// Load reads one RDB, and takes nothing from source that lies beyond its end.
// If the input ends too soon, the error wraps io.ErrUnexpectedEOF.
func Load(source *bufio.Reader, opts Options) (*Contents, error) {
	l := loader{
		decoder:  decoder{reader: reader{source: source, inflatable: math.MaxInt}, config: opts.Config},
		opts:     opts,
		contents: &Contents{Keyspace: &store.Keyspace{}},
	}
	version := l.version()
	for l.err == nil {
		op := l.byte()
		if op == opEOF {
			break
		}
		l.record(op)
	}
	if version >= firstChecksummedVersion {
		l.verifyChecksum()
	}
	l.release()
	if l.err != nil {
		return nil, fmt.Errorf("bad RDB at byte %d: %w", l.offset, l.err)
	}
	l.contents.Size = l.offset
	return l.contents, nil
}

type loader struct {
	decoder
	opts     Options
	contents *Contents
	database uint64
	expireAt int64 // of the next key
}

func (l *loader) version() uint64 {
	digits, found := strings.CutPrefix(string(l.fixed(len(Magic)+4)), Magic)
	version, err := strconv.ParseUint(digits, 10, 16)
	switch {
	case !found || err != nil:
		l.failf("it does not start with %s and a version", Magic)
	case version < 1 || version > newestVersion:
		l.failf("it has version %d, and only 1 to %d can be read", version, newestVersion)
	}
	return version
}

func (l *loader) record(op byte) {
	switch op {
	case opAux:
		l.contents.Aux = append(l.contents.Aux, Field{Name: l.string(), Value: l.string()})
	case opFunction:
		l.contents.Functions = append(l.contents.Functions, l.string())
	case opSelectDB:
		l.database = l.uint()
	case opExpireMillis:
		l.expireAt = max(l.millis(), 1) // the keyspace takes 0 for never
	case opExpireSeconds:
		l.expireAt = max(1000*signed(l.fixed(4)), 1)
	case opFrequency:
		l.byte()
	case opIdle:
		l.uint()
	case opResizeDB:
		_, _ = l.uint(), l.uint()
	case opSlotInfo:
		_, _, _ = l.uint(), l.uint(), l.uint()
	case opModuleAux:
		l.fail(errModule)
	case opDraftFunction:
		l.fail(errDraftFunction)
	default:
		l.key(op)
		if l.expireAt = 0; l.err == nil && l.opts.OnKey != nil {
			l.fail(l.opts.OnKey())
		}
	}
}

func (l *loader) key(valueType byte) {
	key := l.string()
	if l.err != nil {
		return
	}
	switch value := l.value(valueType); {
	case l.err != nil:
		l.err = fmt.Errorf("key %.64q: %w", key, l.err)
	case l.database != 0:
		l.failf("key %.64q is in database %d, and a node has only database 0", key, l.database)
	case isEmpty(value):
		l.contents.Empty++
	case l.expireAt != 0 && l.expireAt < l.opts.DropExpiredAt:
		l.contents.Expired = append(l.contents.Expired, key)
	default:
		l.store(key, value)
	}
}

func (l *loader) store(key string, value store.Value) {
	keyspace := l.contents.Keyspace
	entry, added := keyspace.Insert(key)
	if !added {
		l.failf("duplicate key %.64q", key)
	}
	entry.Set(value)
	if l.expireAt != 0 {
		keyspace.SetExpiry(key, l.expireAt)
	}
	keyspace.Settle()
}

func (l *loader) verifyChecksum() {
	l.release()
	computed := l.sum
	// A server that has rdbchecksum turned off writes 0.
	stored := binary.LittleEndian.Uint64(l.fixed(8))
	if stored != 0 && stored != computed && l.config.RDBChecksum {
		l.failf("wrong checksum: it says %016x, and the data gives %016x", stored, computed)
	}
}
