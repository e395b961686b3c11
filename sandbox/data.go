package sandbox

import (
	"context"

	"github.com/shardlab/shardlab/sandbox/internal/importer"
	"github.com/shardlab/shardlab/sandbox/internal/inventory"
)

type (
	// Imported counts what [Sandbox.Import] has loaded: Keys and function Libraries
	// from snapshots and AOFs, less the Expired, and Commands from files of them.
	Imported = importer.Result
	// KeyInfo describes a Key: its Type, TTLMillis, Size in bytes, Slot, Node and Database.
	KeyInfo = inventory.Key
	// TopKeys has the largest Keys, and the Slots and hash Tags with the most keys.
	TopKeys = inventory.Top
	// KeyGroup counts the Keys of a Slot or of a hash Tag, and their Size.
	KeyGroup = inventory.Group
)

// WithImport has [Start] go on to [Sandbox.Import] once the cluster is ready.
func WithImport(paths ...string) Option {
	return func(o *options) { o.Import = append(o.Import, paths...) }
}

// Import puts the data of files where it belongs. A path is an RDB, an AOF, a
// directory with those of any number of servers, or a file of commands as
// valkey-cli takes them. If one is damaged, nothing is loaded.
func (s *Sandbox) Import(ctx context.Context, paths ...string) (Imported, error) {
	ctx, leave := s.lab.Verbs.Enter(ctx)
	defer leave()
	return s.lab.Importer.Import(ctx, nobody, paths...)
}

// Keys returns every shard's keys that match a pattern such as "*", by name. If some
// primary cannot be asked, it returns those of the others together with an error.
func (s *Sandbox) Keys(ctx context.Context, pattern string) ([]KeyInfo, error) {
	return s.lab.Lister.List(ctx, nobody, pattern)
}

// TopKeys is [Sandbox.Keys] for where the data is heaviest. It gives at most count of each kind.
func (s *Sandbox) TopKeys(ctx context.Context, pattern string, count int) (TopKeys, error) {
	keys, err := s.Keys(ctx, pattern)
	return inventory.TopOf(keys, max(count, 0)), err
}
