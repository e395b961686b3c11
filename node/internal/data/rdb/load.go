package rdb

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

// Options say how to load.
type Options struct {
	// Config gives the limits of the compact encodings, and rdbchecksum and the number of databases.
	Config *config.Config
	// OnKey, if set, is called after each key. An error from it ends the load.
	OnKey func() error
	// Divert, if set, takes each key in place of the keyspace. An error from it ends the load.
	Divert func(Key) error
}

// Key is one that has been diverted.
type Key struct {
	Name string
	// Value is a string's own, unless Dumped says that it is as DUMP gives it.
	Value  string
	Dumped bool
	// ExpireAt is in Unix milliseconds, or 0.
	ExpireAt int64
	Database int
}

// Contents is what an RDB held.
type Contents struct {
	Header
	Databases *store.Databases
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
		contents: &Contents{Databases: store.NewDatabases(opts.Config.HashSeed)},
	}
	version := l.version()
	for l.err == nil {
		op := l.byte()
		if op == opEOF || !l.admit(version, op) {
			break
		}
		l.record(op)
	}
	if version >= withChecksum {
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
	expireAt int64  // of the next key
	name     []byte // of the key being read
}

func (l *loader) version() flavor.Format {
	version, ok := parseHead(string(l.fixed(HeadSize)))
	switch {
	case !ok:
		l.failf("it does not start with %s or %s and a version", redisMagic, valkeyMagic)
	case !attempts(l.config, version):
		l.failf("it has %s", Unreadable(l.config.Flavor, version))
	}
	return version
}

// admit refuses a type or an opcode that does not mean here what the node would take it for.
func (l *loader) admit(version flavor.Format, op byte) bool {
	switch {
	case foreign(l.config, version, op) && version > lastShared:
		l.failf("it has the type or opcode %d of %s", op, Unreadable(l.config.Flavor, version))
	case foreign(l.config, version, op):
		l.failf("version %d has no type or opcode %d", version, op)
	case op == opKeyMetadata && version > lastShared && version < firstValkey:
		l.fail(errModule)
	}
	return l.err == nil
}

func (l *loader) record(op byte) {
	switch op {
	case opAux:
		l.contents.Aux = append(l.contents.Aux, Field{Name: l.string(), Value: l.string()})
	case opFunction:
		l.contents.Functions = append(l.contents.Functions, l.string())
	case opSlotImport:
		l.slotImport()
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
	if l.name = append(l.name[:0], l.bytes()...); l.err != nil {
		return
	}
	// Most keys are small strings, which go from the input to their place without garbage.
	var text []byte
	var value store.Value
	if valueType == typeString {
		text = l.bytes()
	} else {
		value = l.value(valueType)
	}
	switch {
	case l.err != nil:
		l.err = fmt.Errorf("key %.64q: %w", l.name, l.err)
	case l.database >= uint64(l.config.DatabaseCount()):
		l.failf("key %.64q is in %v", l.name, l.config.LackingDatabase(int64(l.database)))
	case value != nil && isEmpty(value): // Old servers saved some, and no key may hold one.
	case l.opts.Divert != nil:
		l.divert(text, value)
	default:
		l.store(text, value)
	}
}

func (l *loader) divert(text []byte, value store.Value) {
	if value != nil {
		keyspace := l.contents.Databases.Open(0)
		entry, _ := keyspace.Insert("", 0)
		entry.Set(value)
		text = AppendDump(nil, entry, l.config)
		keyspace.Delete("")
		keyspace.Settle()
	}
	l.fail(l.opts.Divert(Key{Name: string(l.name), Value: string(text), Dumped: value != nil, ExpireAt: l.expireAt, Database: int(l.database)}))
}

// store adds the key that has been read, with its value or else its text.
func (l *loader) store(text []byte, value store.Value) {
	keyspace, key := l.contents.Databases.Open(int(l.database)), string(l.name)
	entry, added := keyspace.Insert(key, len(text))
	if !added {
		l.failf("duplicate key %.64q", l.name)
	}
	if value != nil {
		entry.Set(value)
	} else {
		entry.SetBytes(text)
	}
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
